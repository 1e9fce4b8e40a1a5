// From radiance to the screen: bloom, exposure, a tone curve, and dither.

#include "common/compute.glsl"
#include "common/frame.glsl"
#include "common/random.glsl"
#include "post/curves.glsl"
#include "post/srgb.glsl"

layout(push_constant) uniform TonemapConstants {
    vec3 white_balance;
    float stops;
    vec3 background;
    // 1 with auto exposure, otherwise 0.
    float metered;
    // Of a tile in the whole picture, so that the dither does not depend on the tiling.
    ivec2 corner;
    float bloom_strength;
    float dither;
    uint is_transparent;
    uint curve;
} pass;
layout(binding = 20) uniform sampler2D radiance;
// Of the whole picture, also when this frame is a tile.
layout(binding = 21) uniform sampler2D bloom;
layout(binding = 22) uniform Exposure {
    float stops;
    float darkness;
} exposure;
layout(binding = 23, rgba8) uniform writeonly image2D display;
// The share of the backdrop that shows, if there is one. `radiance` is then premultiplied.
layout(binding = 24) uniform sampler2D matte;

// Dim light is seen by the rods: bluish, and without much colour.
vec3 night_vision(vec3 colour, float darkness) {
    float brightness = luminance(colour);
    return mix(
        colour, brightness * vec3(0.72, 0.98, 1.6),
        0.5 * darkness * (1.0 - smoothstep(0.03, 0.3, brightness)));
}

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, imageSize(display))) return;
    vec3 colour = texelFetch(radiance, pixel, 0).rgb;
    vec3 passed = frame.backdrop != 0u ? min(texelFetch(matte, pixel, 0).rgb, 1.0) : vec3(0.0);
    float alpha = 1.0 + max3(-passed);
    colour /= max(alpha, 1e-3);
    if (pass.bloom_strength > 0.0) {
        vec2 uv =
            frame.window.xy + frame.window.zw * (vec2(pixel) + 0.5) / vec2(imageSize(display));
        // Bloom fades with alpha, so that a shadow on the backdrop stays black.
        float strength = pass.bloom_strength * smoothstep(0.8, 1.0, alpha);
        colour = mix(colour, textureLod(bloom, uv, 0.0).rgb, strength);
    }
    colour = night_vision(
        colour * pass.white_balance * exp2(pass.stops + pass.metered * exposure.stops),
        pass.metered * exposure.darkness);
    colour = tone_curve(pass.curve, colour);
    // A plain background is composited after the tone curve, so that its colour is exact.
    if (pass.is_transparent == 0u) colour = colour * alpha + passed * pass.background;
    uvec2 place = uvec2(pixel + pass.corner);
    float noise = (unit(hash(place.x + 65536u * place.y)) - 0.5) / 256.0;
    imageStore(display, pixel, vec4(encode_srgb(colour) + noise * pass.dither * alpha, 1.0));
}
