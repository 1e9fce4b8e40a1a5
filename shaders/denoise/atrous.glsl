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
    return filter_atrous(atrous, KIND, signal, texel, strided(frame.size, pass.stride));
}

void main() {
    ivec2 texel = invocation();
    if (!has_work(texel, pass.stride)) return;
    uvec4 stored = imageLoad(source, texel);
    Signal signal = unpack_signal(KIND, stored);
    bool is_sharp = KIND == SIGNAL_REFLECTION && pass.atrous.spacing >= last_spacing(signal);
    if (needs_filter(pass.atrous, signal) && !is_sharp) {
        // A constant radius lets the compiler unroll the taps.
        signal = pass.atrous.radius == 1 ? filter_with_radius(1, signal, texel)
                                         : filter_with_radius(2, signal, texel);
        stored = pack_signal(KIND, signal, texel);
    }
    imageStore(filtered, texel, stored);
}
