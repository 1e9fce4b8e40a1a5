// Temporal anti-aliasing and upscaling. Jitter is uniform over a pixel and samples are averaged in
// linear light, so a still view converges to the reference's box filter. Alpha holds the weight of
// the history, negated where the pixel was animated.

#include "common/compute.glsl"
#include "common/frame.glsl"
#include "common/packing.glsl"
#include "sampling/lattice.glsl"

layout(push_constant) uniform TaaConstants {
    // The longest history in each case, in frames.
    float frames_at_rest;
    float frames_in_motion;
    float frames_of_clouds;
    float frames_if_animated;
    // 1 clamps history to the neighbourhood even where nothing moves.
    float rejection;
    uint camera_moves;
    uint anything_moves;
} pass;
layout(binding = 20) uniform sampler2D radiance;
layout(binding = 21) uniform sampler2D previous;
layout(binding = 22, rgba16f) uniform writeonly image2D resolved;
layout(binding = 23, r32ui) uniform readonly uimage2D motions;

// Sharpens Catmull-Rom's negative lobes, against the blur that repeated resampling adds.
const float EXTRA_LOBE = 0.06;
// In motion too few samples are averaged to cancel the jitter, so this share of it is undone along
// the local gradient.
const float DEJITTER = 0.7;
// A cloud's pixel is marched in one frame of four, which gets this weight. The other three share 1.
const float MARCHED_WEIGHT = 3.0;

// Dilates the motion vectors: at an edge the longer one wins, which is that of the nearer side.
Motion dilated_motion(ivec2 pixel, Motion motion) {
    [[unroll]] for (int corner = 0; corner < 4; corner++) {
        ivec2 beside =
            clamp(pixel + 2 * ivec2(corner & 1, corner >> 1) - 1, ivec2(0), frame.size - 1);
        Motion near = unpack_motion(imageLoad(motions, beside).x);
        motion.animated = motion.animated || near.animated;
        if (distance(near.pixels, motion.pixels) > 0.1
            && length(near.pixels) > length(motion.pixels)) {
            motion.pixels = near.pixels;
        }
    }
    return motion;
}

// A bicubic filter from five bilinear taps; its corners are too small to matter. Bilinear history
// would blur a little more in each frame.
vec3 sharp_history(vec2 place) {
    vec2 size = vec2(textureSize(previous, 0));
    vec2 centre = floor(place - 0.5) + 0.5;
    vec2 f = place - centre;
    vec2 before = -f * (1.0 - f) * (0.5 * (1.0 - f) + EXTRA_LOBE);
    vec2 after = -f * (1.0 - f) * (0.5 * f + EXTRA_LOBE);
    vec2 middle = 1.0 - before - after;
    vec2 between = (centre + (f + before - 2.0 * after) / middle) / size;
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

// This frame's samples around a pixel.
struct Neighbourhood {
    vec3 low;
    vec3 high;
    mat2x3 gradient;
};

Neighbourhood gather_neighbourhood(ivec2 source, vec3 now) {
    Neighbourhood around = Neighbourhood(now, now, mat2x3(0.0));
    [[unroll]] for (int index = 0; index < 9; index++) {
        if (index == 4) continue;
        ivec2 offset = ivec2(index % 3, index / 3) - 1;
        vec3 tap = texelFetch(radiance, clamp(source + offset, ivec2(0), frame.size - 1), 0).rgb;
        around.low = min(around.low, tap);
        around.high = max(around.high, tap);
        if (offset.y == 0) around.gradient[0] += 0.5 * float(offset.x) * tap;
        if (offset.x == 0) around.gradient[1] += 0.5 * float(offset.y) * tap;
    }
    return around;
}

void main() {
    ivec2 pixel = invocation();
    ivec2 size = imageSize(resolved);
    if (!inside(pixel, size)) return;
    vec2 scale = vec2(frame.size) / vec2(size);
    vec2 place = (vec2(pixel) + 0.5) * scale - frame.jitter;
    bool upscales = size != frame.size;
    ivec2 source = upscales ? clamp(ivec2(place), ivec2(0), frame.size - 1) : pixel;
    vec3 now = texelFetch(radiance, source, 0).rgb;

    uint bits = imageLoad(motions, source).x;
    bool is_cloud = (bits & MOTION_OF_CLOUD) != 0u;
    Motion motion = unpack_motion(bits);
    if (pass.anything_moves != 0u) motion = dilated_motion(source, motion);
    vec2 moved = motion.pixels / scale;
    vec2 from = vec2(pixel) + 0.5 + moved;
    float movement = max(saturate(8.0 * length(moved)), float(motion.animated));
    vec4 history = vec4(0.0);
    if (inside(ivec2(floor(from)), size) && textureSize(previous, 0) == size) {
        history = texelFetch(previous, ivec2(from), 0);
        if (movement > 0.01) history.rgb = sharp_history(from);
    }
    // The pixel was animated in the previous frame, so its history may still show a moving thing.
    if (history.a < 0.0) movement = 1.0;
    bool is_unsteady = motion.animated || history.a < 0.0;

    // When upscaling, a sample's weight falls with its distance from this pixel's centre.
    float weight = 1.0;
    if (upscales) {
        vec2 miss = (place - vec2(source) - 0.5) / scale;
        float nearness = exp2(-5.0 * dot(miss, miss));
        // An unsteady pixel cannot wait for a near sample, so it takes the mean of those around.
        float fill = is_unsteady ? 1.0 : 0.15 * scale.x * scale.y;
        weight = nearness + fill;
        float sharpness = is_unsteady ? 0.0 : nearness / weight;
        now = mix(sample_bilinear(radiance, place, frame.size).rgb, now, sharpness);
    }
    if (is_cloud)
        weight *= is_on_lattice(source, 2) ? MARCHED_WEIGHT : (4.0 - MARCHED_WEIGHT) / 3.0;

    // A still view is never clamped, or sub-pixel detail that only some samples hit would flicker.
    float rejection = max(max(movement, pass.rejection), float(pass.camera_moves));
    if (rejection > 0.01) {
        Neighbourhood around = gather_neighbourhood(source, now);
        if (!upscales && !is_cloud) {
            now = clamp(
                now - DEJITTER * movement * (around.gradient * frame.jitter), around.low,
                around.high);
        }
        // A march may miss a small cloud, so a cloud's history gets a wider box. In motion only
        // clouds reach this weight.
        if (is_cloud && history.a > pass.frames_in_motion + 1.5 && pass.rejection == 0.0) {
            around.low *= 0.8;
            around.high *= 2.0;
        }
        // When upscaling, the neighbourhood covers more than nine pixels, and would admit ghosts.
        if (is_unsteady && upscales) {
            around.low = mix(now, around.low, scale.x);
            around.high = mix(now, around.high, scale.x);
        }
        history.rgb = mix(history.rgb, clamp(history.rgb, around.low, around.high), rejection);
    }

    float frames_in_motion = is_unsteady ? pass.frames_if_animated
        : is_cloud                       ? pass.frames_of_clouds
                                         : pass.frames_in_motion;
    float max_frames = mix(pass.frames_at_rest, frames_in_motion, movement);
    // When upscaling, each frame adds less weight to a pixel, so the limit is lower too.
    float history_weight = min(abs(history.a), max_frames * mix(scale.x * scale.y, 1.0, 0.3));
    vec3 mean = sanitize(mix(history.rgb, now, weight / (history_weight + weight)));
    float total = history_weight + weight;
    imageStore(resolved, pixel, vec4(round_to_half(mean), motion.animated ? -total : total));
}
