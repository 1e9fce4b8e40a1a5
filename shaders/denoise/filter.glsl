// Shared by the spatial passes of the denoiser. The including file defines `KIND` and
// `SIGNAL_FORMAT` for its signal.

#include "common/compute.glsl"
#include "common/tiles_read.glsl"
#include "denoise/signal.glsl"

layout(binding = 20, SIGNAL_FORMAT) uniform readonly uimage2D source;

// Of the spatial estimate of variance.
const int MAX_VARIANCE_RADIUS = 3;

Signal load_source(ivec2 texel, ivec2 size) {
    return unpack_signal(KIND, imageLoad(source, clamp(texel, ivec2(0), size - 1)));
}

bool has_work(ivec2 texel, int stride) {
    uint kinds = KIND == SIGNAL_REFLECTION ? TILE_ROUGH
        : KIND == SIGNAL_LAMPS             ? TILE_LAMPS
                                           : TILE_SURFACE;
    return inside(texel * stride, frame.size) && tile_has_signal(texel * stride, kinds);
}
