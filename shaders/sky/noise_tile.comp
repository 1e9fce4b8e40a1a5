// Fills the tile of `common/noise.glsl`, once.

#include "common/compute.glsl"
#include "common/random.glsl"

layout(binding = 20, rgba16f) uniform writeonly image2D tile;

// Gradient noise that repeats after `cells`.
float gradient_noise(vec2 uv, int cells, uint stream) {
    vec2 point = uv * float(cells);
    vec2 f = fract(point);
    vec2 blend = f * f * f * (f * (6.0 * f - 15.0) + 10.0);
    float sum = 0.0;
    [[unroll]] for (int corner = 0; corner < 4; corner++) {
        ivec2 offset = ivec2(corner & 1, corner >> 1);
        uint bits = hash(uvec3((ivec2(point) + offset) % cells, stream));
        vec2 weight = mix(1.0 - blend, blend, vec2(offset));
        sum += weight.x * weight.y * dot(unpackSnorm2x16(bits), f - vec2(offset));
    }
    return sum;
}

float fbm(vec2 uv, int cells, int octaves, float persistence, uint stream) {
    float sum = 0.0;
    float amplitude = 1.0;
    for (int octave = 0; octave < octaves; octave++) {
        sum += amplitude
            * gradient_noise(
                   fract(uv + 0.137 * float(octave)), cells << octave, stream + uint(octave));
        amplitude *= persistence;
    }
    return sum;
}

float swell(vec2 uv) { return fbm(uv, 12, 3, 0.42, 32u); }

void main() {
    ivec2 texel = invocation();
    if (!inside(texel, imageSize(tile))) return;
    vec2 uv = (vec2(texel) + 0.5) / vec2(imageSize(tile));
    vec2 fields = 0.5 + 0.7 * vec2(fbm(uv, 6, 6, 0.52, 0u), fbm(uv, 16, 4, 0.55, 16u));
    const float STEP = 1.0 / 1024.0;
    vec2 slope =
        (vec2(swell(uv + vec2(STEP, 0.0)), swell(uv + vec2(0.0, STEP))) - swell(uv)) / (STEP * 8.0);
    imageStore(tile, texel, vec4(clamp(fields, 0.0, 1.0), slope));
}
