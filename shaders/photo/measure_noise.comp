// The sampling importance of each cell: the deviation of one path, after exposure and a tone curve.

#define SUM_ACCESS readonly
#define EXPOSURE_ACCESS uniform
#include "common/compute.glsl"
#include "photo/path_rate.glsl"
#include "photo/sums.glsl"
#include "post/exposure.glsl"

layout(binding = 21, r32f) uniform writeonly image2D importance;

float shown(float light) { return sqrt(light / (light + exp2(-exposure.stops))); }

void main() {
    ivec2 cell = invocation();
    if (!inside(cell, imageSize(importance))) return;
    // A pixel's own samples must hardly affect its number of paths, or its mean would be biased. So
    // the window is wider than the cell, and the tone curve bounds what one pixel adds.
    const int SIDE = 2 * int(NOISE_CELL);
    float sum = 0.0;
    for (int tap = 0; tap < SIDE * SIDE; tap++) {
        ivec2 pixel = cell * SIDE / 2 + ivec2(tap % SIDE, tap / SIDE) - SIDE / 4;
        vec2 moments = imageLoad(tallies, clamp(pixel, ivec2(0), frame.size - 1)).xy;
        float deviation = sqrt(max(moments.y - moments.x * moments.x, 0.0));
        sum += shown(moments.x + deviation) - shown(moments.x);
    }
    // The sum of the pixels' errors is smallest with paths in proportion to this power.
    imageStore(importance, cell, vec4(pow(max(sum / float(SIDE * SIDE), 1e-5), 2.0 / 3.0)));
}
