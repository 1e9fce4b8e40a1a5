// Sampled light at a point of a path.

#include "light/lamps.glsl"
#include "light/shadow_rays.glsl"

// What a matte point of albedo `weight` sends on from the sun and the lamps, if it is not seen
// sharply.
Unshadowed direct_light(vec3 position, vec3 normal, vec3 weight, inout uint seed) {
    uint candidates = uint(lamp_presence(position, luminance(daylight.ambient)) > 0.0);
    LampSample lamp = sample_lamps(position, normal, candidates, random(seed), seed);
    float cosine = max(dot(normal, sun_direction_at(position)), 0.0);
    vec3 sun = vec3(cosine / PI);
    if (!BARE && cosine > 0.0) sun *= sunlight_at(position, FAR).irradiance;
    return Unshadowed(position, weight * sun, weight * lamp.light, lamp.offset);
}
