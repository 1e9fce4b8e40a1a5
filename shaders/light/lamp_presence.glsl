// Where lamps are worth a ray.

#include "light/cache_read.glsl"
#include "light/daylight.glsl"
#include "light/lamps.glsl"

// What the lamps compete with: the sky, or less in a place that it hardly reaches.
float rival_light(Point point) {
    const float DEEP_SHADE = 0.2;
    float sky = luminance(daylight.ambient);
    uint slot = has(FEATURE_CACHE) ? patch_slot(point) : NO_SLOT;
    return slot == NO_SLOT ? sky : min(sky, luminance(cache_entries(slot).light) / DEEP_SHADE);
}

// The share of the lamps' light to keep at a point. It fades to 0 where they would hardly show.
float lamp_presence(Point point) {
    if (!has_lamps()) return 0.0;
    float strength = lamp_strength(point.position);
    if (strength >= 2.0 * frame.faint_lamps * luminance(daylight.ambient)) return 1.0;
    return saturate(strength / max(frame.faint_lamps * rival_light(point), 1e-20) - 1.0);
}
