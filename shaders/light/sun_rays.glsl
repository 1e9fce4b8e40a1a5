// Shadow rays towards the sun or the moon.

#include "light/sun.glsl"
#include "sky/land.glsl"
#include "trace/trace.glsl"

layout(constant_id = 10) const bool SHADOWS = true;

// The share of the light from one point `u` of the sun's disc that reaches `position`.
vec3 sun_visibility(vec3 position, vec2 u) {
    if (!SHADOWS) return vec3(1.0);
    vec3 on_disc = vec3(frame.light_tan_radius * sample_disc(u), 1.0);
    Ray ray = Ray(position, normalize(basis_around(sun_direction_at(position)) * on_disc));
    vec3 passed = vec3(1.0);
    // From under water the ray bends at the surface. The loop keeps to one call of the tracer.
    for (bool submerged = is_submerged(position);; submerged = false) {
        float reach = submerged ? distance_to_height(ray, frame.water_height) : FAR;
        passed *= transmittance(ray, reach);
        if (!submerged || max3(passed) == 0.0) break;
        ray = Ray(ray.origin + reach * ray.direction, normalize(basis_around(frame.light_direction) * on_disc));
    }
    // Mountains cast their shadows from beyond the chunks too.
    if (HAS_HORIZON && !BARE && max3(passed) > 0.0) passed *= land_shadow(position, max(reach_among_chunks(ray), 24.0), 1.25);
    return passed;
}
