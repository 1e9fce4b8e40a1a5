// Improves each pixel's estimate of variance from its neighbours, upwards or downwards.

#include "photo/taps.glsl"

layout(binding = 22, rgba32f) uniform writeonly image2D filtered;

// The estimate from nine pixels may be too low by chance.
const float NOISE_MARGIN = 1.5;

// Mirrors at the border. Clamping would repeat pixels, and so underestimate their noise.
vec4 light_at(ivec2 pixel) {
    ivec2 last = frame.size - 1;
    return imageLoad(source, max(last - abs(last - abs(pixel)), 0));
}

// Immerkær's estimate of the noise: a second difference along both axes cancels ramps and edges.
float seen_variance(ivec2 pixel) {
    vec3 residual = vec3(0.0);
    [[unroll]] for (int index = 0; index < 9; index++) {
        ivec2 step = ivec2(index % 3, index / 3) - 1;
        residual +=
            float((step.x == 0 ? -2 : 1) * (step.y == 0 ? -2 : 1)) * light_at(pixel + step).rgb;
    }
    return squared(residual) / 36.0;
}

void main() {
    if (!inside(invocation(), frame.size)) return;
    Tap centre = centre_tap(invocation());

    // A pixel whose paths have all missed the light has no variance, so it takes its neighbours'.
    vec2 pooled = vec2(0.0, 1e-9);
    for (int index = 0; index < TAP_COUNT; index++) {
        Tap tap = tap_at(centre.pixel, index);
        pooled +=
            tap.kernel * exp(-guide_distance(centre.guide, tap.guide)) * vec2(tap.light.w, 1.0);
    }

    // Paths are stratified, so at an edge or out of focus their mean is far better than their
    // variance suggests. The noise that is visible between pixels caps it.
    float seen = 0.0;
    vec4 around = vec4(0.0, 0.0, 0.0, 1e-30);
    for (int index = 0; index < 9; index++) {
        ivec2 pixel = centre.pixel + ivec2(index % 3, index / 3) - 1;
        seen += seen_variance(pixel);
        around += light_at(pixel);
    }
    float variance =
        max(centre.light.w, pooled.x / pooled.y) * min(NOISE_MARGIN * seen / around.w, 1.0);
    // A firefly keeps its full variance, so that the filter spreads it.
    variance =
        max(variance,
            min(centre.light.w, squared(centre.light.rgb - (around.rgb - centre.light.rgb) / 8.0)));
    imageStore(filtered, centre.pixel, vec4(centre.light.rgb, variance));
}
