// Lookups in the radiance cache.

#include "light/cache.glsl"

layout(binding = 12) table uvec4 cache_keys;
layout(binding = 13) table CacheEntry cache_entries;

// The slot in `key`'s bucket that holds `wanted`, which is 0 to find a free one.
uint find_slot(uint key, uint wanted) {
    bvec4 found = equal(cache_keys(cache_bucket(key)), uvec4(wanted));
    uint way = found.x ? 0u : found.y ? 1u : found.z ? 2u : 3u;
    return any(found) ? cache_bucket(key) * CACHE_WAYS + way : NO_SLOT;
}

uint patch_slot(Point point) {
    uint key = cache_key(point);
    return find_slot(key, key);
}

// Indirect irradiance over pi at a point. On a cache miss it falls back to `near`, the ray's
// origin, because falling back to the sky would leak light into rooms.
vec3 cached_light(Point point, Point near) {
    if (!has(FEATURE_CACHE)) return vec3(0.0);
    uint slot = patch_slot(point);
    if (slot == NO_SLOT) slot = patch_slot(near);
    return slot == NO_SLOT ? vec3(0.0) : cache_entries(slot).light;
}
