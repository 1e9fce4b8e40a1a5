// One iteration of the edge-stopping à-trous filter. The including file defines `load_tap`.

#include "denoise/signal.glsl"

layout(constant_id = 20) const int RADIUS = 1;

struct Atrous {
    // 0 for no filter.
    int spacing;
    // Deviations of difference that count as noise; 0 ignores differences.
    float edge_tolerance;
    float skip_below;
};

Signal load_tap(uint source, ivec2 texel, ivec2 size);

// Binomial weights, relative to the centre's.
float kernel(int offset) {
    return offset == 0 ? 1.0 : RADIUS == 1 ? 0.5 : abs(offset) == 1 ? 2.0 / 3.0 : 1.0 / 6.0;
}

// Of the iterations that a reflection's roughness allows; 0 for none.
int last_spacing(Signal reflection) { return (1 << reflection.blur) / 2; }

bool needs_filter(Atrous atrous, Signal signal) {
    bool settled = atrous.edge_tolerance > 0.0
        && signal.deviation <= atrous.skip_below * luminance(signal.light);
    return atrous.spacing > 0 && signal.surface != NO_SURFACE && !settled;
}

Signal smoothed(Atrous atrous, uint source, Signal centre, ivec2 texel, ivec2 size) {
    Signal sum = centre;
    float own_variance = square(centre.deviation);
    float variance = own_variance;
    float total = 1.0;
    [[unroll]] for (int y = -RADIUS; y <= RADIUS; y++) {
        [[unroll]] for (int x = -RADIUS; x <= RADIUS; x++) {
            if (x == 0 && y == 0) continue;
            ivec2 near = texel + atrous.spacing * ivec2(x, y);
            Signal tap = load_tap(source, near, size);
            // Both ends' noise counts, so weights are symmetric: a firefly gives its neighbours
            // what it loses itself, and the picture keeps its energy.
            float noise =
                square(atrous.edge_tolerance) * (own_variance + square(tap.deviation)) + 1e-12;
            float likeness = atrous.edge_tolerance > 0.0
                ? exp2(-2.0 * square(luminance(tap.light - centre.light)) / noise)
                : 1.0;
            bool counts = inside(near, size) && same_surface(centre, tap)
                && (centre.blur == 0u || tap.blur > 0u);
            float weight = counts ? kernel(x) * kernel(y) * likeness : 0.0;
            sum.light += weight * tap.light;
            sum.occlusion += weight * tap.occlusion;
            sum.lean += weight * tap.lean;
            variance += square(weight * tap.deviation);
            total += weight;
        }
    }
    sum.light /= total;
    // Only the first iteration touches the sharp copy of AO, and less as its history grows.
    float sharpness = atrous.spacing == 1 ? saturate(centre.frames / 32.0) : 1.0;
    sum.occlusion /= total;
    sum.occlusion.y = mix(sum.occlusion.y, centre.occlusion.y, sharpness);
    sum.lean /= total;
    sum.deviation = sqrt(variance) / total;
    return sum;
}
