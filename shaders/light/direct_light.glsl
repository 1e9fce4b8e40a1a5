// Next-event estimation at a vertex of a real-time path: the sun, and one lamp.

#include "light/foliage.glsl"
#include "light/lamp_fade.glsl"
#include "light/shadow_rays.glsl"

// The unshadowed light that a diffuse point of albedo `weight` sends back. It has no caustics.
// `transmitted` is the `transmitted_share` of its material.
Unshadowed direct_light(Point point, vec3 weight, vec3 transmitted, inout uint seed) {
    float fade = lamp_fade(point);
    // With one candidate, resampling needs no second random number.
    vec2 u = vec2(random(seed), 0.0);
    LampSample lamp = sample_lamps(point.position, point.normal, uint(fade > 0.0), u, seed);
    float cosine = dot(point.normal, sun_direction_in(point.medium));
    vec3 sun = cosine / PI * (cosine > 0.0 ? vec3(1.0) : -transmitted);
    if (max3(sun) > 0.0) sun *= sunlight_at(point.position, point.medium, FAR).irradiance;
    return Unshadowed(
        point.position, point.medium, weight * sun, weight * fade * lamp.light, lamp.offset,
        cosine < 0.0);
}
