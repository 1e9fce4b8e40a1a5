// `denoise/edge_stopping.glsl` as a pass.

#include "denoise/edge_stopping.glsl"
#include "denoise/filter.glsl"

layout(push_constant) uniform AtrousConstants {
    Atrous atrous;
    int stride;
} pass;
layout(binding = 21, SIGNAL_FORMAT) uniform writeonly uimage2D filtered;

Signal load_tap(uint only_source, ivec2 texel, ivec2 size) { return load_source(texel, size); }

void main() {
    ivec2 texel = invocation();
    if (!has_work(texel, pass.stride)) return;
    uvec4 stored = imageLoad(source, texel);
    Signal signal = unpack_signal(KIND, stored);
    bool is_sharp = KIND == SIGNAL_REFLECTION && pass.atrous.spacing >= last_spacing(signal);
    if (needs_filter(pass.atrous, signal) && !is_sharp) {
        stored = pack_signal(
            KIND, smoothed(pass.atrous, KIND, signal, texel, strided(frame.size, pass.stride)),
            texel);
    }
    imageStore(filtered, texel, stored);
}
