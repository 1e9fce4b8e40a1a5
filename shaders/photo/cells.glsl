// Adaptive sampling shares out paths among square cells of pixels.

const uint NOISE_CELL = 4u;
// The paths that a pixel gets in one round, of which the mean is 1. The least keeps finding the
// light that a calm pixel has missed so far.
const float FEWEST_PATHS = 0.25;
const uint MOST_PATHS = 4u;

// `scale` is the same for all cells.
float path_rate(float need, float scale) {
    return min(FEWEST_PATHS + scale * need, float(MOST_PATHS));
}
