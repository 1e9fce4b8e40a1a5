// For passes that trace only the texels that `plan.comp` has picked.

#include "common/launch.glsl"
#include "rays/plan_layout.glsl"

layout(binding = 21) readonly buffer PickCounts { uint tiles[]; } pick_counts;
layout(binding = 22, r32ui) uniform readonly uimage2D picks;

// Finds this invocation's texel in a signal of `size` texels, if it has one.
bool planned_texel(ivec2 size, out ivec2 texel) {
    // Squares of 4x4 invocations take runs of the list, which keeps any shape of subgroup compact.
    uvec2 at = uvec2(invocation()) % PLAN_TILE;
    uint place = (at.y / 4u * PLAN_TILE / 4u + at.x / 4u) * 16u + at.y % 4u * 4u + at.x % 4u;
    if (place >= pick_counts.tiles[plan_tile(invocation(), size)]) return false;
    uint pick = imageLoad(picks, plan_entry(invocation(), place)).x;
    texel = ivec2(pick & 65535u, pick >> 16u);
    return true;
}
