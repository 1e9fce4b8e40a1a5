// Appends to the lists of `sampling/ray_list.glsl`.

#include "common/compute.glsl"
#include "common/frame.glsl"
#include "sampling/ray_list.glsl"

layout(binding = 45) buffer ListLengths { uint all[]; } list_lengths;
layout(binding = 46, r16ui) uniform writeonly uimage2D list_entries;

// Lists this invocation's texel for a ray, which is known to hit nothing within `skip`.
void request_ray(ivec2 size, float skip) {
    ivec2 texel = invocation();
    // With one address for the whole workgroup, a compiler can merge the atomics of its lanes.
    uint list = list_index(workgroup_corner(), size);
    // The order of a list varies from run to run, but no texel's result depends on it.
    uint place = atomicAdd(list_lengths.all[list], 1u);
    uvec2 within = uvec2(texel) % LIST_SQUARE;
    uint steps = uint(min(SKIP_STEPS * log2(1.0 + skip), 63.0));
    uint entry = within.x + LIST_SQUARE * within.y | steps << PLACE_BITS;
    imageStore(list_entries, list_entry(texel, place), uvec4(entry));
}

void request_ray(ivec2 size) { request_ray(size, 0.0); }
