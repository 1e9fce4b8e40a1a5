// Reprojects each column of froxels, and blends this frame's samples in. A hidden froxel takes after
// the one before it, so that it has a fair guess when it comes into view.

#include "common/compute.glsl"
#include "air/slices.glsl"
#include "common/camera.glsl"
#include "sampling/lattice.glsl"

layout(push_constant) uniform AccumulateAirConstants {
    // The weight of a new sample. At 1 there is no history.
    float blend;
    uint camera_moves;
} pass;
layout(binding = 20, rgba16f) uniform readonly image2D samples;
layout(binding = 21) uniform sampler2D previous;
layout(binding = 22, rgba16f) uniform writeonly image2D accumulated;

vec4 history_at(vec3 position) {
    vec2 place = project(frame.previous_view, position) / vec2(frame.size);
    vec3 offset = position - frame.previous_view.eye;
    bool is_flat = frame.projection == PROJECTION_ORTHOGRAPHIC;
    float distance = is_flat ? max(dot(offset, frame.previous_view.forward), 0.0) : length(offset);
    float slice = clamp(slice_at(distance) - 0.5, 0.0, float(AIR_SLICES) - 1.001);
    return mix(
        sample_slice(previous, place, uint(slice)), sample_slice(previous, place, uint(slice) + 1u),
        fract(slice));
}

void main() {
    ivec2 column = invocation();
    ivec2 columns = imageSize(accumulated) / int(SLICES_ACROSS);
    if (!inside(column, columns)) return;
    Ray ray = camera_ray((vec2(column) + 0.5) / vec2(columns) * vec2(frame.size));
    bool has_history = pass.blend < 1.0;
    bool is_sampled = !has_history || is_on_lattice(column, 2);
    vec4 nearer = vec4(0.0);
    for (uint slice = 0u; slice < AIR_SLICES; slice++) {
        ivec2 texel = column + slice_corner(slice, columns);
        vec4 air = nearer;
        if (has_history && pass.camera_moves == 0u) air = texelFetch(previous, texel, 0);
        else if (has_history)
            air = history_at(ray.origin + slice_distance(float(slice) + 0.5) * ray.direction);
        if (is_sampled) {
            vec4 found = imageLoad(samples, texel / 2);
            air = mix(air, found.a > 0.0 ? found : nearer, pass.blend);
        }
        imageStore(accumulated, texel, vec4(round_to_half(air.rgb), air.a));
        nearer = air;
    }
}
