// Tile classification: each tile has a word of flags, so that passes can skip tiles without work.
//
// A skipped tile of an image holds garbage. So a signal is also computed in the tiles next to its
// own, which filter taps may reach, and for one frame after it has gone, which clears its history.

#include "common/frame.glsl"

const uint TILE_PIXELS = 16u;

const uint TILE_SURFACE = 1u;
const uint TILE_GLOSS = 2u;
const uint TILE_LAMPS = 4u;
// A view ray has left the chunks.
const uint TILE_MISS = 8u;
// Any pixel that is not open sky.
const uint TILE_SHADED = 16u;
// A pixel stores its position.
const uint TILE_POINTS = 32u;
// Gloss that is rough enough for more than one iteration of the filter.
const uint TILE_ROUGH = 64u;

// A word has those bits three times: for the tile itself, for the tile and its eight neighbours,
// and for the latter in the previous frame.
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
