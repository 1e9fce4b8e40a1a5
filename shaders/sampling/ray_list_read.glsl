#include "common/launch.glsl"
#include "sampling/ray_list.glsl"

layout(binding = 45) readonly buffer ListLengths { uint all[]; } list_lengths;
layout(binding = 46, r16ui) uniform readonly uimage2D list_entries;

// Finds this invocation's texel, if it has one. A pass of many rays runs in bands of rows.
bool listed_texel(ivec2 size, int first_row, out ivec2 texel) {
    ivec2 own = invocation() + ivec2(0, first_row);
    // Squares of 4x4 invocations take runs of the list, which keeps any shape of subgroup compact.
    uvec2 at = uvec2(own) % LIST_SQUARE;
    uint place = (at.y / 4u * LIST_SQUARE / 4u + at.x / 4u) * 16u + at.y % 4u * 4u + at.x % 4u;
    if (place >= list_lengths.all[list_index(own, size)]) return false;
    uint entry = imageLoad(list_entries, list_entry(own, place)).x;
    texel = list_entry(own, entry);
    return true;
}
