// Adaptive sampling of the reference: the number of paths for each square cell of pixels.

const uint NOISE_CELL = 4u;
// Bounds on the paths of a pixel in one round, whose mean is 1. The minimum lets a pixel that looks
// converged still find light that it has missed.
const float MIN_PATHS = 0.25;
const uint MAX_PATHS = 4u;

// `scale` is the same for all cells, and comes from `photo/solve_path_budget.comp`.
float path_rate(float cell_importance, float scale) {
    return min(MIN_PATHS + scale * cell_importance, float(MAX_PATHS));
}
