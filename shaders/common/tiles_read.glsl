// Reads the flags of `common/tiles.glsl`.

#include "common/tiles.glsl"

layout(binding = 43) table uint tiles;

bool tile_holds(ivec2 pixel, uint kind) { return (tiles(tile_index(pixel)) & kind) != 0u; }
bool tile_has_signal(ivec2 pixel, uint kind) {
    return has_signal(tiles(tile_index(pixel)), kind);
}
