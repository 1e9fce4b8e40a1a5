// Fades lamps out where they are too faint, or too well hidden, to be worth a ray.

#include "light/cache_read.glsl"
#include "light/daylight.glsl"
#include "light/lamps.glsl"

// Lamplight below this is not seen beside the sky's light, or less where the cache shows deep
// shade.
float faintest_lamplight(Point point) {
    const float DEEP_SHADE = 0.2;
    float sky = luminance(daylight.ambient);
    CacheEntry entry;
    if (!has(FEATURE_CACHE) || !find_entry(cache_key(point, 0), entry))
        return frame.lamp_cutoff * sky;
    return frame.lamp_cutoff * min(sky, luminance(entry.light) / DEEP_SHADE);
}

// A factor from 0 to 1 for the lamps' light at a point, from a bound that knows no shadows.
float unshadowed_lamp_fade(Point point) {
    float strength = max_lamp_light(point.position);
    if (strength >= 2.0 * frame.lamp_cutoff * luminance(daylight.ambient)) return 1.0;
    return saturate(strength / max(faintest_lamplight(point), 1e-20) - 1.0);
}

// The same, but 0 in a zone where rays have looked for lamplight and found none.
float lamp_fade(Point point) {
    if (!has_lamps()) return 0.0;
#ifdef NEVER_FADES_LAMPS
    return 1.0;
#endif
    ZoneKnowledge zone = knowledge_of(lamp_zone(point.position));
    if (zone.is_known && !zone.is_lit && !has(FEATURE_EDITED)) return 0.0;
    return unshadowed_lamp_fade(point);
}
