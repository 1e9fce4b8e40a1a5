// Light is sampled for the geometric normal, and normal mapping is applied after the denoiser. Its
// effect is linear in the slope of the light's direction, so that slope can be averaged over rays
// and frames.

#include "common/random.glsl"

// The direction to a light as XY over Z, in the tangent frame of `normal`. Grazing light is capped.
vec2 slope_towards(vec3 to_light, vec3 normal) {
    vec3 local = to_light * basis_around(normal);
    return local.xy / max(local.z, 0.25);
}

// The same for a diffuse bounce, as a first-order harmonic: the best fit to that slope which is
// linear in the direction, and so has no spikes at the horizon.
const float MAX_BOUNCE_SLOPE = 8.0 / 3.0;
vec2 slope_of_bounce(vec3 direction, vec3 normal) {
    return MAX_BOUNCE_SLOPE * (direction * basis_around(normal)).xy;
}

// The irradiance for the normal `tilted`, given in that frame, over that for the geometric normal.
float normal_map_gain(vec3 tilted, vec2 light_slope) {
    return max(tilted.z + dot(tilted.xy, light_slope), 0.0);
}
