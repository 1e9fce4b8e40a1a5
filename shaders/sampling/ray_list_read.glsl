// Reads the lists of `sampling/ray_list.glsl`.

#include "common/launch.glsl"
#include "sampling/ray_list.glsl"

layout(binding = 45) table uint list_lengths;
layout(binding = 46, r16ui) uniform readonly uimage2D list_entries;

// Finds the texel that this invocation traces, if any. A pass may be split into bands of rows.
bool listed_texel(ivec2 size, int first_row, out ivec2 texel, out float skip) {
    ivec2 own = invocation() + ivec2(0, first_row);
    if (!inside(list_entry(own, 0u), size)) return false;
    // A subgroup takes consecutive entries, so its rays start close together.
    uvec2 at = uvec2(own) % LIST_SQUARE;
    // Most lists are short, so every other one starts in its lower strip, to balance the strips'
    // load.
    at.y ^= uint(own.x) / LIST_SQUARE % 2u * STRIP_ROWS;
    uint place = (at.x / BUNDLE_WIDTH * LIST_SQUARE + at.y) * BUNDLE_WIDTH + at.x % BUNDLE_WIDTH;
    if (place >= list_lengths(list_index(own, size))) return false;
    uint entry = imageLoad(list_entries, list_entry(own, place)).x;
    texel = list_entry(own, entry % (1u << PLACE_BITS));
    skip = exp2(float(entry >> PLACE_BITS) / SKIP_STEPS) - 1.0;
    return true;
}

bool listed_texel(ivec2 size, int first_row, out ivec2 texel) {
    float skip;
    return listed_texel(size, first_row, texel, skip);
}
