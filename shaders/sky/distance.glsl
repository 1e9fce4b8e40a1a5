// What a view sees once it has left the chunks: far land, far water, clouds and sky.

#include "light/scatter.glsl"
#include "light/sun.glsl"
#include "sky/air.glsl"
#include "sky/cloud_march.glsl"
#include "sky/land.glsl"

// What is left of a map's colour on the side of a block: mostly soil, where the top is grass.
vec3 side_albedo(vec4 top) {
    float grassy = saturate(6.0 * (top.g - 1.15 * top.r) / (top.g + 1e-3)) * (1.0 - top.a);
    return mix(top.rgb, vec3(0.16, 0.11, 0.06), 0.6 * grassy);
}

// Lights a smooth slope as the stairs of blocks that it stands for: a top and two sides, each by
// the share of the view that it fills.
vec3 shade_land(vec3 position, vec3 direction, float footprint) {
    float cell;
    vec4 top = textureLod(land_colours, land_coordinate(position.xz, cell), 0.0);
    float here = land_clearance(position);
    vec2 slope = (here - vec2(land_clearance(position + vec3(cell, 0.0, 0.0)), land_clearance(position + vec3(0.0, 0.0, cell)))) / cell;
    // Trees are too small for the coarse levels, but their sides still fill the view.
    vec2 sides = max(slope * direction.xz, 0.0) + (0.03 + 0.5 * top.a * saturate(cell / 8.0)) * abs(direction.xz);
    vec3 shares = vec3(sides.x, max(-direction.y, 0.0) + 0.01, sides.y);
    shares /= shares.x + shares.y + shares.z;
    // While blocks are larger than pixels, the stairs show as bands.
    float band = fract(world_height(position));
    vec3 stairs = band < shares.x ? vec3(1.0, 0.0, 0.0) : band < shares.x + shares.z ? vec3(0.0, 0.0, 1.0) : vec3(0.0, 1.0, 0.0);
    shares = mix(stairs, shares, smoothstep(0.2, 0.8, footprint));

    Sunlight sun = sunlight_at(position, FAR);
    vec3 facing = max(sun.direction * vec3(-sign(direction.x), 1.0, -sign(direction.z)), 0.0);
    // Each stair shades the next where the slope turns from the sun.
    facing.y = saturate(facing.y - max(dot(slope, sun.direction.xz), 0.0));
    vec3 sunlight = sun.irradiance / PI * (1.0 - 0.3 * top.a) * land_shadow(position + vec3(0.0, 0.5 * cell - here, 0.0), 1.5 * cell);
    vec3 skylight = (HAS_ATMOSPHERE ? mix(daylight.ambient, cloud_light(), 0.8 * frame.cloud_coverage) : daylight.ambient) * (1.0 - 0.25 * top.a);
    vec3 on_top = top.rgb * (sunlight * facing.y + 0.9 * skylight);
    vec3 on_sides = sunlight * dot(shares.xz, facing.xz) + (1.0 - shares.y) * (0.45 * skylight + 0.5 * on_top);
    return shares.y * on_top + side_albedo(top) * on_sides;
}

// What comes up through far water: its own glow, and the bed straight below.
vec3 far_water_body(vec3 position, vec3 direction) {
    float cell;
    vec3 bed = textureLod(land_colours, land_coordinate(position.xz, cell), 0.0).rgb;
    float depth = max(land_clearance(position), 0.0);
    Ray ray = Ray(position - vec3(0.0, SURFACE_OFFSET, 0.0), refract(direction, vec3(0.0, 1.0, 0.0), 1.0 / WATER_IOR));
    vec3 radiance = vec3(0.0);
    vec3 throughput = vec3(1.0);
    cross_water(ray, depth / -ray.direction.y, radiance, throughput);
    Sunlight sun = sunlight_at(ray.origin - vec3(0.0, depth, 0.0), FAR);
    return radiance + throughput * bed * (sun.irradiance * sun.direction.y / PI + 0.7 * daylight.ambient * water_transmittance(depth));
}

// Radiance and distance of the land or water along a ray; the distance is 0 if it meets neither.
vec4 far_surface(Ray view) {
    if (!HAS_HORIZON || is_submerged(view.origin)) return vec4(0.0);
    Ray ray = view;
    float start = reach_among_chunks(ray);
    float first_hit = 0.0;
    vec3 radiance = vec3(0.0);
    float weight = 1.0;
    // A second turn follows the reflection in far water.
    for (int turn = 0; turn < 2; turn++) {
        float water = HAS_WATER && ray.direction.y < 0.0 ? (frame.water_height - ray.origin.y) / ray.direction.y : FAR;
        float distance = march_land(ray, start, min(water, distance_to_ring(ray, land.reach)));
        if (turn == 0) first_hit = min(distance, water);
        if (first_hit >= FAR) return vec4(0.0);
        vec3 position = ray.origin + min(distance, water) * ray.direction;
        float footprint = pixel_footprint(first_hit);
        if (distance < FAR) {
            vec3 lit = shade_land(position, ray.direction, footprint);
            radiance += weight * (turn == 0 ? lit : through_fog(lit, ray, distance));
            break;
        }
        if (turn == 1) {
            radiance += weight * behind_clouds(march_clouds(ray, 2u, 0.5), clear_sky(ray.direction));
            break;
        }
        vec3 normal = wave_normal(position, footprint);
        float roughness = wave_roughness(footprint);
        // Facets that lean towards a low view fill most of it.
        vec3 seen = normalize(normal - 0.5 * lobe_width(roughness) * ray.direction);
        weight = fresnel(saturate(-dot(ray.direction, seen)), WATER_IOR);
        vec3 highlight = sunlight_at(lift(position, normal), FAR).irradiance * ggx(normal, -ray.direction, frame.light_direction, highlight_width(roughness));
        radiance = mix(far_water_body(position, ray.direction), min(highlight, BRIGHTEST_HIGHLIGHT), weight);
        ray = Ray(lift(position, normal), reflect(ray.direction, seen));
        ray.direction.y = abs(ray.direction.y);
        start = 1.0;
    }
    // The last of the land dissolves, so that it has no edge.
    float lost = smoothstep(0.75, 1.0, first_hit * length(view.direction.xz) / land.reach);
    return vec4(mix(through_fog(radiance, view, first_hit), clear_sky(view.direction), lost), first_hit);
}

// All that lies along a ray that has left the chunks.
vec3 distant_light(Ray ray, bool with_discs, uint cloud_steps, float cloud_offset) {
    vec4 surface = far_surface(ray);
    if (surface.w > 0.0) return surface.rgb;
    return behind_clouds(march_clouds(ray, cloud_steps, cloud_offset), sky_view(ray.direction, with_discs));
}
