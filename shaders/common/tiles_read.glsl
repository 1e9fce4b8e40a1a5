#include "common/tiles.glsl"

layout(binding = 43) readonly buffer Tiles { uint words[]; } tiles;

bool tile_holds(ivec2 pixel, uint kind) { return (tiles.words[tile_index(pixel)] & kind) != 0u; }
bool tile_has_signal(ivec2 pixel, uint kind) {
    return has_signal(tiles.words[tile_index(pixel)], kind);
}
