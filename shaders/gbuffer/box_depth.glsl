// A coarse, conservative depth buffer of the boxes around moved instances and changed chunks. Where
// a box is in front, the previous frame says nothing about what a pixel shows.

#include "common/frame.glsl"

const uint BOX_DEPTH_PIXELS = 4u;

// Each texel has two depths: of all boxes, and of those with detail that may slip between probes.
#ifndef WRITES_BOX_DEPTH
layout(binding = 22) table uvec2 box_depth;
#else
layout(binding = 22) buffer BoxDepth { uint nearness[][2]; } box_depth;
#endif

uint box_depth_index(ivec2 square) {
    return uint(square.y * strided(frame.size, int(BOX_DEPTH_PIXELS)).x + square.x);
}

// Inverted, so that `atomicMax` keeps the nearest and a cleared word means no box.
uint nearness_of(float distance) { return ~floatBitsToUint(distance); }

#ifndef WRITES_BOX_DEPTH
struct BoxDepth {
    float nearest;
    float nearest_fine;
};

BoxDepth box_depth_at(ivec2 pixel) {
    uvec2 nearness = uvec2(0u);
    if (has(FEATURE_BOX_DEPTH)) {
        ivec2 square = clamp(pixel, ivec2(0), frame.size - 1) / int(BOX_DEPTH_PIXELS);
        nearness = box_depth(box_depth_index(square));
    }
    vec2 distances = uintBitsToFloat(~max(nearness, nearness_of(FAR)));
    return BoxDepth(distances.x, distances.y);
}
#endif
