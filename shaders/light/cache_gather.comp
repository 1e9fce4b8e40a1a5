// Adds each sample to its slot, unless another patch has won that slot.

#include "light/cache.glsl"
#include "light/cache_paths.glsl"

layout(local_size_x = 64) in;

layout(push_constant) uniform CacheGatherConstants { uint count; } pass;
layout(binding = 20) table PathVertex path_vertices;
layout(binding = 21) buffer CacheSums { CacheSum all[]; } sums;

void main() {
    if (gl_GlobalInvocationID.x >= pass.count) return;
    PathVertex found = path_vertices(gl_GlobalInvocationID.x);
    if (found.slot == NO_SLOT || sums.all[found.slot].claim != found.key) return;
    atomicAdd(sums.all[found.slot].count, found.count);
    [[unroll]] for (int channel = 0; channel < 3; channel++) {
        uint amount =
            uint(min(found.light[channel] * float(found.count), 16000.0) / CACHE_UNIT + 0.5);
        bool carries = atomicAdd(sums.all[found.slot].low[channel], amount) > ~amount;
        if (carries) atomicAdd(sums.all[found.slot].high[channel], 1u);
    }
}
