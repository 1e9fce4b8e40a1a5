// Beam optimisation for the height field. It has no overhangs, so a ray hits it no sooner than a
// ray below does. Each pixel starts from the nearer of two beams, which lie eight rows lower, so
// that they hit the hill under a lone tree.

const uint BEAM_SPACING = 4u;
// The share of the beams' distance that a pixel's ray skips.
const float BEAM_MARGIN = 0.95;

ivec2 beam_pixel(ivec2 texel) { return (texel + ivec2(0, 2)) * int(BEAM_SPACING); }
