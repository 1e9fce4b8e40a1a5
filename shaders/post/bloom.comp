// One step down or up the bloom pyramid: a blur from four bilinear taps, mixed with the level that
// it lands on.

#include "common/compute.glsl"

layout(push_constant) uniform BloomConstants {
    // Of the taps, in texels of the source.
    float spread;
    // The share of the target that is kept.
    float kept;
} pass;
layout(binding = 20) uniform sampler2D source;
layout(binding = 21, rgba16f) uniform image2D target;

void main() {
    ivec2 texel = invocation();
    if (!inside(texel, imageSize(target))) return;
    vec2 uv = (vec2(texel) + 0.5) / vec2(imageSize(target));
    vec4 sum = vec4(0.0);
    [[unroll]] for (int tap = 0; tap < 4; tap++) {
        vec2 offset = (2.0 * vec2(tap & 1, tap >> 1) - 1.0) * pass.spread;
        sum += 0.25 * textureLod(source, uv + offset / vec2(textureSize(source, 0)), 0.0);
    }
    imageStore(
        target, texel, pass.kept > 0.0 ? mix(sum, imageLoad(target, texel), pass.kept) : sum);
}
