// Estimates the noise that is left in each pixel: from its samples over time, or from its
// neighbours where history is too short to tell.

#include "common/compute.glsl"
#include "common/signal.glsl"

layout(constant_id = 20) const int RADIUS = 1;
layout(push_constant) uniform VarianceConstants { float spatial_frames; } pass;
layout(binding = 20, rgba32ui) uniform readonly uimage2D accumulated;
layout(binding = 21, rgba32ui) uniform writeonly uimage2D estimated;

float spatial_deviation(Signal centre, ivec2 texel) {
    // Count, sum and sum of squares, around the centre so that equal values give exactly 0.
    vec3 moments = vec3(0.0);
    for (int y = -RADIUS; y <= RADIUS; y++) {
        [[unroll]] for (int x = -RADIUS; x <= RADIUS; x++) {
            Signal tap = unpack_signal(imageLoad(
                accumulated, clamp(texel + ivec2(x, y), ivec2(0), imageSize(accumulated) - 1)));
            float value = luminance(tap.light - centre.light);
            if (same_surface(centre, tap)) moments += vec3(1.0, value, value * value);
        }
    }
    // With Bessel's correction.
    return sqrt(
        max(moments.z - moments.y * moments.y / moments.x, 0.0) / max(moments.x - 1.0, 1.0));
}

void main() {
    ivec2 texel = invocation();
    if (!inside(texel, imageSize(accumulated))) return;
    Signal signal = unpack_signal(imageLoad(accumulated, texel));
    if (signal.plane != NO_PLANE) {
        bool short_history = signal.frames < max(pass.spatial_frames, 1.5);
        signal.deviation = short_history ? spatial_deviation(signal, texel)
                                         : signal.deviation * inversesqrt(signal.frames - 1.0);
    }
    imageStore(estimated, texel, pack_signal(signal));
}
