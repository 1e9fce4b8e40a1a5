// Stores each pixel's first hit, against which the next frame's subsampling checks its inferences.

#include "gbuffer/read.glsl"

// The surface id, and the depth as a half float whose lowest two bits count its age in frames. The
// image is a single texel while subsampling is off.
layout(binding = 58, r32ui) uniform uimage2D last_surfaces;

const uint AGE_STEP = 65536u;
const uint AGE_BITS = 3u * AGE_STEP;
// Where a pixel is wider than this many blocks, a block can fall between its samples.
const float THIN_FOOTPRINT = 0.6;

// `first_surface` is passed in because a glossy pixel's guide describes the surface behind it.
void store_last_surface(ivec2 pixel, uint first_surface, float depth) {
    if (!inside(pixel, imageSize(last_surfaces))) return;
    uint last = imageLoad(last_surfaces, pixel).x;
    float last_depth = unpackHalf2x16(last).y;
    // Geometry thinner than a pixel is hit only in some frames. Its record stays for three more, or
    // it would be lost until a probe hit it by chance.
    bool is_missed = last_depth > 0.0 && (depth == 0.0 || depth > 1.05 * last_depth)
        && pixel_footprint(last_depth) > THIN_FOOTPRINT && (last & AGE_BITS) != AGE_BITS;
    uint now = first_surface | packHalf2x16(vec2(0.0, min(depth, 6e4))) & ~AGE_BITS;
    imageStore(last_surfaces, pixel, uvec4(is_missed ? last + AGE_STEP : now));
}
