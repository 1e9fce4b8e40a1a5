// Clears list lengths and masks at the start of a frame. For tiles, it moves the flags of the
// previous frame to their place.

#include "common/tiles.glsl"

layout(local_size_x = 64) in;

layout(push_constant) uniform ClearConstants {
    uint count;
    // The bits that move to `TILE_PAST_SHIFT`, and the bits that every word starts with.
    uint moved_bits;
    uint initial_bits;
} pass;
layout(binding = 20) buffer Words { uint all[]; } words;

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= pass.count) return;
    words.all[index] =
        (words.all[index] & pass.moved_bits) << TILE_PAST_SHIFT - TILE_NEAR_SHIFT
        | pass.initial_bits;
}
