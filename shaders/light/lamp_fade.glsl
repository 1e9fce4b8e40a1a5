// Fades lamps out where they are too faint to be worth a ray.

#include "light/cache_read.glsl"
#include "light/daylight.glsl"
#include "light/lamps.glsl"

// The light that lamps are compared with: the sky's, or less where the cache shows deep shade.
float competing_light(Point point) {
    const float DEEP_SHADE = 0.2;
    float sky = luminance(daylight.ambient);
    uint slot = has(FEATURE_CACHE) ? patch_slot(point) : NO_SLOT;
    return slot == NO_SLOT ? sky : min(sky, luminance(cache_entries(slot).light) / DEEP_SHADE);
}

// A factor from 0 to 1 for the lamps' light at a point.
float lamp_fade(Point point) {
    if (!has_lamps()) return 0.0;
    float strength = max_lamp_light(point.position);
    if (strength >= 2.0 * frame.lamp_cutoff * luminance(daylight.ambient)) return 1.0;
    return saturate(strength / max(frame.lamp_cutoff * competing_light(point), 1e-20) - 1.0);
}
