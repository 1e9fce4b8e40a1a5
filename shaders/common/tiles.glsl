// What each square of the picture holds, so that a pass can skip those with nothing for it.
//
// A skipped tile of an image is garbage. So a signal is worked out in a ring of tiles around its
// own, where filters may tap, and for one more frame after it has left, which empties its history.

#include "common/frame.glsl"

const uint TILE_PIXELS = 16u;

const uint TILE_SURFACE = 1u;
const uint TILE_GLOSS = 2u;
const uint TILE_LAMPS = 4u;
const uint TILE_DISTANCE = 8u;
// Any pixel that is not open sky.
const uint TILE_SHADED = 16u;
const uint TILE_POINTS = 32u;
// Gloss that is rough enough for more than one iteration of the filter.
const uint TILE_ROUGH = 64u;

// A tile's word has those bits three times: for what it holds, for what it or a neighbour holds,
// and for that a frame ago.
const uint TILE_NEAR_SHIFT = 8u;
const uint TILE_PAST_SHIFT = 16u;

// The grid has a border, so every tile has all its neighbours.
uint tile_index(ivec2 pixel) {
    uvec2 tile = uvec2(pixel) / TILE_PIXELS + 1u;
    return tile.y * frame.tile_pitch + tile.x;
}

bool has_signal(uint word, uint kind) {
    return (word & (kind << TILE_NEAR_SHIFT | kind << TILE_PAST_SHIFT)) != 0u;
}
