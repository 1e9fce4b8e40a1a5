// Reprojects the light of lamps, and lists the texels where it is strong enough to show. By day
// most texels then need no ray, and most tiles no filter.

#define KIND SIGNAL_LAMPS
#define FOLLOWS_CHANGES
#define SIGNAL_FORMAT rgba32ui
#include "sampling/ray_list_write.glsl"
#include "common/tiles_read.glsl"
#include "common/tiles_write.glsl"
#include "denoise/history.glsl"
#include "light/lamp_fade.glsl"

layout(binding = 20, rgba32ui) uniform writeonly uimage2D reprojected;

void main() {
    ivec2 texel = invocation();
    ivec2 pixel = texel * pass.stride;
    if (!inside(pixel, frame.size) || !tile_has_signal(pixel, TILE_SURFACE)) return;
    Guide guide = load_guide(pixel);
    Signal signal = NO_SIGNAL;
    if (guide.surface != NO_SURFACE && lamp_fade(load_point(pixel, guide)) > 0.0) {
        float max_frames, spread;
        signal = reproject_history(texel, guide, max_frames, spread);
        limit_history(signal, max_frames);
        request_ray(strided(frame.size, pass.stride));
        mark_tile(pixel, TILE_LAMPS);
    }
    imageStore(reprojected, texel, pack_signal(KIND, signal, texel));
}
