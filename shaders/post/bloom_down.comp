// One level of the bloom pyramid: a tent filter over a finer level.

#include "common/compute.glsl"
#include "post/highlights.glsl"

layout(push_constant, scalar) uniform BloomConstants {
    // Bilinear taps along each axis, two texels of the source apart.
    int taps;
    // Of the source: 0 for the picture, and then from 1 on.
    uint depth;
    Exposing exposing;
} pass;
layout(binding = 20) uniform sampler2D source;
layout(binding = 21, rgba16f) uniform writeonly image2D target;

void main() {
    ivec2 texel = invocation();
    if (!inside(texel, imageSize(target))) return;
    vec2 uv = (vec2(texel) + 0.5) / vec2(imageSize(target));
    vec4 sum = vec4(0.0);
    float total = 0.0;
    for (int y = 1 - pass.taps; y < pass.taps; y += 2) {
        for (int x = 1 - pass.taps; x < pass.taps; x += 2) {
            vec2 tent = float(pass.taps + 1) - abs(vec2(x, y));
            vec4 tap = textureLod(source, uv + vec2(x, y) / vec2(textureSize(source, 0)), 0.0);
            if (pass.depth == 0u) tap.a = max3(tap.rgb);
            if (pass.depth == 1u) tap = dimmed_glow(pass.exposing, tap);
            sum += tent.x * tent.y * tap;
            total += tent.x * tent.y;
        }
    }
    imageStore(target, texel, sum / total);
}
