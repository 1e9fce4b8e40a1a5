// Blends each pixel with what its surface showed in earlier frames, and keeps the running
// deviation of its samples.

#include "common/compute.glsl"
#include "common/gbuffer_read.glsl"
#include "denoise/history.glsl"

// A reflection has edges that its plane does not show, and its roughness in `extra.x`.
layout(constant_id = 20) const bool REFLECTS = false;
layout(push_constant) uniform ReprojectConstants {
    int stride;
    // Frames of history to keep: at rest, in motion, and where the pixel is animated.
    float at_rest;
    float in_motion;
    float animated;
    // 1 holds history to what this frame's neighbours show; 0 trusts it.
    float suspicion;
    // Frames to keep where the neighbours cannot tell.
    float unvouched;
} pass;
layout(binding = 20, rgba32ui) uniform readonly uimage2D noisy;
layout(binding = 22, rgba32ui) uniform writeonly uimage2D accumulated;

// Pulls history into the range of this frame's neighbours, and shortens it by how far off it was.
void hold_to_neighbours(inout Signal history, Signal now, ivec2 texel, float suspicion) {
    vec3 low = now.light;
    vec3 high = now.light;
    [[unroll]] for (int index = 0; index < 9; index++) {
        if (index == 4) continue;
        ivec2 near = clamp(texel + ivec2(index % 3, index / 3) - 1, ivec2(0), imageSize(noisy) - 1);
        Signal tap = unpack_signal(imageLoad(noisy, near));
        if (!same_surface(now, tap)) continue;
        low = min(low, tap.light);
        high = max(high, tap.light);
    }
    vec3 held = mix(history.light, clamp(history.light, low, high), suspicion);
    float error = max3(abs(held - history.light)) / (max3(max(held, history.light)) + 1e-6);
    history.light = held;
    history.frames *= saturate(1.0 - error);
    // Where the neighbours differ, as on a shadow's new edge, they cannot vouch for the history.
    if (high != low) history.frames = min(history.frames, pass.unvouched);
}

void main() {
    ivec2 texel = invocation();
    if (!inside(texel, imageSize(noisy))) return;
    Signal now = unpack_signal(imageLoad(noisy, texel));
    if (now.plane != NO_PLANE) {
        Motion motion = REFLECTS ? foremost_motion(texel) : load_motion(texel * pass.stride);
        vec2 moved = motion.pixels / float(pass.stride);
        Signal history = history_at(history_place(texel, imageSize(noisy), moved), now);
        float suspicion =
            max(pass.suspicion, motion.animated && pass.animated < pass.in_motion ? 1.0 : 0.0);
        if (suspicion > 0.0 && history.frames > 0.0) {
            hold_to_neighbours(history, now, texel, suspicion);
        }

        // Resampling blurs a little each frame, so moving history is kept short.
        float in_motion =
            REFLECTS ? pass.in_motion * saturate(0.08 + 8.0 * square(now.extra.x)) : pass.in_motion;
        float longest = mix(pass.at_rest, in_motion, saturate(4.0 * length(moved)));
        float frames = min(history.frames, motion.animated ? min(longest, pass.animated) : longest);
        // Without a new sample, history still ages as fast as a full one would push it out.
        if (now.frames == 0.0) frames *= longest / (longest + 1.0);
        if (frames == 0.0) now.frames = 1.0;
        float share = now.frames / (frames + now.frames);
        float surprise = luminance(now.light - history.light);
        now.deviation =
            sqrt(saturate(1.0 - share) * (square(history.deviation) + share * surprise * surprise));
        now.light = nearest_half(storable(mix(history.light, now.light, share)));
        now.extra = nearest_half(vec3(mix(history.extra, now.extra, share), 0.0)).xy;
        now.frames += frames;
    }
    imageStore(accumulated, texel, pack_signal(now));
}
