// Cubes of the world that grow with their distance from the eye, as keys for hash tables.

#include "common/frame.glsl"
#include "common/random.glsl"

// A replayed path must find the cells that it found a frame ago.
#ifndef CELL_EYE
#define CELL_EYE frame.view.eye
#endif

// The base-2 logarithm of the side of the cells at a position, which is about `share` of its
// distance and at least `least` blocks.
int cell_level(vec3 position, float share, float least) {
    return findMSB(uint(clamp(share * max3(abs(position - CELL_EYE)), least, FAR)));
}

uint cell_hash(vec3 position, ivec3 level) {
    return hash(uvec3((ivec3(floor(position)) + frame.origin) >> level));
}
