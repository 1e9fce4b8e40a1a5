// Solves for the scale at which the mean of `path_rate` is 1. It runs as a single workgroup, which
// sums in a fixed order and so is deterministic.

#include "common/frame.glsl"
#include "photo/path_rate.glsl"

layout(local_size_x = 64) in;

layout(binding = 20, r32f) uniform readonly image2D importance;
layout(binding = 21) writeonly buffer PathScale { float value; } path_scale;

shared vec2 sums[64];

void main() {
    ivec2 size = imageSize(importance);
    float scale = 0.0;
    // Newton's method. The mean rate is concave in the scale, so no step goes over the budget.
    for (int step = 0; step < 4; step++) {
        vec2 sum = vec2(0.0);
        for (int index = int(gl_LocalInvocationIndex); index < size.x * size.y; index += 64) {
            ivec2 cell = ivec2(index % size.x, index / size.x);
            ivec2 pixels = min(frame.size - cell * int(NOISE_CELL), int(NOISE_CELL));
            float cell_importance = imageLoad(importance, cell).x;
            float rate = path_rate(cell_importance, scale);
            sum += float(pixels.x * pixels.y)
                * vec2(1.0 - rate, rate < float(MAX_PATHS) ? cell_importance : 0.0);
        }
        sums[gl_LocalInvocationIndex] = sum;
        barrier();
        sum = vec2(0.0);
        for (int lane = 0; lane < 64; lane++) sum += sums[lane];
        barrier();
        scale += sum.x / sum.y;
    }
    if (gl_LocalInvocationIndex == 0u) path_scale.value = scale;
}
