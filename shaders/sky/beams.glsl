// Land has no overhangs, so a ray meets it no sooner than one below it does. Each pixel goes by the
// two beams to either side, which lie low enough to meet the hill under any lone tree.

const uint BEAM_SPACING = 4u;
// The share of the beams' distance that is taken to be clear.
const float BEAM_MARGIN = 0.95;

ivec2 beam_pixel(ivec2 texel) { return (texel + ivec2(0, 2)) * int(BEAM_SPACING); }
