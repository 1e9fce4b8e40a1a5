// Adaptive sampling gives rays to only some texels. Those are packed into lists, so that the lanes
// of a ray pass are all busy or all idle. Each square of texels has a list of its own, so rays that
// start side by side are still traced together.

const uint LIST_SQUARE = 32u;

// An entry has 16 bits: its texel's place in the square, and a distance that its ray may skip, as a
// logarithm with this many steps to the octave.
const uint PLACE_BITS = 10u;
const float SKIP_STEPS = 7.0;

// The list of a texel, among `size` texels.
uint list_index(ivec2 texel, ivec2 size) {
    uvec2 square = uvec2(texel) / LIST_SQUARE;
    return square.y * ((uint(size.x) + LIST_SQUARE - 1u) / LIST_SQUARE) + square.x;
}

// The texel at a place in the rows of a square. Entries are kept there, and name their texels so.
ivec2 list_entry(ivec2 texel, uint place) {
    return ivec2(
        uvec2(texel) / LIST_SQUARE * LIST_SQUARE + uvec2(place % LIST_SQUARE, place / LIST_SQUARE));
}
