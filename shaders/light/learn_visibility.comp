// Adds this frame's counts to `light/lamp_visibility.glsl`, and lets the older ones fade.

#include "light/lamp_visibility.glsl"

layout(local_size_x = 64) in;

layout(binding = 21) buffer LampCounts { uvec2 all[]; } lamp_counts;
layout(binding = 22) writeonly buffer LearnedVisibility { uvec2 all[]; } learned_visibility;

const float DECAY = 15.0 / 16.0;

uint add_counts(uint old, uint added) {
    vec2 counts = DECAY * unpackHalf2x16(old) + vec2(added % ONE_ARRIVAL, added / ONE_ARRIVAL);
    // Both are scaled to stay within a half float, and a forgotten slot becomes exactly 0.
    return counts.x < 0.01 ? 0u : packHalf2x16(counts * min(4096.0 / counts.x, 1.0));
}

void main() {
    uint slot = gl_GlobalInvocationID.x;
    uvec2 old = lamp_visibility(slot);
    uvec2 added = lamp_counts.all[slot];
    learned_visibility.all[slot] = uvec2(add_counts(old.x, added.x), add_counts(old.y, added.y));
    if (added != uvec2(0u)) lamp_counts.all[slot] = uvec2(0u);
}
