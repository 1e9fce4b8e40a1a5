// The nearest that an instance's box comes to the eye, in each small square of the picture.

const uint COVER_PIXELS = 4u;

#ifndef WRITES_COVER
layout(binding = 22) readonly buffer Cover { uint nearness[]; } cover;
#else
layout(binding = 22) buffer Cover { uint nearness[]; } cover;
#endif

uint cover_index(ivec2 square) {
    return uint(square.y * strided(frame.size, int(COVER_PIXELS)).x + square.x);
}

// Grows as the distance shrinks, so that 0 stands for no instance.
uint nearness_of(float distance) { return ~floatBitsToUint(distance); }

bool may_hide_instance(ivec2 pixel, float distance) {
    if (!HAS_INSTANCES) return false;
    ivec2 square = clamp(pixel, ivec2(0), frame.size - 1) / int(COVER_PIXELS);
    return cover.nearness[cover_index(square)] > nearness_of(distance);
}
