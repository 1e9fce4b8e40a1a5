// What a ray sees once it has left the chunks: far land, far water, clouds and sky.

#include "light/scatter.glsl"
#include "light/sun.glsl"
#include "sky/fog.glsl"
#include "sky/cloud_march.glsl"
#include "sky/land_shading.glsl"

// The radiance that leaves far water from below: its in-scattering, and the bed straight below.
vec3 far_water_body(vec3 position, vec3 direction) {
    float cell;
    vec3 bed = textureLod(land_colours, land_coordinate(position.xz, cell), 0.0).rgb;
    float depth = max(land_clearance(position), 0.0);
    Ray ray =
        Ray(position - vec3(0.0, SURFACE_OFFSET, 0.0),
            refract(direction, vec3(0.0, 1.0, 0.0), 1.0 / WATER_IOR));
    vec3 radiance = vec3(0.0);
    vec3 throughput = vec3(1.0);
    cross_water(ray, frame.sea_height, depth / -ray.direction.y, radiance, throughput);
    Sunlight sun = sunlight_at(ray.origin - vec3(0.0, depth, 0.0), frame.sea_height, FAR);
    return radiance
        + throughput * bed
        * (sun.irradiance * sun.direction.y / PI
           + 0.7 * daylight.ambient * water_transmittance(depth));
}

// Radiance and distance of the land or water along a ray; the distance is 0 if it meets neither.
// No land is nearer than `clear`.
vec4 far_surface(Ray view, float clear) {
    if (!has(FEATURE_HORIZON) || view.origin.y < frame.sea_height) return vec4(0.0);
    Ray ray = view;
    float start = max(reach_among_chunks(ray), clear);
    float first_hit = 0.0;
    vec3 radiance = vec3(0.0);
    float weight = 1.0;
    // The second iteration follows the reflection in far water.
    for (int turn = 0; turn < 2; turn++) {
        float water = distance_to_far_water(ray);
        // The sea needs a bed.
        if (water < FAR && is_over_void(ray.origin + water * ray.direction)) water = FAR;
        LandHit hit = march_land(ray, start, min(water, distance_to_ring(ray, land.reach)));
        float distance = hit.distance;
        if (turn == 0) first_hit = min(distance, water);
        if (first_hit >= FAR) return vec4(0.0);
        vec3 position = ray.origin + min(distance, water) * ray.direction;
        float footprint = wave_footprint(first_hit, ray.direction);
        if (distance < FAR) {
            vec3 lit = shade_land(ray, hit);
            radiance += weight * (turn == 0 ? lit : through_fog(lit, ray, distance));
            break;
        }
        if (turn == 1) {
            radiance +=
                weight * behind_clouds(march_clouds(ray, 2u, 0.5), clear_sky(ray.direction));
            break;
        }
        vec3 normal = wave_normal(position, footprint);
        float roughness = wave_roughness(footprint);
        // At a grazing view, the visible microfacets are those that lean towards the eye.
        vec3 seen = normalize(normal - 0.5 * lobe_width(roughness) * ray.direction);
        weight = fresnel(saturate(-dot(ray.direction, seen)), WATER_IOR);
        vec3 highlight = sun_highlight(
            daylight.irradiance * cloud_shadow(position), frame.light_direction, normal,
            -ray.direction, roughness);
        radiance = mix(far_water_body(position, ray.direction), highlight, weight);
        ray = Ray(offset_origin(position, normal), reflect(ray.direction, seen));
        ray.direction.y = abs(ray.direction.y);
        start = 1.0;
    }
    // The land fades into the sky towards its limit, so that it has no edge.
    float lost = smoothstep(0.75, 1.0, first_hit * length(view.direction.xz) / land.reach);
    return vec4(
        mix(through_fog(radiance, view, first_hit), clear_sky(view.direction), lost), first_hit);
}

// All that lies along a ray that has left the chunks.
vec3 distant_light(Ray ray, bool with_sky, bool with_discs, uint cloud_steps, float cloud_offset) {
    vec4 surface = far_surface(ray, 0.0);
    if (surface.w > 0.0 || !with_sky) return surface.rgb;
    return behind_clouds(
        march_clouds(ray, cloud_steps, cloud_offset), sky_view(ray.direction, with_discs));
}
