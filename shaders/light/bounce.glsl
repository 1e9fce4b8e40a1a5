// One diffuse bounce of a real-time path. Nothing behind such a bounce is seen sharply, so maps
// give way to their means, glass lets light straight through, and all else is matte.

#include "light/direct_light.glsl"
#include "light/scatter.glsl"
#include "sky/sky.glsl"

struct Bounce {
    // Emission and direct light, towards the start of the ray.
    vec3 radiance;
    // The share of the end's indirect light that comes back too; 0 if the ray escaped.
    vec3 weight;
    vec3 position;
    uint plane;
    // How far the ray got before it met any block.
    float clearance;
};

// The share of a lamp's emission that a ray finds, the rest having been sampled by area.
float lamp_hit_share(Surface surface, vec3 direction, float distance, float bounce_density) {
    if (!has_lamps()) return 0.0;
    if (surface.mover != NOT_MOVING) return 1.0;
    float facing = max(abs(dot(direction, surface.normal)), 1e-6);
    return 1.0
        - lamp_sample_share(
               max(distance * distance, 1e-8) / (facing * quad_area(surface)), bounce_density);
}

Bounce bounce(vec3 position, vec3 normal, vec2 u, inout uint seed) {
    Ray ray = Ray(position, sample_cosine(normal, u));
    float density = dot(ray.direction, normal) / PI;
    Bounce result = Bounce(vec3(0.0), vec3(1.0), position, NO_PLANE, FAR);
    float travelled = 0.0;
    vec3 landing_normal = normal;
    for (uint crossing = 0u; crossing <= (HAS_SPECULAR ? frame.specular_depth : 0u); crossing++) {
        Hit hit = trace(ray, FAR);
        travelled += hit.distance;
        if (hit.instance < HIT_WATER || hit.instance == HIT_GROUND) {
            result.clearance = min(result.clearance, travelled);
        }
        cross_water(ray, hit.distance, result.radiance, result.weight);
        if (hit.instance == HIT_NOTHING) {
            if (!BARE) result.radiance += result.weight * sky_light(ray.direction);
            break;
        }
        Surface surface = surface_at(ray, hit);
        Look look = plain_look(surface);
        if (!BARE && max3(look.emission) > 0.0) {
            result.radiance += result.weight * look.emission
                * lamp_hit_share(surface, ray.direction, travelled, density);
        }
        if (look.kind < SURFACE_GLASS) {
            result.weight *= look.albedo;
            result.position = lift(surface);
            result.plane = surface.plane;
            landing_normal = surface.normal;
            break;
        }
        bool water = look.kind == SURFACE_WATER;
        float ior = water ? look.ior : max(look.ior, 1.0 / look.ior);
        if (look.kind != SURFACE_BUBBLE
            && random(seed) < fresnel(abs(dot(ray.direction, surface.normal)), ior)) {
            ray = Ray(lift(surface), reflect(ray.direction, surface.normal));
        } else {
            result.weight *= glass_tint(look.albedo);
            ray = water ? transmitted_ray(surface, look, ray.direction)
                        : Ray(lift(surface.position, -surface.normal), ray.direction);
        }
    }
    if (result.plane == NO_PLANE) {
        result.weight = vec3(0.0);
        return result;
    }
    result.radiance += shadowed(
        direct_light(result.position, result.plane, landing_normal, result.weight, seed),
        random2(seed));
    return result;
}
