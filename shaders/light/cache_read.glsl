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

bool find_entry(uint key, out CacheEntry entry) {
    uint slot = find_slot(key, key);
    entry = cache_entries(slot == NO_SLOT ? 0u : slot);
    return slot != NO_SLOT;
}

// Indirect irradiance over pi at a point. On a cache miss it falls back to `near`, the ray's
// origin, because falling back to the sky would leak light into rooms.
vec3 cached_light(Point point, Point near) {
    if (!has(FEATURE_CACHE)) return vec3(0.0);
    CacheEntry entry;
    bool is_found = find_entry(cache_key(point, 0), entry) || find_entry(cache_key(near, 0), entry);
    return is_found ? entry.light : vec3(0.0);
}

// The same for a point that is seen sharply, as in a mirror: a bilinear mean of the four nearest
// patches, so that no squares show.
vec3 smooth_cached_light(Point point, Point near) {
    if (!has(FEATURE_CACHE)) return vec3(0.0);
    int level = patch_level(point);
    float side = float(1 << level);
    uint face = nearest_face(point.normal);
    vec3 across = face_axis(face, 1u);
    vec3 along = face_axis(face, 2u);
    // From the middle of its own patch, in sides.
    vec3 offset = fract((point.position + vec3(frame.origin & (1 << level) - 1)) / side) - 0.5;
    vec2 shares = vec2(dot(offset, across), dot(offset, along));
    vec4 sum = vec4(0.0);
    for (int corner = 0; corner < 4; corner++) {
        vec2 steps = vec2(corner & 1, corner >> 1);
        Point beside = point;
        beside.position += mat2x3(across, along) * (side * steps * sign(shares));
        vec2 nearness = mix(1.0 - abs(shares), abs(shares), steps);
        CacheEntry entry;
        if (find_entry(cache_key(beside, level - patch_level(beside)), entry))
            sum += nearness.x * nearness.y * vec4(entry.light, 1.0);
    }
    return sum.w > 0.0 ? sum.rgb / sum.w : cached_light(near, near);
}
