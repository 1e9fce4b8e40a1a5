// One tile of the caustics: the borders of Voronoi cells whose sites move in circles, under a
// drifting domain warp.

#include "common/compute.glsl"
#include "common/frame.glsl"
#include "common/random.glsl"

layout(binding = 20, rgba16f) uniform writeonly image2D tile;

const int CELLS = 9;
// The mean of `web`, so that caustics move light without adding any.
const float MEAN = 0.311;

float web(vec2 point) {
    vec2 nearest = vec2(FAR);
    for (int y = -1; y <= 1; y++) {
        for (int x = -1; x <= 1; x++) {
            ivec2 cell = ivec2(floor(point)) + ivec2(x, y);
            uint seed = hash(uvec3((cell + 2 * CELLS) % CELLS, 0u));
            vec2 angle = 2.0 * PI
                * (random2(seed) + fract(frame.phase * floor(140.0 + 120.0 * random2(seed))));
            float gap = distance(point, vec2(cell) + 0.5 + 0.38 * sin(angle));
            nearest = vec2(min(nearest.x, gap), min(nearest.y, max(nearest.x, gap)));
        }
    }
    return 0.12 + 1.3 * exp(-14.0 * (nearest.y - nearest.x)) * (0.35 + nearest.x);
}

void main() {
    ivec2 texel = invocation();
    if (!inside(texel, imageSize(tile))) return;
    vec2 uv = (vec2(texel) + 0.5) / vec2(imageSize(tile));
    vec2 warp = sin(2.0 * PI * (uv.yx * vec2(7.0, 5.0) + fract(frame.phase * vec2(170.0, -130.0))));
    warp +=
        0.4 * sin(2.0 * PI * (uv.yx * vec2(16.0, 13.0) + 3.0 * uv + fract(frame.phase * 290.0)));
    imageStore(tile, texel, vec4(web(uv * float(CELLS) + 0.12 * warp) / MEAN));
}
