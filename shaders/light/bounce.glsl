// One diffuse bounce of a real-time path. Nothing behind it is seen sharply, so textures are
// replaced by their means, glass does not refract, and all other materials are diffuse.

#include "light/direct_light.glsl"
#include "light/scatter.glsl"
#include "sky/sky.glsl"

struct Bounce {
    // Emission and the sky, towards the start of the ray.
    vec3 radiance;
    // The throughput to the hit, which multiplies the indirect light there; 0 on a miss.
    vec3 weight;
    bool landed;
    Point end;
    // The `transmitted_share` of the material there.
    vec3 transmitted;
    // The distance to the first block, for AO.
    float first_hit;
    // The angle by which an instance that it hit has moved since the previous frame.
    float angular_speed;
};

// The MIS weight of emission that a bounce hits, against sampling that lamp by area.
float emission_mis_weight(Surface surface, vec3 direction, float distance, float bounce_density) {
    if (!has_lamps()) return 0.0;
    if (is_sphere(surface.form)) return float(!surface.front);
    float facing = max(abs(dot(direction, surface.normal)), 1e-6);
    return 1.0
        - lamp_mis_weight(
               max(distance * distance, 1e-8) / (facing * quad_area(surface)), bounce_density);
}

// `drawn` is the direction and the weight from `sample_bounce`.
Bounce trace_bounce(Point start, vec4 drawn, inout uint seed) {
    Ray ray = Ray(start.position, drawn.xyz);
    // MIS with the lamps always uses the cosine's density, even if the sky image was sampled.
    float density = dot(ray.direction, start.normal) / PI;
    Bounce result = Bounce(vec3(0.0), vec3(drawn.w), false, start, vec3(0.0), FAR, 0.0);
    float travelled = 0.0;
    float medium = start.medium;
    for (uint crossing = 0u; crossing <= frame.specular_depth; crossing++) {
        Hit hit = trace(ray, FAR, MASK_LIGHT);
        travelled += hit.distance;
        cross_water(ray, medium, hit.distance, result.radiance, result.weight);
        if (hit.part == HIT_NOTHING) {
            result.radiance += result.weight * sky_light(ray.direction);
            break;
        }
        Surface surface = surface_at(ray, hit);
        if (is_inside_block(surface, ray)) break;
        if (surface.block != BLOCK_WATER) result.first_hit = min(result.first_hit, travelled);
        if (is_instance(surface)) {
            result.angular_speed =
                max(result.angular_speed, poses(surface.pose).speed / (travelled + 1e-3));
        }
        Material material = mean_material(surface);
        if (max3(material.emission) > 0.0) {
            result.radiance += result.weight * material.emission
                * emission_mis_weight(surface, ray.direction, travelled, density);
        }
        // Glass at which the ray runs out of crossings counts as diffuse, as it does for a view.
        if (material.kind < SURFACE_GLASS || crossing == frame.specular_depth) {
            result.weight *= material.albedo;
            result.transmitted = transmitted_share(material.foliage, material.albedo);
            result.landed = true;
            result.end = Point(offset_origin(surface), surface.normal, medium);
            break;
        }
        bool water = material.kind == SURFACE_WATER;
        float ior = water ? material.ior : max(material.ior, 1.0 / material.ior);
        if (material.kind != SURFACE_BUBBLE
            && random(seed) < fresnel(abs(dot(ray.direction, surface.normal)), ior)) {
            ray = Ray(offset_origin(surface), reflect(ray.direction, surface.normal));
        } else {
            result.weight *= glass_tint(material.albedo);
            medium = medium_beyond(surface, medium);
            ray = water ? transmitted_ray(surface, material, ray.direction)
                        : Ray(origin_beyond(surface), ray.direction);
        }
    }
    if (!result.landed) result.weight = vec3(0.0);
    return result;
}
