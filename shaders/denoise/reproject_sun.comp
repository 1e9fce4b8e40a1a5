// Reprojects the sun's visibility, and lists the pixels that get a shadow ray: all in penumbrae or
// with a short history, and a sparse lattice of the rest.

#define KIND SIGNAL_SUN
#define SIGNAL_FORMAT rg32ui
#include "sampling/ray_list_write.glsl"
#include "common/tiles_read.glsl"
#include "denoise/history.glsl"
#include "light/daylight.glsl"
#include "light/moving_shadows.glsl"
#include "sampling/lattice.glsl"

layout(binding = 20, rg32ui) uniform writeonly uimage2D reprojected;

// With fewer samples, agreement may be chance.
const float TRUSTED_FRAMES = 1.5;
// Visibility this close to 0 or 1 counts as outside any penumbra.
const float SETTLED = 0.02;
// From this coarseness on, the shadow of a block can fall between pixels, so all are traced.
const uint COARSE = 5u;

bool may_be_in_moving_shadow(ivec2 pixel, Guide guide) {
    if (pass.has_moving_shadows == 0u) return false;
    // Such a pixel's position would take another 16 bytes to read, so the answer is conservative.
    if (has(guide, GUIDE_POINT)) return true;
    Ray view = primary_ray(pixel);
    return is_under_moving_box(view.origin + load_depth(pixel) * view.direction);
}

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size) || !tile_has_signal(pixel, TILE_SURFACE)) return;
    Guide guide = load_guide(pixel);
    Signal signal = NO_SIGNAL;
    // A solid face that is turned away from the sun needs neither a ray nor a filter.
    if (guide.surface != NO_SURFACE && has(guide, GUIDE_FACES_SUN)
        && max3(daylight.irradiance) > 0.0) {
        float max_frames, spread;
        signal = reproject_history(pixel, guide, max_frames, spread);
        // One history tap of another shade is enough to trace, so a moving edge finds rays ahead of
        // it.
        bool is_settled = spread < SETTLED
            && (max3(signal.light) < SETTLED || max3(1.0 - signal.light) < SETTLED);
        bool is_known = is_settled && signal.frames > TRUSTED_FRAMES
            && max_frames > pass.frames_if_reactive && guide.coarseness < COARSE;
        // While the sun moves, the history of a penumbra is stale.
        limit_history(
            signal, is_settled ? max_frames : min(max_frames, 1.0 / max(pass.rejection, 1e-6)));

        bool is_dense = has(guide, GUIDE_RIPPLES) || may_be_in_moving_shadow(pixel, guide);
        if (pass.min_ray_rate >= 1.0 || !is_known || is_on_lattice(pixel, is_dense ? 2 : 4)) {
            request_ray(frame.size);
        } else {
            // Outside penumbrae visibility is 0 or 1, so the known value counts as a sample.
            accumulate(signal, round(signal.light), 1.0);
        }
    }
    imageStore(reprojected, pixel, pack_signal(KIND, signal, pixel));
}
