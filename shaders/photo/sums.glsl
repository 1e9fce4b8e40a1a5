// The running means of each pixel's `Layers`, with the second moments for their variance. The
// including file defines `SUM_ACCESS`.

#include "common/frame.glsl"

// Alpha: the square of the light, over its albedo.
layout(binding = 60, rgba32f) uniform SUM_ACCESS image2D lit_means;
// Alpha: its square.
layout(binding = 61, rgba32f) uniform SUM_ACCESS image2D residual_means;
// Alpha: the chain's weight, which is a factor in the next three too.
layout(binding = 62, rgba32f) uniform SUM_ACCESS image2D noiseless_means;
// Alpha: the circle of confusion.
layout(binding = 63, rgba32f) uniform SUM_ACCESS image2D albedo_means;
// Alpha: the share of paths that have reached a guide surface.
layout(binding = 64, rgba32f) uniform SUM_ACCESS image2D normal_means;
// The plane and the logarithm of the distance, and then their squares.
layout(binding = 65, rgba32f) uniform SUM_ACCESS image2D place_means;
// The luminance of all light, its square, and the number of paths.
layout(binding = 66, rgba32f) uniform SUM_ACCESS image2D tallies;

// A floor on the albedo, so that light can be divided by it.
const float MIN_ALBEDO = 1e-3;
