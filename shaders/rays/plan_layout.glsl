// A plan lists the texels of a signal that get a ray in this frame. Each tile of the signal has a
// list of its own, so rays that start side by side are still traced together.

const uint PLAN_TILE = 32u;

// The tile of a texel, in a signal of `size` texels.
uint plan_tile(ivec2 texel, ivec2 size) {
    uvec2 tile = uvec2(texel) / PLAN_TILE;
    return tile.y * ((uint(size.x) + PLAN_TILE - 1u) / PLAN_TILE) + tile.x;
}

// Where an entry of a list is kept: in the rows of its own tile.
ivec2 plan_entry(ivec2 texel, uint place) {
    return ivec2(
        uvec2(texel) / PLAN_TILE * PLAN_TILE + uvec2(place % PLAN_TILE, place / PLAN_TILE));
}
