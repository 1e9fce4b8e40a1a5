// Estimates variance from the neighbours wherever history is too short for a temporal estimate. The
// output is also the next frame's history.

#include "denoise/filter.glsl"
#include "sampling/lattice.glsl"

layout(push_constant) uniform VarianceConstants {
    int stride;
    int radius;
    // History shorter than this gets the spatial estimate; 0 turns it off.
    float spatial_frames;
    // 1 if texels without a ray must take over the reactive flag from those with one.
    uint is_sparse;
} pass;
layout(binding = 21, SIGNAL_FORMAT) uniform writeonly uimage2D estimated;
// The output of `denoise/row_moments.glsl`, for a radius above 1.
layout(binding = 22, rgba32ui) uniform readonly uimage2D row_moments;

// Count, sum and sum of squares of the luminance.
vec3 moments_around(Signal centre, ivec2 texel, ivec2 size) {
    vec3 moments = vec3(0.0);
    if (pass.radius > 1) {
        [[unroll]] for (int y = -MAX_VARIANCE_RADIUS; y <= MAX_VARIANCE_RADIUS; y++) {
            uvec4 row = imageLoad(row_moments, clamp(texel + ivec2(0, y), ivec2(0), size - 1));
            if (abs(y) <= pass.radius && surfaces_match(centre.surface, row.w, centre.tolerance))
                moments += uintBitsToFloat(row.xyz);
        }
        return moments;
    }
    [[unroll]] for (int index = 0; index < 9; index++) {
        Signal tap =
            index == 4 ? centre : load_source(texel + ivec2(index % 3, index / 3) - 1, size);
        // Relative to the centre, so that equal values give a variance of exactly 0.
        float value = luminance(tap.light - centre.light);
        if (same_surface(centre, tap) && !tap.is_hard) moments += vec3(1.0, value, value * value);
    }
    return moments;
}

// A texel becomes reactive if a neighbour's ray has just met something that moves.
void dilate_reactive(inout Signal signal, ivec2 texel, ivec2 size) {
    // The sun looks at the traced pixels of its lattice. Indirect light looks at all diagonals,
    // since only some of its rays meet the moving thing.
    ivec2 reach = KIND == SIGNAL_SUN ? lattice_offset(texel, 2) : ivec2(1);
    vec4 sum = vec4(0.0);
    bool is_reactive = false;
    [[unroll]] for (int corner = 0; corner < 4; corner++) {
        Signal tap = load_source(texel + reach * (2 * ivec2(corner & 1, corner >> 1) - 1), size);
        if (!same_surface(signal, tap)) continue;
        sum += vec4(tap.light, 1.0);
        is_reactive = is_reactive || tap.reactive_frames == REACTIVE_FRAMES;
    }
    if (!is_reactive) return;
    signal.reactive_frames = REACTIVE_FRAMES - 1u;
    if (KIND == SIGNAL_SUN) {
        signal.light = sum.rgb / sum.w;
        signal.frames = 1.0;
    }
}

void main() {
    ivec2 texel = invocation();
    if (!has_work(texel, pass.stride)) return;
    ivec2 size = strided(frame.size, pass.stride);
    uvec4 stored = imageLoad(source, texel);
    Signal signal = unpack_signal(KIND, stored);
    bool may_dilate = pass.is_sparse != 0u && signal.reactive_frames == 0u;
    if (signal.surface != NO_SURFACE && (may_dilate || signal.frames < pass.spatial_frames)) {
        if (may_dilate) dilate_reactive(signal, texel, size);
        if (signal.frames < pass.spatial_frames && !signal.is_hard) {
            vec3 moments = moments_around(signal, texel, size);
            // A lone bright sample is many deviations from its neighbours, and would pass for an
            // edge. At a real edge, no texel is much further from the mean than the deviation.
            float own = pass.radius > 1 ? luminance(signal.light) : 0.0;
            float off_mean = abs(own - moments.y / max(moments.x, 1.0));
            signal.deviation = max(deviation_of(moments), off_mean);
        }
        stored = pack_signal(KIND, signal, texel);
    }
    imageStore(estimated, texel, stored);
}
