// A coarse, conservative depth buffer of the boxes around moved instances and changed chunks. Where
// a box is in front, the previous frame says nothing about what a pixel shows.

#include "common/frame.glsl"

const uint COVER_PIXELS = 4u;

// Each texel has two depths: of all boxes, and of those with detail that may slip between probes.
#ifndef WRITES_COVER
layout(binding = 22) table uvec2 cover;
#else
layout(binding = 22) buffer Cover { uint nearness[][2]; } cover;
#endif

uint cover_index(ivec2 square) {
    return uint(square.y * strided(frame.size, int(COVER_PIXELS)).x + square.x);
}

// Inverted, so that `atomicMax` keeps the nearest and a cleared word means no box.
uint nearness_of(float distance) { return ~floatBitsToUint(distance); }

#ifndef WRITES_COVER
struct Cover {
    float nearest;
    float nearest_fine;
};

Cover cover_at(ivec2 pixel) {
    uvec2 nearness = uvec2(0u);
    if (has(FEATURE_COVER)) {
        nearness = cover(cover_index(clamp(pixel, ivec2(0), frame.size - 1) / int(COVER_PIXELS)));
    }
    vec2 distances = uintBitsToFloat(~max(nearness, nearness_of(FAR)));
    return Cover(distances.x, distances.y);
}
#endif
