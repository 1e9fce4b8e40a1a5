// Square lattices of texels that shift in each frame, so that every texel is visited in turn.

#include "common/frame.glsl"

// This frame's offset of a lattice of `period` 2, 4 or 8, in the order of a Bayer matrix. A coarser
// lattice is a subset of the finer ones.
ivec2 lattice_shift(int period) {
    uvec3 digits = uvec3(frame.index) >> uvec3(0u, 2u, 4u);
    uvec3 y = digits & 1u;
    uvec3 x = (digits ^ digits >> 1u) & 1u;
    return ivec2(x.x + 2u * x.y + 4u * x.z, y.x + 2u * y.y + 4u * y.z) & period - 1;
}

// A texel's offset from the lattice point above and to the left of it.
ivec2 lattice_offset(ivec2 texel, int period) { return texel + lattice_shift(period) & period - 1; }
bool is_on_lattice(ivec2 texel, int period) { return lattice_offset(texel, period) == ivec2(0); }

// An index into a low-discrepancy sequence that advances by one between the visits of a texel on
// the lattice of period 2. `frame.index` would skip three of four points.
uint lattice_turn() { return (frame.index >> 2u) + 1009u * (frame.index & 3u); }
