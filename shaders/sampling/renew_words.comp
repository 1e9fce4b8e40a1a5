// Starts a frame's counts and tiles from those of the frame before.

#include "common/tiles.glsl"

layout(local_size_x = 64) in;

layout(push_constant) uniform RenewConstants {
    uint count;
    // The bits of a tile that become its past, and those that are set whatever it holds.
    uint kept;
    uint set;
} pass;
layout(binding = 20) buffer Words { uint all[]; } words;

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= pass.count) return;
    words.all[index] =
        (words.all[index] & pass.kept) << TILE_PAST_SHIFT - TILE_NEAR_SHIFT | pass.set;
}
