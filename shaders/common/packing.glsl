// Compact encodings of directions, colours and motion vectors.

#include "common/frame.glsl"

// Octahedral encoding with `bits` bits for each coordinate. The six axes are encoded exactly.
uint pack_direction(vec3 v, int bits) {
    v /= abs(v.x) + abs(v.y) + abs(v.z);
    vec2 signs = mix(vec2(-1.0), vec2(1.0), greaterThanEqual(v.xz, vec2(0.0)));
    float steps = float((1 << bits - 1) - 1);
    uvec2 code = uvec2((v.y >= 0.0 ? v.xz : (1.0 - abs(v.zx)) * signs) * steps + steps + 0.5);
    return code.x | code.y << bits;
}

vec3 unpack_direction(uint code, int bits) {
    float steps = float((1 << bits - 1) - 1);
    vec2 p = (vec2(uvec2(code, code >> bits) & (1u << bits) - 1u) - steps) / steps;
    float y = 1.0 - abs(p.x) - abs(p.y);
    p += mix(vec2(1.0), vec2(-1.0), greaterThanEqual(p, vec2(0.0))) * max(-y, 0.0);
    return normalize(vec3(p.x, y, p.y));
}

const vec3 FRACTION_STEPS = vec3(2047.0, 2047.0, 1023.0);

// Three values from 0 to 1 in 11, 11 and 10 bits. Square roots give dark colours finer steps.
uint pack_fractions(vec3 v) {
    uvec3 steps = uvec3(sqrt(clamp(v, 0.0, 1.0)) * FRACTION_STEPS + 0.5);
    return steps.x | steps.y << 11u | steps.z << 22u;
}

vec3 unpack_fractions(uint bits) {
    vec3 roots = vec3(bits & 2047u, bits >> 11u & 2047u, bits >> 22u) / FRACTION_STEPS;
    return roots * roots;
}

// Noise from 0 to 1 for stochastic rounding. A history is rounded in every frame, and with rounding
// to nearest its small updates would be lost.
float dither(ivec2 texel) {
    uint bits =
        uint(texel.x) * 3242174889u + uint(texel.y) * 2447445414u + frame.index * 2654435769u;
    return float(bits >> 22u) / 1024.0;
}

const uint NAN_RADIANCE = 4294967295u;

// RGB9E5: three mantissas that share an exponent.
uint pack_radiance(vec3 light, float dither) {
    uint exponent = uint(max(int(floatBitsToUint(max3(light) * 1.002) >> 23u) - 111, 0));
    uvec3 steps = uvec3(light * uintBitsToFloat(151u - exponent << 23u) + dither);
    uint bits = steps.r | steps.g << 9u | steps.b << 18u | exponent << 27u;
    return any(is_nan(light)) ? NAN_RADIANCE : bits;
}

vec3 unpack_radiance(uint bits) {
    float scale = uintBitsToFloat(bits == NAN_RADIANCE ? bits : (bits >> 27u) + 103u << 23u);
    return scale * vec3(ivec3(uvec3(bits, bits >> 9u, bits >> 18u) & 511u));
}

struct Motion {
    // The motion vector: to where the content was in the previous frame.
    vec2 pixels;
    // The pixel also changes in ways that no motion vector describes, as waves do.
    bool animated;
};

// A spare bit of a packed motion. It marks a cloud, which is marched for only one pixel in four.
const uint MOTION_OF_CLOUD = 65536u;

uint pack_motion(Motion m) {
    return packHalf2x16(clamp(m.pixels, -6e4, 6e4)) & ~(MOTION_OF_CLOUD | 1u) | uint(m.animated);
}
Motion unpack_motion(uint bits) {
    return Motion(unpackHalf2x16(bits & ~(MOTION_OF_CLOUD | 1u)), (bits & 1u) != 0u);
}
