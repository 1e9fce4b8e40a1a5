// One iteration of the edge-stopping à-trous filter. The including file defines `load_tap`.

#include "denoise/signal.glsl"

struct Atrous {
    // Texels between taps; 0 for no filter.
    int spacing;
    // 1 or 2.
    int radius;
    // Differences of luminance within so many standard errors count as noise. 0 turns the test off.
    float edge_tolerance;
    // A texel whose relative error is below this is not filtered.
    float skip_below;
};

Signal load_tap(uint source, ivec2 texel, ivec2 size);

// Binomial weights, relative to the centre's.
float kernel(int offset, int radius) {
    return offset == 0 ? 1.0 : radius == 1 ? 0.5 : abs(offset) == 1 ? 2.0 / 3.0 : 1.0 / 6.0;
}

// The widest tap spacing that a reflection's roughness allows; 0 if it must stay sharp.
int last_spacing(Signal reflection) { return (1 << reflection.blur) / 2; }

bool needs_filter(Atrous atrous, Signal signal) {
    bool settled = atrous.edge_tolerance > 0.0
        && signal.deviation <= atrous.skip_below * luminance(signal.light);
    return atrous.spacing > 0 && signal.surface != NO_SURFACE && !settled;
}

// The weighted sums of an iteration so far.
struct Taps {
    Signal sum;
    float variance;
    float total;
};

void add_tap(inout Taps taps, Atrous atrous, Signal centre, Signal tap, float kernel) {
    // The variance of both texels counts, so the weight is symmetric. A firefly then gives its
    // neighbours exactly what it loses, and the picture keeps its energy.
    float noise =
        square(atrous.edge_tolerance) * (square(centre.deviation) + square(tap.deviation)) + 1e-12;
    float similarity = atrous.edge_tolerance > 0.0
        ? exp2(-2.0 * square(luminance(tap.light - centre.light)) / noise)
        : 1.0;
    bool counts = same_surface(centre, tap) && (centre.blur == 0u || tap.blur > 0u);
    float weight = counts ? kernel * similarity : 0.0;
    taps.sum.light += weight * tap.light;
    taps.sum.occlusion += weight * tap.occlusion;
    taps.sum.light_slope += weight * tap.light_slope;
    taps.variance += square(weight * tap.deviation);
    taps.total += weight;
}

Signal filter_atrous(Atrous atrous, uint source, Signal centre, ivec2 texel, ivec2 size) {
    Taps taps = Taps(centre, square(centre.deviation), 1.0);
    // Each step takes the four rotations of one offset, which share a kernel weight.
    int radius = atrous.radius;
    [[unroll]] for (int step = 0; step < radius * (radius + 1); step++) {
        ivec2 offset = ivec2(1 + (step & radius - 1), step >> radius - 1);
        float weight = kernel(offset.x, radius) * kernel(offset.y, radius);
        [[unroll]] for (int quarter = 0; quarter < 4; quarter++) {
            ivec2 near = texel + atrous.spacing * offset;
            add_tap(
                taps, atrous, centre, load_tap(source, near, size),
                inside(near, size) ? weight : 0.0);
            offset = ivec2(-offset.y, offset.x);
        }
    }
    Signal sum = taps.sum;
    float total = taps.total;
    sum.light /= total;
    // Sharp AO is filtered only by the first iteration, and less as its history grows.
    float sharpness = atrous.spacing == 1 ? saturate(centre.frames / 32.0) : 1.0;
    sum.occlusion /= total;
    sum.occlusion.y = mix(sharp_ao(sum), sharp_ao(centre), sharpness);
    sum.light_slope /= total;
    sum.deviation = sqrt(taps.variance) / total;
    return sum;
}
