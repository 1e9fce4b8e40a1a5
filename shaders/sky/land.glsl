// The land beyond the chunks: the same terrain as nested height fields, each coarser and wider
// than the one before.

#include "common/camera.glsl"
#include "common/faces.glsl"

const uint LAND_LEVELS = 3u;

struct LandLevel {
    vec2 corner;
    // One over the blocks across the whole level.
    float scale;
    float cell;
    // The level is used out to this distance from the eye.
    float reach;
};

layout(binding = 40) uniform Land {
    LandLevel levels[LAND_LEVELS];
    // A texel below this has no land.
    float lowest;
    float highest;
    float reach;
} land;
// In world heights.
layout(binding = 41) uniform sampler2DArray land_heights;
// Albedo, and 1 in alpha for the crowns of trees.
layout(binding = 42) uniform sampler2DArray land_colours;

// Selects the level by comparisons, since an index into the uniforms would diverge between lanes.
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

// Where there is no land, a floor lies this far under the lowest. Rays end before they reach it,
// but it keeps their steps short enough not to pass over the next shore.
const float VOID_DEPTH = 4.0;

float land_height(vec3 coordinate) {
    return max(textureLod(land_heights, coordinate, 0.0).r, land.lowest - VOID_DEPTH);
}

// The height of a position above the land.
float land_clearance(vec3 position) {
    float cell;
    return world_height(position) - land_height(land_coordinate(position.xz, cell));
}

bool is_over_void(vec3 position) {
    return world_height(position) - land_clearance(position) < land.lowest - 0.5 * VOID_DEPTH;
}

// The distance along a ray at which its horizontal distance from the eye is `reach`.
float distance_to_ring(Ray ray, float reach) {
    vec2 start = ray.origin.xz - frame.view.eye.xz;
    float level = max(dot(ray.direction.xz, ray.direction.xz), 1e-10);
    float toward = dot(start, ray.direction.xz);
    float outside = dot(start, start) - reach * reach;
    return outside >= 0.0
        ? 0.0
        : clamp((sqrt(toward * toward - level * outside) - toward) / level, 0.0, FAR);
}

// The distance along a ray at which it is `reach` ahead of the eye, along the camera's heading.
float distance_to_line(Ray ray, float reach) {
    vec2 heading = vec2(frame.view.right.z, -frame.view.right.x);
    float left = reach - dot(ray.origin.xz - frame.view.eye.xz, heading);
    return clamp(left / max(dot(ray.direction.xz, heading), 1e-10), 0.0, FAR);
}

// The distance along a ray at which the height field takes over from the chunks. They lie around
// the eye, or for parallel rays in a strip ahead of it.
float reach_among_chunks(Ray ray) {
    if (!has(FEATURE_HORIZON)) return FAR;
    return frame.projection == PROJECTION_ORTHOGRAPHIC ? distance_to_line(ray, frame.chunk_reach)
                                                       : distance_to_ring(ray, frame.chunk_reach);
}

// How far a view ray is traced. Under water it has no limit, as the height field shows nothing
// there.
float view_reach(Ray ray) {
    return ray.origin.y < frame.sea_height ? FAR : reach_among_chunks(ray);
}

float distance_to_far_water(Ray ray) {
    bool descends = frame.sea_height > AIR && ray.direction.y < 0.0;
    return descends ? (frame.sea_height - ray.origin.y) / ray.direction.y : FAR;
}

// A bound on how fast a ray approaches the land, which holds on all but cliffs.
float closing_rate(Ray ray) { return max(1.3 * length(ray.direction.xz) - ray.direction.y, 0.1); }

struct LandHit {
    // `FAR` on a miss.
    float distance;
    // The face and the width of the column that was hit; zero on the smooth land behind them.
    vec3 normal;
    float width;
};

// Nearer land is drawn as columns, so that it looks like the blocks that it continues. The ray
// takes long steps while it is above all trees, and otherwise steps from cell to cell (DDA). On
// return, `start` is how far it got.
LandHit march_columns(Ray ray, int index, float width, inout float start, float end) {
    const float TALLEST_TREE = 14.0;
    LandLevel level = land.levels[index];
    vec2 origin = (ray.origin.xz - level.corner) / width;
    vec2 sides = mix(vec2(-1.0), vec2(1.0), greaterThanEqual(ray.direction.xz, vec2(0.0)));
    vec2 cells_per_block = sides * max(abs(ray.direction.xz), 1e-6) / width;
    vec3 entered = face_normal(nearest_face(-ray.direction));
    for (int step = 0; step < 192 && start < end; step++) {
        vec2 cell = floor(origin + start * cells_per_block + 1e-3 * sides);
        vec3 centre = vec3((cell + 0.5) * width * level.scale, index);
        float top = round(land_height(centre));
        float clearance = world_height(ray.origin) + start * ray.direction.y - top;
        if (clearance <= 0.0) return LandHit(start, entered, width);
        vec2 exits = (cell + max(sides, 0.0) - origin) / cells_per_block;
        float exit = min(min(exits.x, exits.y), end);
        if (clearance + (exit - start) * ray.direction.y < 0.0) {
            return LandHit(start - clearance / ray.direction.y, vec3(0.0, 1.0, 0.0), width);
        }
        entered = exits.x < exits.y ? vec3(-sides.x, 0.0, 0.0) : vec3(0.0, 0.0, -sides.y);
        start = min(max(exit, start + (clearance - TALLEST_TREE) / closing_rate(ray)), end);
    }
    return LandHit(FAR, vec3(0.0), 0.0);
}

// On smooth land, steps grow with clearance and with distance, and bisection refines the hit.
float march_slopes(Ray ray, float start, float end) {
    float closing = closing_rate(ray);
    vec2 before = vec2(start, 0.0);
    float distance = start;
    for (int step = 0; step < 224 && before.x < end; step++) {
        float clearance = land_clearance(ray.origin + distance * ray.direction);
        if (clearance <= 0.0) {
            vec2 after = vec2(distance, clearance);
            for (int halving = 0; halving < 5; halving++) {
                float middle = 0.5 * (before.x + after.x);
                vec2 probe = vec2(middle, land_clearance(ray.origin + middle * ray.direction));
                if (probe.y > 0.0) before = probe;
                else after = probe;
            }
            return mix(before.x, after.x, saturate(before.y / max(before.y - after.y, 1e-6)));
        }
        before = vec2(distance, clearance);
        distance = min(distance + max(clearance / closing, 0.5 + 0.009 * distance), end);
    }
    return FAR;
}

// The first land between `start` and `end`.
LandHit march_land(Ray ray, float start, float end) {
    // From a block higher, so that a ray meets the highest land on its top and does not start in it.
    float headroom = land.highest + 1.0 - world_height(ray.origin);
    if (ray.direction.y > 0.0) end = min(end, headroom / ray.direction.y);
    if (ray.direction.y < 0.0) {
        start = max(start, headroom / ray.direction.y);
        float depth = land.lowest - 0.5 * VOID_DEPTH - world_height(ray.origin);
        end = min(end, depth / ray.direction.y);
    }
    // Twice as far out, columns are twice as wide.
    [[dont_unroll]] for (int index = 0; index < 2; index++) {
        float scale = float(index + 1);
        float reach = min(scale * land.levels[0].reach, land.levels[index].reach);
        float leaves = min(end, distance_to_ring(ray, reach));
        LandHit column = march_columns(ray, index, scale * land.levels[0].cell, start, leaves);
        if (column.distance < FAR) return column;
    }
    return LandHit(march_slopes(ray, start, end), vec3(0.0), 0.0);
}

// The sun's visibility over the height field, marched from `start` in steps that grow by `growth`.
// The smallest angle between the ray and the land gives the penumbra.
float land_shadow(vec3 position, float start, float growth) {
    float lit = 1.0;
    float distance = start;
    for (int step = 0; step < 14 && lit > 0.0; step++) {
        vec3 point = position + distance * frame.light_direction;
        if (world_height(point) > land.highest) break;
        lit = min(lit, 0.5 + 20.0 * land_clearance(point) / distance);
        distance *= growth;
    }
    return saturate(lit);
}
