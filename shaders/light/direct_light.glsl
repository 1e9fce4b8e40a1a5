// Next-event estimation at a vertex of a real-time path: the sun, and one lamp.

#include "light/lamp_fade.glsl"
#include "light/shadow_rays.glsl"

// The unshadowed light that a diffuse point of albedo `weight` reflects. It has no caustics.
Unshadowed direct_light(Point point, vec3 weight, inout uint seed) {
    float fade = lamp_fade(point);
    // With one candidate, resampling needs no second random number.
    vec2 u = vec2(random(seed), 0.0);
    LampSample lamp = sample_lamps(point.position, point.normal, uint(fade > 0.0), u, seed);
    float cosine = max(dot(point.normal, sun_direction_in(point.medium)), 0.0);
    vec3 sun = vec3(cosine / PI);
    if (cosine > 0.0) sun *= sunlight_at(point.position, point.medium, FAR).irradiance;
    return Unshadowed(
        point.position, point.medium, weight * sun, weight * fade * lamp.light, lamp.offset);
}
