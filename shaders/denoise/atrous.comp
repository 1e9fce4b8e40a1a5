// One iteration of the edge-stopping à-trous filter.

#include "common/compute.glsl"
#include "common/signal.glsl"

layout(constant_id = 20) const int RADIUS = 1;
layout(push_constant) uniform AtrousConstants {
    int spacing;
    // Deviations of difference that count as noise; 0 ignores differences.
    float edge_tolerance;
    float skip_below;
    // Pixels below this roughness, which `extra.y` holds, are left sharp.
    float least_roughness;
    // 1 leaves `extra.y` as it is.
    float keep_detail;
} pass;
layout(binding = 20, rgba32ui) uniform readonly uimage2D source;
layout(binding = 21, rgba32ui) uniform writeonly uimage2D filtered;

// Binomial weights, relative to the centre's.
float kernel(int offset) {
    return offset == 0 ? 1.0 : RADIUS == 1 ? 0.5 : abs(offset) == 1 ? 2.0 / 3.0 : 1.0 / 6.0;
}

Signal smoothed(Signal centre, ivec2 texel) {
    vec3 light = centre.light;
    vec2 extra = centre.extra;
    float own_variance = square(centre.deviation);
    float variance = own_variance;
    float total = 1.0;
    [[unroll]] for (int y = -RADIUS; y <= RADIUS; y++) {
        [[unroll]] for (int x = -RADIUS; x <= RADIUS; x++) {
            if (x == 0 && y == 0) continue;
            ivec2 near = texel + pass.spacing * ivec2(x, y);
            Signal tap =
                unpack_signal(imageLoad(source, clamp(near, ivec2(0), imageSize(source) - 1)));
            // Both ends' noise counts, so weights are symmetric: a firefly gives its neighbours
            // what it loses itself, and the picture keeps its energy.
            float noise =
                square(pass.edge_tolerance) * (own_variance + square(tap.deviation)) + 1e-12;
            float likeness = pass.edge_tolerance > 0.0
                ? exp2(-2.0 * square(luminance(tap.light - centre.light)) / noise)
                : 1.0;
            float weight = inside(near, imageSize(source)) && same_surface(centre, tap)
                ? kernel(x) * kernel(y) * likeness
                : 0.0;
            light += weight * tap.light;
            extra += weight * tap.extra;
            variance += square(weight * tap.deviation);
            total += weight;
        }
    }
    centre.light = light / total;
    centre.extra = mix(extra / total, centre.extra, vec2(0.0, pass.keep_detail));
    centre.deviation = sqrt(variance) / total;
    return centre;
}

void main() {
    ivec2 texel = invocation();
    if (!inside(texel, imageSize(source))) return;
    Signal signal = unpack_signal(imageLoad(source, texel));
    bool settled =
        pass.edge_tolerance > 0.0 && signal.deviation <= pass.skip_below * luminance(signal.light);
    bool sharp = pass.least_roughness > 0.0 && signal.extra.y < pass.least_roughness;
    if (signal.plane != NO_PLANE && !settled && !sharp) signal = smoothed(signal, texel);
    imageStore(filtered, texel, pack_signal(signal));
}
