// Leaves the next frame what `gbuffer/probe.glsl` checks its guesses against.

#include "gbuffer/read.glsl"

// The id of a first hit, and its depth as a half whose lowest two bits count its age. One texel if
// no frame will ask.
layout(binding = 58, r32ui) uniform uimage2D last_surfaces;

const uint AGE_STEP = 65536u;
const uint AGE_BITS = 3u * AGE_STEP;
// Where a pixel is wider than this, a block can slip between its samples.
const float THIN_FOOTPRINT = 0.6;

// The first hit of a glossy pixel is not what its guide describes.
void remember_surface(ivec2 pixel, uint first_surface, float depth) {
    if (!inside(pixel, imageSize(last_surfaces))) return;
    uint last = imageLoad(last_surfaces, pixel).x;
    float last_depth = unpackHalf2x16(last).y;
    // Once forgotten, a thing thinner than a pixel would be lost until a probe met it by chance.
    bool is_missed = last_depth > 0.0 && (depth == 0.0 || depth > 1.05 * last_depth)
        && pixel_footprint(last_depth) > THIN_FOOTPRINT && (last & AGE_BITS) != AGE_BITS;
    uint now = first_surface | packHalf2x16(vec2(0.0, min(depth, 6e4))) & ~AGE_BITS;
    imageStore(last_surfaces, pixel, uvec4(is_missed ? last + AGE_STEP : now));
}
