// From radiance to the screen: bloom, exposure, white balance, a tone curve, and dither.

#include "common/compute.glsl"
#include "common/frame.glsl"
#include "common/random.glsl"
#include "post/curves.glsl"
#include "post/highlights.glsl"
#include "post/srgb.glsl"

layout(push_constant, scalar) uniform TonemapConstants {
    Exposing exposing;
    vec3 white_balance;
    // The share of the lamps' colour that is taken out.
    float lamp_balance;
    vec3 background;
    float saturation;
    // Of a tile in the whole picture, so that the dither does not depend on the tiling.
    ivec2 corner;
    uint has_bloom;
    float bloom_strength;
    float dither;
    uint is_transparent;
    uint curve;
} pass;
layout(binding = 20) uniform sampler2D radiance;
// Of the whole picture, also when this frame is a tile.
layout(binding = 21) uniform sampler2D bloom;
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

// White balance that stops at white: a pixel loses only as much of the lamps' colour as it has. So
// a patch of sunlight in a lamplit room does not turn blue.
vec3 without_cast(vec3 colour, float strength) {
    vec3 tint = exposure.colour_cast - dot(exposure.colour_cast, vec3(1.0 / 3.0));
    // Light that is only a little warm stays so.
    strength *= smoothstep(0.5, 1.5, length(tint));
    if (strength == 0.0) return colour;
    float share = saturate(dot(log2(colour + 1e-6), tint) / dot(tint, tint));
    vec3 balanced = colour * exp2(-strength * share * tint);
    balanced *= luminance(colour) / max(luminance(balanced), 1e-12);
    // The eye also tires of colour under light as strong in hue as that of lava.
    float greying = 0.5 * strength * smoothstep(1.4, 2.2, length(tint));
    return mix(balanced, vec3(luminance(colour)), greying);
}

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, imageSize(display))) return;
    vec3 colour = texelFetch(radiance, pixel, 0).rgb;
    vec3 passed = frame.backdrop != 0u ? min(texelFetch(matte, pixel, 0).rgb, 1.0) : vec3(0.0);
    float alpha = 1.0 + max3(-passed);
    colour /= max(alpha, 1e-3);
    vec4 glow = vec4(0.0);
    if (pass.has_bloom != 0u) {
        vec2 uv =
            frame.window.xy + frame.window.zw * (vec2(pixel) + 0.5) / vec2(imageSize(display));
        glow = textureLod(bloom, uv, 0.0);
    }
    float gain = exposure_gain(pass.exposing);
    // Bloom fades with alpha, so that a shadow on the backdrop stays black.
    float bloomed = pass.bloom_strength * smoothstep(0.8, 1.0, alpha);
    colour *= gain * (1.0 - bloomed);
    float own = max3(colour);
    float level = pass.has_bloom != 0u ? gain * glow.a : own;
    float dimming = own > HIGHLIGHT_KNEE ? local_gain(pass.exposing, own, level + 1e-9) : 1.0;
    // The glow is dimmed by itself, or the rim of a highlight would be darker than its
    // surroundings.
    vec3 veil = gain * bloomed * glow.rgb;
    colour = dimming * colour + highlight_gain(pass.exposing, max3(veil)) * veil;

    // The lamps themselves keep their colour.
    colour = without_cast(colour, dimming * pass.lamp_balance) * pass.white_balance;
    colour = night_vision(colour, pass.exposing.metered * exposure.darkness);
    colour = max(mix(vec3(luminance(colour)), colour, pass.saturation), 0.0);
    colour = tone_curve(pass.curve, colour);
    // A plain background is composited after the tone curve, so that its colour is exact.
    if (pass.is_transparent == 0u) colour = colour * alpha + passed * pass.background;
    uvec2 place = uvec2(pixel + pass.corner);
    float noise = (unit(hash(place.x + 65536u * place.y)) - 0.5) / 256.0;
    imageStore(display, pixel, vec4(encode_srgb(colour) + noise * pass.dither * alpha, 1.0));
}
