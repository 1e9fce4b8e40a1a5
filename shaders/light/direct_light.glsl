// Sampled light at a point of a path.

#include "light/lamps.glsl"
#include "light/sun_rays.glsl"

// What a lamp sample gives once its shadow ray is traced.
vec3 shadowed(LampSample lamp, vec3 position) {
    if (max3(lamp.light) <= 0.0) return vec3(0.0);
    float distance = length(lamp.offset);
    Ray ray = Ray(position, lamp.offset / distance);
    vec3 passed = transmittance(ray, max(distance - 4.0 * SURFACE_OFFSET, 0.0));
    return lamp.light * passed * (is_submerged(position) ? water_transmittance(distance) : vec3(1.0));
}

vec3 lamp_light(vec3 position, vec3 normal, float negligible, inout uint seed) {
    if (!has_lamps()) return vec3(0.0);
    return shadowed(sample_lamps(position, normal, 2u, negligible, random(seed), seed), position);
}

// Irradiance over pi from the sun and the lamps, for a point that is not seen sharply.
vec3 direct_light(vec3 position, vec3 normal, inout uint seed) {
    vec3 light = lamp_light(position, normal, negligible_lamplight(), seed);
    float cosine = dot(normal, sun_direction_at(position));
    if (cosine <= 0.0 || max3(daylight.irradiance) <= 0.0) return light;
    vec3 passed = sun_visibility(position, random2(seed));
    if (BARE || max3(passed) == 0.0) return light + passed;
    return light + passed * sunlight_at(position, FAR).irradiance * cosine / PI;
}
