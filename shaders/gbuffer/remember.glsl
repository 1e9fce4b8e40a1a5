// Leaves the next frame what `gbuffer/probe.glsl` checks its guesses against.

#include "gbuffer/read.glsl"

// One texel if no frame will ask.
layout(binding = 58, r32ui) uniform writeonly uimage2D last_surfaces;

// The first hit of a glossy pixel is not what its guide describes.
void remember_surface(ivec2 pixel, uint first_surface, float depth) {
    if (inside(pixel, imageSize(last_surfaces))) {
        imageStore(last_surfaces, pixel, uvec4(first_surface | packHalf2x16(vec2(0.0, min(depth, 6e4)))));
    }
}
