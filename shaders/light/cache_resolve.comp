// Blends this round's samples into the cache, and evicts patches that paths no longer visit.

#define WRITES_CHANGES
#include "denoise/change.glsl"
#include "light/cache.glsl"

layout(local_size_x = 64) in;

layout(push_constant) uniform CacheResolveConstants {
    // The longest history.
    float history_frames;
    // 1 in the first round of a frame, in which a shorter one grows.
    uint starts_frame;
} pass;
layout(binding = 20) buffer CacheKeys { uint all[]; } keys;
layout(binding = 21) buffer CacheSums { CacheSum all[]; } sums;
layout(binding = 22) buffer CacheEntries { CacheEntry all[]; } entries;
layout(binding = 23) table uvec2 mean_change;

// Its history as a share of the frame's. The cache feeds back into itself, and pixels add their own
// history on top.
const float CACHE_SHARE = 0.3;
const float EVICTION_WEIGHT = 0.001;

void main() {
    uint slot = gl_GlobalInvocationID.x;
    uint claim = sums.all[slot].claim;
    uint key = keys.all[slot];
    if (claim == 0u && key == 0u) return;

    CacheEntry entry = entries.all[slot];
    vec2 history = unpackHalf2x16(entry.history);
    if (claim != 0u && claim != key) history = vec2(0.0, FAR);
    vec2 change = CHANGE_UNIT * vec2(ivec2(mean_change(0u)));
    // Bounces would take many rounds to pass a change of the overall level from patch to patch.
    entry.light *= exp2(change.y);
    float growth = CACHE_SHARE * HISTORY_GROWTH * float(pass.starts_frame);
    float frames = min(
        min(history.y + growth, pass.history_frames), CACHE_SHARE * MAX_LAG / (change.x + 1e-9));
    float weight = history.x * frames / (frames + 1.0);
    // Unless there has been a cut, an outdated patch lingers for some rounds with hardly any
    // weight, since its light is a better guess than none.
    if (pass.history_frames > 0.0) weight = max(weight, 0.6 * min(history.x, 0.1));
    if (claim != 0u) {
        CacheSum added = sums.all[slot];
        vec3 low = vec3(added.low[0], added.low[1], added.low[2]);
        vec3 high = vec3(added.high[0], added.high[1], added.high[2]);
        vec3 sum = (low + 4294967296.0 * high) * CACHE_UNIT;
        entry.light = (entry.light * weight + sum) / (weight + float(added.count));
        weight = min(weight + float(added.count), 30000.0);
        keys.all[slot] = claim;
        sums.all[slot] = CacheSum(0u, 0u, uint[](0u, 0u, 0u), uint[](0u, 0u, 0u));
    } else if (weight < EVICTION_WEIGHT) {
        keys.all[slot] = 0u;
        weight = 0.0;
    }
    entries.all[slot] = CacheEntry(entry.light, packHalf2x16(vec2(weight, frames)));
}
