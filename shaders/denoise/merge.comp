// Adds sunlight to the indirect light, for a denoiser that takes them as one signal.

#include "common/compute.glsl"
#include "post/lighting.glsl"

layout(binding = 20, rgba32ui) uniform uimage2D merged;

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size)) return;
    Signal signal = unpack_signal(imageLoad(merged, pixel));
    signal.light += sun_term(
        unpack_signal(imageLoad(sun_signal, pixel)).light, load_point(pixel), load_shading(pixel));
    imageStore(merged, pixel, pack_signal(signal));
}
