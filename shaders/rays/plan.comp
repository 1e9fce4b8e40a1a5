// Picks the texels of a signal that get a ray in this frame, and fills in the others.
//
// The picks are packed together, so that the lanes of a ray pass are all busy or all idle.

#include "common/compute.glsl"
#include "denoise/history.glsl"
#include "light/sun.glsl"
#include "rays/plan_layout.glsl"
#include "rays/sparse.glsl"

layout(constant_id = 20) const bool FOR_SUN = false;
layout(push_constant) uniform PlanConstants {
    int stride;
    // The share of frames in which even a settled texel is traced; at 1, history is not read.
    float least_rate;
    // The relative error of its mean at which indirect light starts to count as settled.
    float settled_error;
} pass;
layout(binding = 20, rgba32ui) uniform writeonly uimage2D noisy;
layout(binding = 22) buffer PickCounts { uint tiles[]; } pick_counts;
layout(binding = 23, r32ui) uniform writeonly uimage2D picks;

// Fewer samples may agree by chance.
const float TRUSTED_FRAMES = 3.5;

// The share of frames in which a texel with this past needs a ray.
float ray_rate(Signal past) {
    if (past.frames < TRUSTED_FRAMES) return 1.0;
    // Only the edge of a shadow has anything to learn.
    if (FOR_SUN) return max3(past.light) < 0.01 || max3(1.0 - past.light) < 0.01 ? 0.0 : 1.0;
    return square(past.deviation / (pass.settled_error * luminance(past.light) + 1e-9))
        / past.frames;
}

// Turns come evenly, yet in step with neither the jitter nor the neighbours.
float turn(ivec2 texel) { return unit(hash(uvec3(texel, 0u)) + 2654435769u * frame.index); }

// Whether the texel needs a ray. If not, `signal` stands in for it.
bool needs_ray(ivec2 texel, out Signal signal) {
    signal = NO_SIGNAL;
    Point point = load_point(texel * pass.stride);
    if (point.plane == NO_PLANE) return false;
    // A face that the sun cannot light needs no filtering either.
    float facing = dot(point_normal(point), sun_direction_at(point.position));
    if (FOR_SUN && (facing <= 0.0 || max3(daylight.irradiance) <= 0.0)) return false;
    if (turn(texel) < pass.least_rate) return true;

    Motion motion = load_motion(texel * pass.stride);
    vec2 place = history_place(texel, imageSize(noisy), motion.pixels / float(pass.stride));
    signal = sparse_signal(point, pass.stride, vec3(0.0), vec2(0.0));
    // All four taps count alike, so that an edge wakes the texels that it moves towards.
    signal = history_at(floor(place) + 0.5, signal);
    float rate = FOR_SUN && motion.animated ? 1.0 : ray_rate(signal);
    // Settled sunlight is known, and counts as a sample. Indirect light just goes without one.
    signal.frames = float(FOR_SUN);
    signal.deviation = 0.0;
    return turn(texel) < rate;
}

void main() {
    ivec2 texel = invocation();
    if (!inside(texel, imageSize(noisy))) return;
    Signal signal;
    if (needs_ray(texel, signal)) {
        // With one address for the whole workgroup, a compiler can merge the atomics of its lanes.
        uint tile = plan_tile(ivec2(gl_WorkGroupID.xy * gl_WorkGroupSize.xy), imageSize(noisy));
        // The order of a list varies from run to run, but no texel's result depends on it.
        uint place = atomicAdd(pick_counts.tiles[tile], 1u);
        imageStore(picks, plan_entry(texel, place), uvec4(texel.x | texel.y << 16));
    } else {
        imageStore(noisy, texel, pack_signal(signal));
    }
}
