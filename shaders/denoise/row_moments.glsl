// The horizontal half of a separable estimate of variance: count, sum and sum of squares.

#include "denoise/filter.glsl"

layout(push_constant) uniform RowMomentConstants {
    int stride;
    int radius;
} pass;
layout(binding = 21, rgba32ui) uniform writeonly uimage2D row_moments;

void main() {
    ivec2 texel = invocation();
    if (!has_work(texel, pass.stride)) return;
    ivec2 size = strided(frame.size, pass.stride);
    Signal centre = load_source(texel, size);
    vec3 moments = vec3(0.0);
    if (centre.surface != NO_SURFACE) {
        [[unroll]] for (int x = -MAX_VARIANCE_RADIUS; x <= MAX_VARIANCE_RADIUS; x++) {
            Signal tap = load_source(texel + ivec2(x, 0), size);
            float value = luminance(tap.light);
            bool counts = abs(x) <= pass.radius && same_surface(centre, tap);
            if (counts) moments += vec3(1.0, value, value * value);
        }
    }
    imageStore(row_moments, texel, uvec4(floatBitsToUint(moments), centre.surface));
}
