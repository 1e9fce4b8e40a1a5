// Sampled light at a point of a real-time path: the sun, and the lamps where they can show.

#include "light/cache_read.glsl"
#include "light/lamps.glsl"
#include "light/shadow_rays.glsl"

// What the lamps compete with: the sky, or less in a place that it hardly reaches.
float rival_light(vec3 position, uint plane) {
    const float DEEP_SHADE = 0.2;
    float sky = luminance(daylight.ambient);
    uint slot = HAS_CACHE ? patch_slot(position, plane) : NO_SLOT;
    return slot == NO_SLOT ? sky : min(sky, luminance(cache_entries.all[slot].light) / DEEP_SHADE);
}

// The share of the lamps' light to keep at a point. It fades to 0 where they would hardly show.
float lamp_presence(vec3 position, uint plane) {
    if (!has_lamps()) return 0.0;
    float strength = lamp_strength(position);
    if (strength >= 2.0 * frame.faint_lamps * luminance(daylight.ambient)) return 1.0;
    return saturate(strength / max(frame.faint_lamps * rival_light(position, plane), 1e-20) - 1.0);
}

// What a matte point of albedo `weight` sends on from the sun and the lamps, if it is not seen
// sharply.
Unshadowed direct_light(vec3 position, uint plane, vec3 normal, vec3 weight, inout uint seed) {
    float presence = lamp_presence(position, plane);
    LampSample lamp = sample_lamps(position, normal, uint(presence > 0.0), random(seed), seed);
    float cosine = max(dot(normal, sun_direction_at(position)), 0.0);
    vec3 sun = vec3(cosine / PI);
    if (!BARE && cosine > 0.0) sun *= sunlight_at(position, FAR).irradiance;
    return Unshadowed(position, weight * sun, weight * presence * lamp.light, lamp.offset);
}
