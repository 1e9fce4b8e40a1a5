// Corrects each pixel's variance by its neighbours, in both directions.

#include "photo/taps.glsl"

layout(binding = 22, rgba32f) uniform writeonly image2D filtered;

// Nine residuals may all be small by chance.
const float NOISE_MARGIN = 1.5;

// Mirrored at the border. Repeating that would hide the noise of its pixels.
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

    // A pixel whose paths have all missed the light looks calm.
    vec2 pooled = vec2(0.0, 1e-9);
    for (int index = 0; index < TAP_COUNT; index++) {
        Tap tap = tap_at(centre.pixel, index);
        pooled += tap.kernel * exp(-guide_gap(centre.guide, tap.guide)) * vec2(tap.light.w, 1.0);
    }

    // Paths are stratified, so where they differ by an edge or the lens, their mean is far better
    // than their variance says.
    float seen = 0.0;
    vec4 around = vec4(0.0, 0.0, 0.0, 1e-30);
    for (int index = 0; index < 9; index++) {
        ivec2 pixel = centre.pixel + ivec2(index % 3, index / 3) - 1;
        seen += seen_variance(pixel);
        around += light_at(pixel);
    }
    float variance =
        max(centre.light.w, pooled.x / pooled.y) * min(NOISE_MARGIN * seen / around.w, 1.0);
    // A firefly keeps all of its own, whatever pattern it makes with others.
    variance =
        max(variance,
            min(centre.light.w, squared(centre.light.rgb - (around.rgb - centre.light.rgb) / 8.0)));
    imageStore(filtered, centre.pixel, vec4(centre.light.rgb, variance));
}
