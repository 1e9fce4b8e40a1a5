// One level of the bloom pyramid: a tent filter over a finer level.

#include "common/compute.glsl"

layout(push_constant) uniform BloomConstants {
    // Bilinear taps along each axis, two texels of the source apart.
    int taps;
} pass;
layout(binding = 20) uniform sampler2D source;
layout(binding = 21, rgba16f) uniform writeonly image2D target;

void main() {
    ivec2 texel = invocation();
    if (!inside(texel, imageSize(target))) return;
    vec2 uv = (vec2(texel) + 0.5) / vec2(imageSize(target));
    vec4 sum = vec4(0.0);
    for (int y = 1 - pass.taps; y < pass.taps; y += 2) {
        for (int x = 1 - pass.taps; x < pass.taps; x += 2) {
            vec2 tent = float(pass.taps + 1) - abs(vec2(x, y));
            vec3 tap = textureLod(source, uv + vec2(x, y) / vec2(textureSize(source, 0)), 0.0).rgb;
            sum += tent.x * tent.y * vec4(tap, 1.0);
        }
    }
    imageStore(target, texel, sum / sum.w);
}
