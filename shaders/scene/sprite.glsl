// Pixel art, from one buffer. Texels are never blended with their neighbours, so they stay crisp,
// and sprites of any size need no atlas. Anti-aliasing smooths their edges.
//
// A sprite is a header, a word for each step of its animation, and each frame with all its levels.

#include "common/frame.glsl"

layout(binding = 16) table uvec2 sprites;

// Animation ticks in one loop of `frame.phase`.
const float TICKS_PER_LOOP = 24000.0;
// A texel below `HOLE_ALPHA` is a hole. In glass, one from `FRAME_ALPHA` up is the opaque frame.
const float HOLE_ALPHA = 0.5;
const float FRAME_ALPHA = 0.9;

// The current frame of a sprite's animation.
struct SpriteImage {
    // The index of its first texel.
    uint first;
    // The base-2 logarithm of its side.
    uint coarsest;
    // Its texels say where it is glossy and where it is metal.
    bool has_finish;
};

struct Texel {
    vec4 colour;
    // As in the relief maps.
    vec4 relief;
    float glow;
    bool is_metal;
};

SpriteImage current_image(uint sprite) {
    uvec2 header = sprites(sprite);
    uint step =
        header.y > 1u ? uint(frame.phase * TICKS_PER_LOOP) / (header.x >> 16u) % header.y : 0u;
    return SpriteImage(sprites(sprite + 1u + step).x, header.x & 15u, (header.x & 16u) != 0u);
}

uvec2 packed_texel(SpriteImage image, vec2 place, uint level) {
    uint shift = image.coarsest - min(level, image.coarsest);
    uvec2 texel = uvec2(ivec2(floor(place * float(1u << shift)))) & (1u << shift) - 1u;
    uint finer = ((4u << 2u * image.coarsest) - (4u << 2u * shift)) / 3u;
    return sprites(image.first + finer + (texel.y << shift) + texel.x);
}

// Always of the finest level, so a plant covers the same share of the view at any distance.
float sprite_alpha(uint sprite, vec2 place) {
    return unpackUnorm4x8(packed_texel(current_image(sprite), place, 0u).x).a;
}

vec4 unpack_relief(uint detail) {
    return vec4(uvec4(detail) >> uvec4(0u, 6u, 12u, 18u) & 63u) / vec4(62.0, 62.0, 63.0, 63.0);
}

vec4 unpack_colour(uint bits) {
    vec4 coded = unpackUnorm4x8(bits);
    vec3 curve = pow((coded.rgb + 0.055) / 1.055, vec3(2.4));
    return vec4(mix(curve, coded.rgb / 12.92, lessThan(coded.rgb, vec3(0.04045))), coded.a);
}

// `footprint` is a share of the sprite's side.
float sprite_level(SpriteImage image, float footprint) {
    return log2(max(footprint * float(1u << image.coarsest), 1.0));
}

Texel sprite_texel(SpriteImage image, vec2 place, float level) {
    uvec2 fine = packed_texel(image, place, uint(level));
    uvec2 coarse = packed_texel(image, place, uint(level) + 1u);
    float share = fract(level);
    return Texel(
        mix(unpack_colour(fine.x), unpack_colour(coarse.x), share),
        mix(unpack_relief(fine.y), unpack_relief(coarse.y), share),
        mix(float(fine.y >> 24u & 127u), float(coarse.y >> 24u & 127u), share) / 127.0,
        fine.y >> 31u != 0u);
}
