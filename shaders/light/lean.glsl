// Lamps are sampled for the flat face, and a normal map is applied afterwards. That is linear in
// the side that light comes from, so the denoiser can average it over lamps and frames.

#include "common/random.glsl"

// The slope of the way to a light, in the axes around a face's normal. Grazing light is capped.
vec2 lean_towards(vec3 to_light, vec3 normal) {
    vec3 local = to_light * basis_around(normal);
    return local.xy / max(local.z, 0.25);
}

// The light on a normal that is `tilted` in those axes, over that on the face.
float tilt_gain(vec3 tilted, vec2 lean) { return max(tilted.z + dot(tilted.xy, lean), 0.0); }
