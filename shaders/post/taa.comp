// Temporal anti-aliasing and upscaling. Jitter is uniform over a pixel and samples are averaged in
// linear light, so a still view converges to the reference's box filter. Alpha holds the weight of
// the history, negated where the pixel was animated.

#include "common/compute.glsl"
#include "common/frame.glsl"
#include "common/packing.glsl"

layout(push_constant) uniform TaaConstants {
    // Frames of history to keep.
    float at_rest;
    float in_motion;
    // 1 holds history to this frame's neighbours even where nothing moves.
    float rejection;
    uint camera_moves;
    uint anything_moves;
} pass;
layout(binding = 20) uniform sampler2D radiance;
layout(binding = 21) uniform sampler2D previous;
layout(binding = 22, rgba16f) uniform writeonly image2D resolved;
layout(binding = 23, r32ui) uniform readonly uimage2D motions;

Motion load_motion(ivec2 pixel) {
    return unpack_motion(imageLoad(motions, clamp(pixel, ivec2(0), frame.size - 1)).x);
}

// At an edge the pixel follows the nearer side, which is the one that moves more.
Motion foremost_motion(ivec2 pixel) {
    Motion motion = load_motion(pixel);
    [[unroll]] for (int corner = 0; corner < 4; corner++) {
        Motion near = load_motion(pixel + 2 * ivec2(corner & 1, corner >> 1) - 1);
        motion.animated = motion.animated || near.animated;
        if (distance(near.pixels, motion.pixels) > 0.25 && length(near.pixels) > length(motion.pixels)) {
            motion.pixels = near.pixels;
        }
    }
    return motion;
}

// A Catmull-Rom filter from five bilinear taps; its corners are too small to matter. Bilinear
// history would blur a little more in each frame.
vec3 sharp_history(vec2 place) {
    vec2 size = vec2(textureSize(previous, 0));
    vec2 centre = floor(place - 0.5) + 0.5;
    vec2 f = place - centre;
    vec2 before = f * (-0.5 + f * (1.0 - 0.5 * f));
    vec2 after = f * f * (-0.5 + 0.5 * f);
    vec2 middle = 1.0 - before - after;
    vec2 between = (centre + f * (0.5 + f * (2.0 - 1.5 * f)) / middle) / size;
    vec2 low = (centre - 1.0) / size;
    vec2 high = (centre + 2.0) / size;
    vec3 core = textureLod(previous, between, 0.0).rgb;
    vec3 sum = middle.x * middle.y * core
        + before.x * middle.y * textureLod(previous, vec2(low.x, between.y), 0.0).rgb
        + after.x * middle.y * textureLod(previous, vec2(high.x, between.y), 0.0).rgb
        + middle.x * before.y * textureLod(previous, vec2(between.x, low.y), 0.0).rgb
        + middle.x * after.y * textureLod(previous, vec2(between.x, high.y), 0.0).rgb;
    return max(sum / (middle.x + middle.y - middle.x * middle.y), 0.0);
}

vec3 clamped_to_neighbours(vec3 history, vec3 now, ivec2 source) {
    vec3 low = now;
    vec3 high = now;
    [[unroll]] for (int index = 0; index < 9; index++) {
        if (index == 4) continue;
        vec3 tap = texelFetch(
                       radiance,
                       clamp(source + ivec2(index % 3, index / 3) - 1, ivec2(0), frame.size - 1), 0)
                       .rgb;
        low = min(low, tap);
        high = max(high, tap);
    }
    return clamp(history, low, high);
}

void main() {
    ivec2 pixel = invocation();
    ivec2 size = imageSize(resolved);
    if (!inside(pixel, size)) return;
    vec2 scale = vec2(frame.size) / vec2(size);
    vec2 place = (vec2(pixel) + 0.5) * scale - frame.jitter;
    ivec2 source = size == frame.size ? pixel : clamp(ivec2(place), ivec2(0), frame.size - 1);
    vec3 now = texelFetch(radiance, source, 0).rgb;

    // When upscaling, a sample counts by how near it fell to this pixel.
    float weight = 1.0;
    if (size != frame.size) {
        vec2 miss = (place - vec2(source) - 0.5) / scale;
        float nearness = exp2(-5.0 * dot(miss, miss));
        float fill = 0.15 * scale.x * scale.y;
        weight = nearness + fill;
        now = mix(sample_drawn(radiance, place, frame.size).rgb, now, nearness / weight);
    }

    Motion motion = pass.anything_moves != 0u ? foremost_motion(source) : load_motion(source);
    vec2 moved = motion.pixels / scale;
    vec2 from = vec2(pixel) + 0.5 + moved;
    float movement = max(saturate(8.0 * length(moved)), float(motion.animated));
    vec4 history = vec4(0.0);
    if (inside(ivec2(floor(from)), size) && textureSize(previous, 0) == size) {
        history = texelFetch(previous, ivec2(from), 0);
        if (movement > 0.01) history.rgb = sharp_history(from);
    }
    // What a moving thing has just uncovered holds its picture still.
    if (history.a < 0.0) movement = 1.0;
    // A still view is never clamped: detail that jitter shows only now and then would flicker.
    float rejection = max(max(movement, pass.rejection), float(pass.camera_moves));
    if (rejection > 0.01) {
        history.rgb = mix(history.rgb, clamped_to_neighbours(history.rgb, now, source), rejection);
    }

    float kept = min(
        abs(history.a), mix(pass.at_rest, pass.in_motion, movement) * mix(scale.x * scale.y, 1.0, 0.3));
    imageStore(
        resolved, pixel,
        vec4(
            nearest_half(storable(mix(history.rgb, now, weight / (kept + weight)))),
            motion.animated ? -kept - weight : kept + weight));
}
