// Ray compaction: the texels that get a ray are packed into lists, so that a subgroup of a ray pass
// is either all busy or all idle. Each square of texels has its own list, which keeps rays
// coherent.

const uint LIST_SQUARE = 32u;

// An entry has 16 bits: its texel's place in the square, and the distance at which its ray can
// start, as a logarithm with `SKIP_STEPS` steps to the octave.
const uint PLACE_BITS = 10u;
const float SKIP_STEPS = 7.0;

// The list that a texel belongs to, in an image of `size` texels.
uint list_index(ivec2 texel, ivec2 size) {
    uvec2 square = uvec2(texel) / LIST_SQUARE;
    return square.y * ((uint(size.x) + LIST_SQUARE - 1u) / LIST_SQUARE) + square.x;
}

// The texel with the row-major index `place` in the same square as `texel`. Lists are stored in an
// image, each in its own square.
ivec2 list_entry(ivec2 texel, uint place) {
    return ivec2(
        uvec2(texel) / LIST_SQUARE * LIST_SQUARE + uvec2(place % LIST_SQUARE, place / LIST_SQUARE));
}
