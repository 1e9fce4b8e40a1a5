// Reprojection of a signal's history. The including file defines `KIND` and `SIGNAL_FORMAT`, and
// `FOLLOWS_CHANGES` if `denoise/change.glsl` measures that signal.

#include "denoise/accumulate.glsl"
#include "denoise/change.glsl"
#include "gbuffer/read.glsl"

layout(push_constant) uniform ReprojectConstants {
    int stride;
    // The longest history in each case, in frames. `frames_at_rest` is 0 if there is no history.
    float frames_at_rest;
    float frames_in_motion;
    float frames_behind_waves;
    float frames_on_instances;
    float frames_if_reactive;
    // From 0 to 1: how strongly the host expects the light to have changed.
    float rejection;
    // The share of frames in which even a converged texel gets a ray.
    float min_ray_rate;
    uint has_moving_shadows;
    // 1 if `denoise/change.glsl` has been measured in this frame.
    uint has_changes;
} pass;
layout(binding = 21, SIGNAL_FORMAT) uniform readonly uimage2D previous;

// A bilinear sample of the history, from those taps that lie on the surface of `now`; `frames` is 0
// if none does. `motion` is in pixels. `spread` is the range of the taps' luminance.
Signal sample_history(ivec2 texel, vec2 motion, Signal now, out float spread) {
    ivec2 size = strided(frame.previous_size, pass.stride);
    // At an edge, jitter moves a pixel from one surface to the other. The tiny offset selects the
    // four taps on the side where the new surface has its history.
    vec2 place = (vec2(texel) + 0.5 + motion / float(pass.stride)) * vec2(frame.previous_size)
            / vec2(frame.size)
        - 0.5 + 2e-3 * sign(frame.jitter - frame.previous_jitter);
    ivec2 corner = ivec2(floor(place));
    float total = 0.0;
    vec2 range = vec2(MAX_RADIANCE, 0.0);
    spread = 0.0;
    if (pass.frames_at_rest == 0.0) return now;
    [[unroll]] for (int index = 0; index < 4; index++) {
        ivec2 near = corner + ivec2(index & 1, index >> 1);
        Signal tap = unpack_signal(KIND, imageLoad(previous, clamp(near, ivec2(0), size - 1)));
        vec2 nearness = 1.0 - abs(place - vec2(near));
        bool counts = inside(near, size) && same_surface(now, tap);
        float weight = counts ? nearness.x * nearness.y + 1e-5 : 0.0;
        now.light += weight * tap.light;
        now.occlusion += weight * tap.occlusion;
        now.light_slope += weight * tap.light_slope;
        now.deviation += weight * tap.deviation;
        now.frames += weight * tap.frames;
        now.reactive_frames = max(now.reactive_frames, counts ? tap.reactive_frames : 0u);
        now.is_hard = now.is_hard || counts && tap.is_hard;
        float level = luminance(tap.light);
        range = counts ? vec2(min(range.x, level), max(range.y, level)) : range;
        total += weight;
    }
    float scale = 1.0 / max(total, 1e-9);
    now.light *= scale;
    now.occlusion *= scale;
    now.light_slope *= scale;
    now.deviation *= scale;
    now.frames *= scale;
    spread = max(range.y - range.x, 0.0);
    return now;
}

// Bilinear resampling blurs a little in each frame, so history is kept short under motion.
float max_history_length(Guide guide) {
    float max_frames = mix(
        pass.frames_at_rest, pass.frames_in_motion,
        saturate(4.0 * length(guide.motion) / float(pass.stride)));
    if (has(guide, GUIDE_RIPPLES)) max_frames = min(max_frames, pass.frames_behind_waves);
    return has(guide, GUIDE_MOVING) ? min(max_frames, pass.frames_on_instances) : max_frames;
}

// The history of a texel, and the most frames of it that may be kept.
Signal reproject_history(ivec2 texel, Guide guide, out float max_frames, out float spread) {
    Signal signal = empty_signal(guide.surface, surface_tolerance(guide.coarseness, pass.stride));
    signal = sample_history(texel, guide.motion, signal, spread);
    max_frames = max_history_length(guide);
    if (signal.reactive_frames > 0u) {
        signal.reactive_frames--;
        max_frames = min(max_frames, pass.frames_if_reactive);
    }
#ifdef FOLLOWS_CHANGES
    if (pass.has_changes != 0u) {
        Change change = change_at(texel * pass.stride, guide.motion);
        float rate =
            KIND == SIGNAL_LAMPS ? change.of_lamps / MAX_LAMP_LAG : change.indirect / MAX_LAG;
        react_to_change(signal, change.of_geometry ? COMPLETE_CHANGE : rate);
    }
#endif
    return signal;
}
