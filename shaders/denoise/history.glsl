// Finding a texel's past. The including file names its signal as `KIND` and `SIGNAL_FORMAT`.

#include "denoise/accumulate.glsl"
#include "gbuffer/read.glsl"

layout(push_constant) uniform ReprojectConstants {
    int stride;
    // Frames of history to keep: at rest, in motion, behind waves, on a moving instance, and after
    // a disturbance. At rest, 0 means that there is none.
    float at_rest;
    float in_motion;
    float rippling;
    float moving;
    float disturbed;
    // From 0 to 1: how much the host expects history to be wrong.
    float rejection;
    // The share of frames in which even a settled texel is traced.
    float least_rate;
    uint has_moving_shadows;
} pass;
layout(binding = 21, SIGNAL_FORMAT) uniform readonly uimage2D previous;

// The bilinear mean of the taps that lie on the same surface; `frames` is 0 if none does. `motion`
// is in pixels. `spread` is how far the light of those taps lies apart.
Signal history_at(ivec2 texel, vec2 motion, Signal now, out float spread) {
    ivec2 size = strided(frame.previous_size, pass.stride);
    // At an edge, jitter swaps a pixel's surface. The nudge picks the four taps on the side where
    // that surface has its history.
    vec2 place = (vec2(texel) + 0.5 + motion / float(pass.stride)) * vec2(frame.previous_size)
            / vec2(frame.size)
        - 0.5 + 2e-3 * sign(frame.jitter - frame.previous_jitter);
    ivec2 corner = ivec2(floor(place));
    float total = 0.0;
    vec2 range = vec2(MAX_RADIANCE, 0.0);
    spread = 0.0;
    if (pass.at_rest == 0.0) return now;
    [[unroll]] for (int index = 0; index < 4; index++) {
        ivec2 near = corner + ivec2(index & 1, index >> 1);
        Signal tap = unpack_signal(KIND, imageLoad(previous, clamp(near, ivec2(0), size - 1)));
        vec2 nearness = 1.0 - abs(place - vec2(near));
        bool counts = inside(near, size) && same_surface(now, tap);
        float weight = counts ? nearness.x * nearness.y + 1e-5 : 0.0;
        now.light += weight * tap.light;
        now.occlusion += weight * tap.occlusion;
        now.lean += weight * tap.lean;
        now.deviation += weight * tap.deviation;
        now.frames += weight * tap.frames;
        now.disturbance = max(now.disturbance, counts ? tap.disturbance : 0u);
        now.is_hard = now.is_hard || counts && tap.is_hard;
        float level = luminance(tap.light);
        range = counts ? vec2(min(range.x, level), max(range.y, level)) : range;
        total += weight;
    }
    float scale = 1.0 / max(total, 1e-9);
    now.light *= scale;
    now.occlusion *= scale;
    now.lean *= scale;
    now.deviation *= scale;
    now.frames *= scale;
    spread = max(range.y - range.x, 0.0);
    return now;
}

// Resampling blurs a little each frame, so moving history is kept short.
float longest_history(Guide guide) {
    float longest = mix(
        pass.at_rest, pass.in_motion, saturate(4.0 * length(guide.motion) / float(pass.stride)));
    if (has(guide, GUIDE_RIPPLES)) longest = min(longest, pass.rippling);
    return has(guide, GUIDE_MOVING) ? min(longest, pass.moving) : longest;
}

// History as this frame's ray will find it.
Signal carried_history(ivec2 texel, Guide guide, out float longest, out float spread) {
    Signal signal = empty_signal(guide.surface, surface_tolerance(guide.coarseness, pass.stride));
    signal = history_at(texel, guide.motion, signal, spread);
    longest = longest_history(guide);
    if (signal.disturbance > 0u) {
        signal.disturbance--;
        longest = min(longest, pass.disturbed);
    }
    return signal;
}
