// The air along a view of the reference.

#include "air/medium.glsl"

// An estimate of the light that the air adds before `distance`, and in W its transmittance. It
// finds the density of each slice at a random point, and lights one slice, picked by how much it
// scatters.
vec4 cross_air(Ray view, float distance, vec2 u, inout uint seed) {
    float passed = 1.0;
    float total = 0.0;
    vec2 picked_span = vec2(0.0, 1.0);
    float picked_extinction = 0.0;
    for (float slice = 0.0; slice < float(AIR_SLICES); slice++) {
        vec2 span = vec2(slice_distance(slice), min(slice_distance(slice + 1.0), distance));
        if (span.y <= span.x) break;
        vec3 position = view.origin + mix(span.x, span.y, u.y) * view.direction;
        float extinction = frame.fog_density * air_density(position);
        float weight = passed * extinction * (span.y - span.x);
        total += weight;
        if (choose(weight / max(total, 1e-30), u.x)) {
            picked_span = span;
            picked_extinction = extinction;
        }
        passed *= exp(-extinction * (span.y - span.x));
    }
    return vec4(
        total * scattered_in_air(view, picked_span, picked_extinction, has_lamps(), u.x, seed),
        passed);
}
