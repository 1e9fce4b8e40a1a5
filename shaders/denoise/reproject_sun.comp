// Carries the sun's visibility over from the frame before, and picks the pixels that get a ray:
// all where a shadow has an edge or history is short, and a thin lattice of the rest.

#define KIND SIGNAL_SUN
#define SIGNAL_FORMAT rg32ui
#include "sampling/ray_list_write.glsl"
#include "common/tiles_read.glsl"
#include "denoise/history.glsl"
#include "light/daylight.glsl"
#include "light/moving_shadows.glsl"
#include "sampling/lattice.glsl"

layout(binding = 20, rg32ui) uniform writeonly uimage2D carried;
layout(binding = 22) table uint moving_shadows;

// Fewer samples may agree by chance.
const float TRUSTED_FRAMES = 1.5;
// Light this close to none or all lies outside any penumbra.
const float SETTLED = 0.02;
// From this coarseness on, the shadow of a block can hide between pixels.
const uint COARSE = 5u;

bool may_be_in_moving_shadow(ivec2 pixel, Guide guide) {
    if (pass.has_moving_shadows == 0u) return false;
    // The depth of such a pixel does not tell its place, and its point is dear to read.
    if (has(guide, GUIDE_POINT)) return true;
    Ray view = primary_ray(pixel);
    vec3 position = view.origin + load_depth(pixel) * view.direction;
    uint bit = shadow_bit(ivec2(floor(in_shadow_cells(position))));
    return (moving_shadows(bit / 32u) >> bit % 32u & 1u) != 0u;
}

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size) || !tile_has_signal(pixel, TILE_SURFACE)) return;
    Guide guide = load_guide(pixel);
    Signal signal = NO_SIGNAL;
    // A face that the sun cannot light needs no filtering either.
    if (guide.surface != NO_SURFACE && has(guide, GUIDE_FACES_SUN)
        && max3(daylight.irradiance) > 0.0) {
        float longest, spread;
        signal = carried_history(pixel, guide, longest, spread);
        // Any tap of another shade wakes the pixel, so that an edge finds rays ahead of it.
        bool is_settled = spread < SETTLED
            && (max3(signal.light) < SETTLED || max3(1.0 - signal.light) < SETTLED);
        bool is_known = is_settled && signal.frames > TRUSTED_FRAMES && longest > pass.disturbed
            && guide.coarseness < COARSE;
        // While the sun moves, a penumbra is not what it was.
        shorten(signal, is_settled ? longest : min(longest, 1.0 / max(pass.rejection, 1e-6)));

        bool is_dense = has(guide, GUIDE_RIPPLES) || may_be_in_moving_shadow(pixel, guide);
        if (pass.least_rate >= 1.0 || !is_known || is_on_lattice(pixel, is_dense ? 2 : 4)) {
            request_ray(frame.size);
        } else {
            // Settled sunlight is known, and counts as a sample.
            accumulate(signal, round(signal.light), 1.0);
        }
    }
    imageStore(carried, pixel, pack_signal(KIND, signal, pixel));
}
