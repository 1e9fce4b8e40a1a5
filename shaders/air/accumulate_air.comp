// Reprojects each column of froxels, and blends this frame's samples in. A hidden froxel takes
// after the one before it, so that it has a fair guess when it comes into view.

#include "common/compute.glsl"
#include "air/slices.glsl"
#include "common/camera.glsl"
#include "denoise/change.glsl"
#include "sampling/lattice.glsl"
#include "scene/box.glsl"

layout(push_constant) uniform AccumulateAirConstants {
    // The weight of a new sample. At 1 there is no history.
    float blend;
    uint camera_moves;
    // 1 if `denoise/change.glsl` has been measured in this frame.
    uint has_changes;
    // The boxes of edited cells.
    uint first_box;
    uint end_box;
} pass;
layout(binding = 23, rgba16f) uniform readonly image2D samples;
layout(binding = 21) uniform sampler2D previous;
layout(binding = 22, rgba16f) uniform writeonly image2D accumulated;

// Its density is 0 where the previous frame did not look.
vec4 history_at(vec3 position) {
    vec2 place = project(frame.previous_view, position) / vec2(frame.size);
    if (any(greaterThan(abs(place - 0.5), vec2(0.5)))) return vec4(0.0);
    vec3 offset = position - frame.previous_view.eye;
    bool is_flat = frame.projection == PROJECTION_ORTHOGRAPHIC;
    float distance = is_flat ? max(dot(offset, frame.previous_view.forward), 0.0) : length(offset);
    float slice = clamp(slice_at(distance) - 0.5, 0.0, float(AIR_SLICES) - 1.001);
    return mix(
        sample_slice(previous, place, uint(slice)), sample_slice(previous, place, uint(slice) + 1u),
        fract(slice));
}

// The air before a surface whose light has changed has most likely changed with it.
float change_behind(vec2 pixel) {
    if (pass.has_changes == 0u) return 0.0;
    Change change = change_at(ivec2(pixel), vec2(0.0));
    return saturate(max(change.of_lamps, change.indirect));
}

// Whether an edit may have opened or closed the way of the sun to a froxel of this `radius`.
bool is_in_edited_beam(vec3 middle, float radius) {
    for (uint index = pass.first_box; index < pass.end_box; index++) {
        Box box = boxes(index);
        vec3 bound = box.axes[0] + box.axes[1] + box.axes[2] + radius;
        if (box_entry(middle - box.centre, frame.light_direction, bound) < FAR) return true;
    }
    return false;
}

void main() {
    ivec2 column = invocation();
    ivec2 columns = imageSize(accumulated) / int(SLICES_ACROSS);
    if (!inside(column, columns)) return;
    vec2 pixel = (vec2(column) + 0.5) / vec2(columns) * vec2(frame.size);
    Ray ray = camera_ray(pixel);
    // Four columns share a sample. All but its own take it only for want of a history.
    float blend = max(is_on_lattice(column, 2) ? pass.blend : 0.0, change_behind(pixel));
    vec4 nearer = vec4(0.0);
    for (uint slice = 0u; slice < AIR_SLICES; slice++) {
        ivec2 texel = column + slice_corner(slice, columns);
        vec4 air = vec4(0.0);
        float distance = slice_distance(float(slice) + 0.5);
        vec3 middle = ray.origin + distance * ray.direction;
        if (pass.blend < 1.0 && !is_in_edited_beam(middle, 0.1 * distance))
            air = pass.camera_moves != 0u ? history_at(middle) : texelFetch(previous, texel, 0);
        if (blend > 0.0 || air.a == 0.0) {
            vec4 found = imageLoad(samples, texel / 2);
            air = mix(air, found.a > 0.0 ? found : nearer, air.a > 0.0 ? blend : 1.0);
        }
        imageStore(accumulated, texel, vec4(round_to_half(air.rgb), air.a));
        nearer = air;
    }
}
