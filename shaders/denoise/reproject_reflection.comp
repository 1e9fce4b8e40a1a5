// Fills in the reflections that got no ray, blends all with their history, and estimates their
// variance. Unlike the other signals this runs after the rays, because their hit distance gives the
// motion of the reflected image.

#define KIND SIGNAL_REFLECTION
#define SIGNAL_FORMAT rg32ui
#include "common/compute.glsl"
#include "common/tiles_read.glsl"
#include "denoise/history.glsl"
#include "sampling/lattice.glsl"

layout(binding = 20, rg32ui) uniform writeonly uimage2D reprojected;
layout(binding = 22, rg32ui) uniform readonly uimage2D noisy;
layout(binding = 23, r32ui) uniform readonly uimage2D traced_motions;
layout(binding = 24, r32ui) uniform writeonly uimage2D reflection_motions;

// The weight of the neighbours' mean against a pixel's own ray, once the pixel has history.
const float FILL_IN_WEIGHT = 0.2;

// A shorter history takes its variance from the neighbours.
const float YOUNG_FRAMES = 4.0;
// A longer history skips the widest iteration of the filter.
const float SETTLED_FRAMES = 14.0;

// This frame's samples around a pixel.
struct Neighbourhood {
    vec3 low;
    vec3 high;
    vec3 mean;
    float deviation;
    uint blur;
    Motion motion;
};

Neighbourhood gather_neighbourhood(ivec2 pixel, Signal now) {
    bool is_traced = now.frames > 0.0;
    Neighbourhood around = Neighbourhood(
        vec3(MAX_RADIANCE), vec3(0.0), vec3(0.0), 0.0, now.blur, Motion(vec2(0.0), false));
    // Taps are spaced so that they include the 2x2 lattice, whose pixels always get a ray.
    ivec2 steps = 2 - lattice_offset(pixel, 2);
    vec4 sum = vec4(0.0);
    vec3 moments = vec3(0.0);
    [[unroll]] for (int index = 0; index < 9; index++) {
        ivec2 offset = (ivec2(index % 3, index / 3) - 1) * steps;
        ivec2 near = clamp(pixel + offset, ivec2(0), frame.size - 1);
        Signal tap = index == 4 ? now : unpack_signal(KIND, imageLoad(noisy, near));
        if (tap.frames == 0.0 || !same_surface(now, tap)) continue;
        around.low = min(around.low, tap.light);
        around.high = max(around.high, tap.light);
        moments += vec3(1.0, luminance(tap.light), square(luminance(tap.light)));
        if (max(abs(offset.x), abs(offset.y)) > 1) continue;
        // Karis's weighting, so that a glint does not spread into the pixels that are filled in.
        float weight = 1.0 / (1.0 + luminance(tap.light));
        sum += weight * vec4(tap.light, 1.0);
        around.blur = is_traced ? now.blur : tap.blur;
    }
    around.deviation = deviation_of(moments);
    around.mean = sum.rgb / max(sum.w, 1e-9);

    // Dilates the motion vectors: at an edge the longer one wins, which is that of the nearer side.
    ivec2 first = pixel - lattice_offset(pixel, 2);
    around.motion = unpack_motion(imageLoad(traced_motions, is_traced ? pixel : first).x);
    [[unroll]] for (int corner = 0; corner < 4; corner++) {
        ivec2 near = clamp(
            pixel + (2 * ivec2(corner & 1, corner >> 1) - 1) * steps, ivec2(0), frame.size - 1);
        if (unpack_signal(KIND, imageLoad(noisy, near)).frames == 0.0) continue;
        Motion other = unpack_motion(imageLoad(traced_motions, near).x);
        around.motion.animated = around.motion.animated || other.animated;
        if (distance(other.pixels, around.motion.pixels) > 0.25
            && length(other.pixels) > length(around.motion.pixels)) {
            around.motion.pixels = other.pixels;
        }
    }
    return around;
}

// Neighbourhood clamping. History also loses length in proportion to how far it was moved.
// Returns that share.
float clamp_history(inout Signal history, Neighbourhood around, float rejection) {
    vec3 clamped = mix(history.light, clamp(history.light, around.low, around.high), rejection);
    float error = max3(abs(clamped - history.light)) / (max3(max(clamped, history.light)) + 1e-6);
    history.light = clamped;
    set_history_length(history, history.frames * saturate(1.0 - error));
    return error;
}

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size) || !tile_has_signal(pixel, TILE_GLOSS)) return;
    Signal now = unpack_signal(KIND, imageLoad(noisy, pixel));
    Signal signal = NO_SIGNAL;
    if (now.surface != NO_SURFACE) {
        Neighbourhood around = gather_neighbourhood(pixel, now);
        float spread;
        signal = sample_history(
            pixel, around.motion.pixels, empty_signal(now.surface, now.tolerance), spread);
        signal.blur = around.blur;
        float rejection = max(pass.rejection, float(around.motion.animated));
        if (rejection > 0.0 && signal.frames > 0.0) {
            // No path is replayed through a mirror, so this is how a change in one is noticed.
            float moved = clamp_history(signal, around, rejection);
            if (pass.has_changes != 0u && moved > MAX_LAG) around.motion.animated = true;
        }

        // The motion of a reflection is approximate. A rough one hides the error, so it keeps more
        // frames.
        float frames_in_motion = pass.frames_in_motion * vec4(0.1, 0.35, 0.8, 1.0)[around.blur];
        float max_frames =
            mix(pass.frames_at_rest, frames_in_motion, saturate(4.0 * length(around.motion.pixels)));
        // A sharp, animated reflection gets no history here. TAA averages it, and twice would blur
        // it.
        if (around.motion.animated) {
            max_frames = around.blur > 0u ? min(max_frames, pass.frames_if_reactive) : 0.0;
        }
        limit_history(signal, max_frames);
        bool is_traced = now.frames > 0.0;
        float weight = is_traced || signal.frames < 2.5 ? 1.0 : FILL_IN_WEIGHT;
        accumulate(signal, is_traced ? now.light : around.mean, weight);
        if (signal.frames < YOUNG_FRAMES) signal.deviation = around.deviation;
        if (signal.frames > SETTLED_FRAMES && signal.blur > 1u) signal.blur--;
        imageStore(reflection_motions, pixel, uvec4(pack_motion(around.motion)));
    }
    imageStore(reprojected, pixel, pack_signal(KIND, signal, pixel));
}
