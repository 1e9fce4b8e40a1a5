// The means of each pixel's `Layers`, and what their variances need. The includer defines
// `SUM_ACCESS`.

#include "common/frame.glsl"

// With the square of the light over its albedo.
layout(binding = 60, rgba32f) uniform SUM_ACCESS image2D lit_means;
// With its square.
layout(binding = 61, rgba32f) uniform SUM_ACCESS image2D veil_means;
// With the weight, which is a factor in all of the next three too.
layout(binding = 62, rgba32f) uniform SUM_ACCESS image2D crisp_means;
// With the blur.
layout(binding = 63, rgba32f) uniform SUM_ACCESS image2D albedo_means;
// With the share of paths that have one.
layout(binding = 64, rgba32f) uniform SUM_ACCESS image2D normal_means;
// The plane and the logarithm of the distance, and then their squares.
layout(binding = 65, rgba32f) uniform SUM_ACCESS image2D place_means;
// The luminance of all light, its square, and the number of paths.
layout(binding = 66, rgba32f) uniform SUM_ACCESS image2D tallies;

// Even a black surface has this much, so that light can be divided by it.
const float LEAST_ALBEDO = 1e-3;
