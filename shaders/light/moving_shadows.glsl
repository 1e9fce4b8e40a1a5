// A shadow map of one bit for each cell, set where a moving thing or a changed cell may cast a
// shadow. It tiles the world, and a false positive only costs rays.

#include "common/frame.glsl"
#include "common/random.glsl"

const uint SHADOW_MAP_SIDE = 512u;
const float SHADOW_CELLS_PER_BLOCK = 4.0;

vec2 in_shadow_cells(vec3 position) {
    return (position * basis_around(frame.light_direction)).xy * SHADOW_CELLS_PER_BLOCK;
}

uint shadow_bit(ivec2 cell) {
    uvec2 wrapped = uvec2(cell) % SHADOW_MAP_SIDE;
    return wrapped.y * SHADOW_MAP_SIDE + wrapped.x;
}

#ifndef WRITES_MOVING_SHADOWS
layout(binding = 22) table uint moving_shadows;

bool is_under_moving_box(vec3 position) {
    uint bit = shadow_bit(ivec2(floor(in_shadow_cells(position))));
    return (moving_shadows(bit / 32u) >> bit % 32u & 1u) != 0u;
}
#endif
