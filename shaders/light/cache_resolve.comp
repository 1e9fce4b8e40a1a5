// Blends this round's samples into the cache, and evicts patches that paths no longer visit.

#include "light/cache.glsl"

layout(local_size_x = 64) in;

layout(push_constant) uniform CacheResolveConstants { float history_frames; } pass;
layout(binding = 20) buffer CacheKeys { uint all[]; } keys;
layout(binding = 21) buffer CacheSums { CacheSum all[]; } sums;
layout(binding = 22) buffer CacheEntries { CacheEntry all[]; } entries;

const float MAX_HISTORY_FRAMES = 32.0;
const float EVICTION_WEIGHT = 0.01;

void main() {
    uint slot = gl_GlobalInvocationID.x;
    uint claim = sums.all[slot].claim;
    if (claim == 0u && keys.all[slot] == 0u) return;

    CacheEntry entry = entries.all[slot];
    float history_frames = min(pass.history_frames, MAX_HISTORY_FRAMES);
    entry.weight *= history_frames / (history_frames + 1.0);
    if (claim != 0u) {
        CacheSum added = sums.all[slot];
        vec3 low = vec3(added.low[0], added.low[1], added.low[2]);
        vec3 high = vec3(added.high[0], added.high[1], added.high[2]);
        vec3 sum = (low + 4294967296.0 * high) * CACHE_UNIT;
        entry.light = (entry.light * entry.weight + sum) / (entry.weight + float(added.count));
        entry.weight += float(added.count);
        keys.all[slot] = claim;
        sums.all[slot] = CacheSum(0u, 0u, uint[](0u, 0u, 0u), uint[](0u, 0u, 0u));
    } else if (entry.weight < EVICTION_WEIGHT) {
        keys.all[slot] = 0u;
        entry.weight = 0.0;
    }
    entries.all[slot] = entry;
}
