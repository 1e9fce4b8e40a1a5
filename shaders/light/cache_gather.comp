// Adds each sample to its slot, unless another patch has won that slot.

#include "light/cache.glsl"

layout(local_size_x = 64) in;

layout(push_constant) uniform CacheGatherConstants { uint count; } pass;
layout(binding = 20) readonly buffer CacheSamples { CacheSample all[]; } samples;
layout(binding = 21) buffer CacheSums { CacheSum all[]; } sums;

void main() {
    if (gl_GlobalInvocationID.x >= pass.count) return;
    CacheSample found = samples.all[gl_GlobalInvocationID.x];
    if (found.slot == NO_SLOT || sums.all[found.slot].claim != found.key) return;
    atomicAdd(sums.all[found.slot].count, 1u);
    [[unroll]] for (int channel = 0; channel < 3; channel++) {
        uint amount = uint(found.light[channel] / CACHE_UNIT + 0.5);
        bool carries = atomicAdd(sums.all[found.slot].low[channel], amount) > ~amount;
        if (carries) atomicAdd(sums.all[found.slot].high[channel], 1u);
    }
}
