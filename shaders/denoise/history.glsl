// Finding a texel's past.

#include "common/signal.glsl"

layout(binding = 21, rgba32ui) uniform readonly uimage2D previous;

// Where the content of a texel lay in `previous`, given how many texels it has moved since.
vec2 history_place(ivec2 texel, ivec2 size, vec2 moved) {
    // At an edge, jitter swaps a pixel's surface. The nudge picks the four taps on the side where
    // that surface has its history.
    return (vec2(texel) + 0.5 + moved) * vec2(imageSize(previous)) / vec2(size) - 0.5
        + 2e-3 * sign(frame.jitter);
}

// The bilinear mean of the taps that lie on the same surface; `frames` is 0 if none does.
Signal history_at(vec2 place, Signal now) {
    ivec2 corner = ivec2(floor(place));
    Signal sum = NO_SIGNAL;
    float total = 0.0;
    [[unroll]] for (int index = 0; index < 4; index++) {
        ivec2 texel = corner + ivec2(index & 1, index >> 1);
        Signal tap =
            unpack_signal(imageLoad(previous, clamp(texel, ivec2(0), imageSize(previous) - 1)));
        vec2 nearness = 1.0 - abs(place - vec2(texel));
        float weight = inside(texel, imageSize(previous)) && same_surface(now, tap)
            ? nearness.x * nearness.y + 1e-5
            : 0.0;
        sum.light += weight * tap.light;
        sum.extra += weight * tap.extra;
        sum.deviation += weight * tap.deviation;
        sum.frames += weight * tap.frames;
        total += weight;
    }
    float scale = 1.0 / max(total, 1e-9);
    return Signal(
        sum.light * scale, sum.extra * scale, sum.deviation * scale, now.plane, now.tolerance,
        sum.frames * scale);
}
