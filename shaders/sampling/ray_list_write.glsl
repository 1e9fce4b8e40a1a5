#include "common/compute.glsl"
#include "common/frame.glsl"
#include "sampling/ray_list.glsl"

layout(binding = 45) buffer ListLengths { uint all[]; } list_lengths;
layout(binding = 46, r16ui) uniform writeonly uimage2D list_entries;

// Gives this invocation's texel a ray.
void request_ray(ivec2 size) {
    ivec2 texel = invocation();
    // With one address for the whole workgroup, a compiler can merge the atomics of its lanes.
    uint list = list_index(ivec2(gl_WorkGroupID.xy * gl_WorkGroupSize.xy), size);
    // The order of a list varies from run to run, but no texel's result depends on it.
    uint place = atomicAdd(list_lengths.all[list], 1u);
    uvec2 within = uvec2(texel) % LIST_SQUARE;
    imageStore(list_entries, list_entry(texel, place), uvec4(within.x + LIST_SQUARE * within.y));
}
