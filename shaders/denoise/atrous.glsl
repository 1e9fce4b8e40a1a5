// One à-trous iteration as a pass of its own.

#include "denoise/edge_stopping.glsl"
#include "denoise/filter.glsl"

layout(push_constant) uniform AtrousConstants {
    Atrous atrous;
    int stride;
} pass;
layout(binding = 21, SIGNAL_FORMAT) uniform writeonly uimage2D filtered;

Signal load_tap(uint only_source, ivec2 texel, ivec2 size) { return load_source(texel, size); }

Signal filter_with_radius(int radius, Signal signal, ivec2 texel) {
    Atrous atrous = pass.atrous;
    atrous.radius = radius;
    // The shadows of lamps are sharp, and their reduced resolution has blurred them enough. But it
    // takes some history to tell them from noise.
    if (KIND == SIGNAL_LAMPS)
        atrous.edge_tolerance *= mix(1.0, 1.0 / 3.0, saturate(signal.frames / 16.0));
    return filter_atrous(atrous, KIND, signal, texel, strided(frame.size, pass.stride));
}

void main() {
    ivec2 texel = invocation();
    if (!has_work(texel, pass.stride)) return;
    uvec4 stored = imageLoad(source, texel);
    Signal signal = unpack_signal(KIND, stored);
    bool is_sharp = KIND == SIGNAL_REFLECTION && pass.atrous.spacing >= last_spacing(signal);
    // A few samples that have all missed the light have no variance, and yet have not settled.
    bool is_young = (KIND == SIGNAL_LAMPS || KIND == SIGNAL_AMBIENT)
        && signal.surface != NO_SURFACE && signal.frames < 4.0;
    if (is_young || needs_filter(pass.atrous, signal) && !is_sharp) {
        // A constant radius lets the compiler unroll the taps.
        signal = pass.atrous.radius == 1 ? filter_with_radius(1, signal, texel)
                                         : filter_with_radius(2, signal, texel);
        stored = pack_signal(KIND, signal, texel);
    }
    imageStore(filtered, texel, stored);
}
