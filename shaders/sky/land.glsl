// The land beyond the chunks: the same terrain as nested height fields, each coarser and wider
// than the one before.

#include "common/frame.glsl"

const uint LAND_LEVELS = 3u;

struct LandLevel {
    vec2 corner;
    // One over the blocks across the whole level.
    float scale;
    float cell;
    // The level serves out to this distance from the eye.
    float reach;
};

layout(constant_id = 12) const bool HAS_HORIZON = false;
layout(binding = 40) uniform Land { LandLevel levels[LAND_LEVELS]; float highest; float reach; } land;
// In world heights.
layout(binding = 41) uniform sampler2DArray land_heights;
// Albedo, and 1 in alpha for the crowns of trees.
layout(binding = 42) uniform sampler2DArray land_colours;

// Uniform values are picked by comparison, since the level varies between neighbouring rays.
vec3 land_coordinate(vec2 place, out float cell) {
    float away = distance(place, frame.view.eye.xz);
    vec3 coordinate;
    [[unroll]] for (int index = int(LAND_LEVELS) - 1; index >= 0; index--) {
        LandLevel level = land.levels[index];
        if (index == int(LAND_LEVELS) - 1 || away < level.reach) {
            coordinate = vec3((place - level.corner) * level.scale, index);
            cell = level.cell;
        }
    }
    return coordinate;
}

float land_clearance(vec3 position) {
    float cell;
    return world_height(position) - textureLod(land_heights, land_coordinate(position.xz, cell), 0.0).r;
}

// The distance along a ray at which it is `reach` from the eye on the map.
float distance_to_ring(Ray ray, float reach) {
    vec2 start = ray.origin.xz - frame.view.eye.xz;
    float level = max(dot(ray.direction.xz, ray.direction.xz), 1e-10);
    float toward = dot(start, ray.direction.xz);
    float outside = dot(start, start) - reach * reach;
    return outside >= 0.0 ? 0.0 : min((sqrt(toward * toward - level * outside) - toward) / level, FAR);
}

// How far a view follows a ray among the chunks before the height field takes over.
float reach_among_chunks(Ray ray) { return HAS_HORIZON ? distance_to_ring(ray, frame.chunk_reach) : FAR; }

// The distance to the land between `start` and `end`; `FAR` if there is none. Steps grow with
// clearance and with distance, and bisection refines the hit.
float march_land(Ray ray, float start, float end) {
    float headroom = land.highest - world_height(ray.origin);
    if (ray.direction.y > 0.0) end = min(end, headroom / ray.direction.y);
    if (ray.direction.y < 0.0) start = max(start, headroom / ray.direction.y);
    // The ray can close in on the land this fast, on all but cliffs.
    float closing = max(0.75 * length(ray.direction.xz) - ray.direction.y, 0.1);

    vec2 before = vec2(start, 0.0);
    float distance = start;
    for (int step = 0; step < 160 && before.x < end; step++) {
        float clearance = land_clearance(ray.origin + distance * ray.direction);
        if (clearance <= 0.0) {
            vec2 after = vec2(distance, clearance);
            for (int halving = 0; halving < 2; halving++) {
                float middle = 0.5 * (before.x + after.x);
                vec2 probe = vec2(middle, land_clearance(ray.origin + middle * ray.direction));
                if (probe.y > 0.0) before = probe; else after = probe;
            }
            return mix(before.x, after.x, saturate(before.y / max(before.y - after.y, 1e-6)));
        }
        before = vec2(distance, clearance);
        distance = min(distance + max(clearance / closing, 0.5 + 0.012 * distance), end);
    }
    return FAR;
}

// The share of the sun that the land lets through, from `start` blocks along the way. The closest
// that the ray comes, as an angle, gives the penumbra.
float land_shadow(vec3 position, float start) {
    float lit = 1.0;
    float distance = start;
    for (int step = 0; step < 14 && lit > 0.0; step++) {
        vec3 point = position + distance * frame.light_direction;
        if (world_height(point) > land.highest) break;
        lit = min(lit, 0.5 + 20.0 * land_clearance(point) / distance);
        distance *= 1.6;
    }
    return saturate(lit);
}
