// Temporal anti-aliasing and upscaling. Jitter is uniform over a pixel and samples are averaged in
// linear light, so a still view converges to the reference's box filter. Alpha holds the weight of
// the history.

#include "common/compute.glsl"
#include "common/frame.glsl"
#include "common/gbuffer_read.glsl"

layout(push_constant) uniform TaaConstants {
    // Frames of history to keep.
    float at_rest;
    float in_motion;
    // 1 holds history to this frame's neighbours even where nothing moves.
    float suspicion;
    uint camera_moves;
} pass;
layout(binding = 20) uniform sampler2D radiance;
layout(binding = 21) uniform sampler2D previous;
layout(binding = 22, rgba16f) uniform writeonly image2D resolved;

// A Catmull-Rom filter from five bilinear taps; its corners are too small to matter. Bilinear
// history would blur a little more in each frame.
vec4 sharp_history(vec2 place) {
    vec2 size = vec2(textureSize(previous, 0));
    vec2 centre = floor(place - 0.5) + 0.5;
    vec2 f = place - centre;
    vec2 before = f * (-0.5 + f * (1.0 - 0.5 * f));
    vec2 after = f * f * (-0.5 + 0.5 * f);
    vec2 middle = 1.0 - before - after;
    vec2 between = (centre + f * (0.5 + f * (2.0 - 1.5 * f)) / middle) / size;
    vec2 low = (centre - 1.0) / size;
    vec2 high = (centre + 2.0) / size;
    vec4 core = textureLod(previous, between, 0.0);
    vec3 sum = middle.x * middle.y * core.rgb
        + before.x * middle.y * textureLod(previous, vec2(low.x, between.y), 0.0).rgb
        + after.x * middle.y * textureLod(previous, vec2(high.x, between.y), 0.0).rgb
        + middle.x * before.y * textureLod(previous, vec2(between.x, low.y), 0.0).rgb
        + middle.x * after.y * textureLod(previous, vec2(between.x, high.y), 0.0).rgb;
    return vec4(max(sum / (middle.x + middle.y - middle.x * middle.y), 0.0), core.a);
}

vec3 held_to_neighbours(vec3 history, vec3 now, ivec2 source) {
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
        now = mix(textureLod(radiance, place / vec2(frame.size), 0.0).rgb, now, nearness / weight);
    }

    Motion motion = pass.camera_moves != 0u ? foremost_motion(source) : load_motion(source);
    vec2 moved = motion.pixels / scale;
    vec2 from = vec2(pixel) + 0.5 + moved;
    float unrest = max(saturate(8.0 * length(moved)), float(motion.animated));
    vec4 history = vec4(0.0);
    if (inside(ivec2(floor(from)), size) && textureSize(previous, 0) == size) {
        history = unrest > 0.01 ? sharp_history(from) : texelFetch(previous, pixel, 0);
    }
    // A still view is never clamped: detail that jitter shows only now and then would flicker.
    float suspicion = max(max(unrest, pass.suspicion), float(pass.camera_moves));
    if (suspicion > 0.01) {
        history.rgb = mix(history.rgb, held_to_neighbours(history.rgb, now, source), suspicion);
    }

    float kept = min(
        history.a, mix(pass.at_rest, pass.in_motion, unrest) * mix(scale.x * scale.y, 1.0, 0.3));
    imageStore(
        resolved, pixel,
        vec4(
            nearest_half(storable(mix(history.rgb, now, weight / (kept + weight)))),
            kept + weight));
}
