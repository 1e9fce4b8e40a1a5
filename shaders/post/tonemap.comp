// From radiance to the screen: bloom, exposure, a tone curve, and dither.

#include "common/compute.glsl"
#include "common/frame.glsl"
#include "common/random.glsl"
#include "post/curves.glsl"
#include "post/srgb.glsl"

layout(constant_id = 22) const uint CURVE = CURVE_FILM;

layout(push_constant) uniform TonemapConstants {
    vec3 white_balance;
    float stops;
    float metered;
    float bloom_strength;
} pass;
layout(binding = 20) uniform sampler2D radiance;
// Of the whole picture, also when this frame is a tile.
layout(binding = 21) uniform sampler2D bloom;
layout(binding = 22) uniform Exposure {
    float stops;
    float darkness;
} exposure;
layout(binding = 23, rgba8) uniform writeonly image2D display;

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
    if (pass.bloom_strength > 0.0) {
        vec2 uv =
            frame.window.xy + frame.window.zw * (vec2(pixel) + 0.5) / vec2(imageSize(display));
        colour = mix(colour, textureLod(bloom, uv, 0.0).rgb, pass.bloom_strength);
    }
    colour = night_vision(
        colour * pass.white_balance * exp2(pass.stops + pass.metered * exposure.stops),
        pass.metered * exposure.darkness);
    float dither = (unit(hash(uint(pixel.x + 65536 * pixel.y))) - 0.5) / 256.0;
    imageStore(display, pixel, vec4(encode_srgb(tone_curve(CURVE, colour)) + dither, 1.0));
}
