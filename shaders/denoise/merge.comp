// Adds sunlight and indirect light into one history, for `denoise.separate = false`.

#include "common/compute.glsl"
#include "denoise/accumulate.glsl"
#include "post/lighting.glsl"

layout(binding = 20, rgba32ui) uniform uimage2D merged;

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size) || !tile_holds(pixel, TILE_SURFACE)) return;
    Guide guide = load_guide(pixel);
    if (guide.surface == NO_SURFACE) return;
    float depth = load_depth(pixel);
    vec3 sunlight = sun_term(
        unpack_signal(SIGNAL_SUN, imageLoad(sun_signal, pixel)).light, guide,
        load_point(pixel, guide, depth), load_shading(pixel), depth);
    Signal ambient = unpack_signal(SIGNAL_AMBIENT, imageLoad(ambient_signal, pixel));
    Signal signal = unpack_signal(SIGNAL_AMBIENT, imageLoad(merged, pixel));
    float share = accumulate(signal, ambient.light + sunlight, 1.0);
    signal.occlusion = mix(signal.occlusion, ambient.occlusion, share);
    imageStore(merged, pixel, pack_signal(SIGNAL_AMBIENT, signal, pixel));
}
