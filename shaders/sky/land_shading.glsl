// Shades the height field analytically, tuned to match the ray-traced chunks.

#include "light/sun.glsl"
#include "sky/land.glsl"
#include "sky/sky.glsl"

// The albedo of a block's side from that of its top: mostly soil, if the top is grass.
vec3 side_albedo(vec4 top) {
    float grassy = saturate(6.0 * (top.g - 1.15 * top.r) / (top.g + 1e-3)) * (1.0 - top.a);
    return mix(top.rgb, vec3(0.16, 0.11, 0.06), 0.6 * grassy);
}

// A smooth slope stands for stairs of blocks. Returns the shares of a pixel that their X sides,
// tops and Z sides fill. Trees are too small for the coarse levels, but add to the sides.
vec3 stair_shares(vec2 slope, vec3 direction, float rugged, float foliage) {
    vec2 sides =
        max(slope * direction.xz, 0.0) + (0.03 * rugged + 0.4 * foliage) * abs(direction.xz);
    vec3 shares = vec3(sides.x, max(-direction.y, 0.0) + 0.01, sides.y);
    return shares / (shares.x + shares.y + shares.z);
}

vec3 shade_land(Ray ray, LandHit hit) {
    vec3 position = ray.origin + hit.distance * ray.direction - 0.01 * hit.normal;
    bool column = hit.width > 0.0;
    float cell;
    land_coordinate(position.xz, cell);
    // Noise frays the borders between coarse texels, and roughens slopes that have lost their
    // detail.
    vec3 world = wrapped_world(position);
    vec4 grain = noise((world.xz + world.y * vec2(0.5, 0.25)) / (cell > 8.0 ? 1024.0 : 512.0));
    vec2 place = column ? (floor(position.xz / hit.width) + 0.5) * hit.width
                        : position.xz + 0.4 * cell * grain.zw;
    vec4 top = textureLod(land_colours, land_coordinate(place, cell), 0.0);

    float here = land_clearance(position);
    float east = land_clearance(position + vec3(cell, 0.0, 0.0));
    float south = land_clearance(position + vec3(0.0, 0.0, cell));
    vec2 slope = (here - vec2(east, south)) / cell;
    slope += 0.3 * length(slope) * grain.zw;
    // Mottling and lost light stand for detail that the height field lacks. A bare plain has none,
    // and must come out as in the chunks, or their edge would show in it.
    float rugged = saturate(4.0 * length(slope) + top.a + length(hit.normal.xz));
    top.rgb *= 1.0 + rugged * 0.5 * (grain.y - 0.5);
    vec3 shares = stair_shares(slope, ray.direction, rugged, column ? 0.0 : top.a);
    // A column is several blocks wide, so some of its side stands for the tops between them.
    if (column) shares = mix(shares, abs(hit.normal), 0.6 + 0.4 * top.a);

    Sunlight sun = sunlight_at(position, AIR, FAR);
    vec3 facing =
        max(sun.direction * vec3(-sign(ray.direction.x), 1.0, -sign(ray.direction.z)), 0.0);
    // Each stair shades the next where the slope turns from the sun.
    facing.y = saturate(facing.y - max(dot(slope, sun.direction.xz), 0.0) * (column ? 0.3 : 1.0));
    vec3 shadow_start =
        position + (column ? hit.width * hit.normal : vec3(0.0, 0.3 * cell - here, 0.0));
    vec3 sunlight = sun.irradiance / PI * (1.0 - 0.12 * rugged - (column ? 0.15 : 0.25) * top.a)
        * land_shadow(shadow_start, 1.5 * cell, 1.6);
    vec3 skylight =
        mix(daylight.ambient, cloud_light(), 0.8 * frame.cloud_coverage) * (1.0 - 0.25 * top.a);
    vec3 on_top = top.rgb * (sunlight * facing.y + 0.9 * skylight);
    vec3 on_sides =
        sunlight * dot(shares.xz, facing.xz) + (1.0 - shares.y) * (0.45 * skylight + 0.5 * on_top);
    // Below a crown there is only its shade.
    float below_top = column ? -land_clearance(vec3(place.x, position.y, place.y)) : 0.0;
    return shares.y * on_top
        + side_albedo(top) * on_sides * (1.0 - 0.7 * top.a * smoothstep(3.0, 8.0, below_top));
}
