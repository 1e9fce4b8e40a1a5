// Adds up the levels of the bloom pyramid.

#include "common/compute.glsl"
#include "post/highlights.glsl"

layout(push_constant) uniform BloomSumConstants { Exposing exposing; } pass;

// The weight of each level against the sum of the wider ones.
const float BLOOM_KEPT = 0.4;

// A short pyramid repeats its last level.
layout(binding = 20) uniform sampler2D level_0;
layout(binding = 21) uniform sampler2D level_1;
layout(binding = 22) uniform sampler2D level_2;
layout(binding = 23) uniform sampler2D level_3;
layout(binding = 24) uniform sampler2D level_4;
layout(binding = 25) uniform sampler2D level_5;
layout(binding = 26) uniform sampler2D level_6;
layout(binding = 27, rgba16f) uniform writeonly image2D target;

// A cubic B-spline from four bilinear taps (Sigg and Hadwiger 2005). A bilinear sample would show
// the texels of a wide level as diamonds.
vec4 smooth_sample(sampler2D level, vec2 uv) {
    vec2 size = vec2(textureSize(level, 0));
    vec2 centre = floor(uv * size - 0.5) + 0.5;
    vec2 f = uv * size - centre;
    vec2 g = 1.0 - f;
    vec2 after = (1.0 + f * (3.0 + f * (3.0 - 2.0 * f))) / 6.0;
    vec2 low = (centre - g * g * g / (6.0 * (1.0 - after))) / size;
    vec2 high = (centre + 1.0 + f * f * f / (6.0 * after)) / size;
    return mix(mix(textureLod(level, low, 0.0), textureLod(level, vec2(high.x, low.y), 0.0),
                   after.x),
               mix(textureLod(level, vec2(low.x, high.y), 0.0), textureLod(level, high, 0.0),
                   after.x),
               after.y);
}

void main() {
    ivec2 texel = invocation();
    if (!inside(texel, imageSize(target))) return;
    vec2 uv = (vec2(texel) + 0.5) / vec2(imageSize(target));
    vec4 sum = smooth_sample(level_6, uv);
    sum = mix(sum, smooth_sample(level_5, uv), BLOOM_KEPT);
    sum = mix(sum, smooth_sample(level_4, uv), BLOOM_KEPT);
    sum = mix(sum, smooth_sample(level_3, uv), BLOOM_KEPT);
    sum = mix(sum, smooth_sample(level_2, uv), BLOOM_KEPT);
    vec4 around = smooth_sample(level_1, uv);
    sum = mix(sum, around, BLOOM_KEPT);
    sum = mix(sum, dimmed_glow(pass.exposing, texelFetch(level_0, texel, 0)), BLOOM_KEPT);
    imageStore(target, texel, vec4(sum.rgb, around.a));
}
