// Sets the flags of `common/tiles.glsl`.

#include "common/tiles.glsl"

layout(binding = 44) buffer MarkedTiles { uint words[]; } marked_tiles;

void mark_tile(ivec2 pixel, uint kinds) {
    uint own = tile_index(pixel);
    // This read is not atomic. A stale value only costs redundant atomics.
    if ((marked_tiles.words[own] & kinds) == kinds) return;
    // On a GPU all pixels of a tile get here at once. Only the first to set a flag marks the
    // neighbours.
    uint news = kinds & ~atomicOr(marked_tiles.words[own], kinds);
    if (news == 0u) return;
    [[dont_unroll]] for (uint index = 0u; index < 9u; index++) {
        uint tile = own + (index / 3u - 1u) * frame.tile_pitch + index % 3u - 1u;
        atomicOr(marked_tiles.words[tile], news << TILE_NEAR_SHIFT);
    }
}
