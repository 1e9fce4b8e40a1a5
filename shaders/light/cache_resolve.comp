// Blends this round's samples into the cache, and evicts patches that paths no longer visit.

#include "light/cache.glsl"

layout(local_size_x = 64) in;

layout(push_constant) uniform CacheResolveConstants { float memory; } pass;
layout(binding = 20) buffer CacheKeys { uint all[]; } keys;
layout(binding = 21) buffer CacheTallies { CacheTally all[]; } tallies;
layout(binding = 22) buffer CacheEntries { CacheEntry all[]; } entries;

const float LONGEST_MEMORY = 32.0;
const float FORGOTTEN = 0.01;

void main() {
    uint slot = gl_GlobalInvocationID.x;
    uint claim = tallies.all[slot].claim;
    if (claim == 0u && keys.all[slot] == 0u) return;

    CacheEntry entry = entries.all[slot];
    float memory = min(pass.memory, LONGEST_MEMORY);
    entry.weight *= memory / (memory + 1.0);
    if (claim != 0u) {
        CacheTally tally = tallies.all[slot];
        vec3 low = vec3(tally.low[0], tally.low[1], tally.low[2]);
        vec3 high = vec3(tally.high[0], tally.high[1], tally.high[2]);
        vec3 sum = (low + 4294967296.0 * high) * CACHE_UNIT;
        entry.light = (entry.light * entry.weight + sum) / (entry.weight + float(tally.count));
        entry.weight += float(tally.count);
        keys.all[slot] = claim;
        tallies.all[slot] = CacheTally(0u, 0u, uint[](0u, 0u, 0u), uint[](0u, 0u, 0u));
    } else if (entry.weight < FORGOTTEN) {
        keys.all[slot] = 0u;
        entry.weight = 0.0;
    }
    entries.all[slot] = entry;
}
