// For passes that trace one pixel in each square of `stride` pixels.

#include "common/gbuffer_read.glsl"
#include "common/signal.glsl"

Signal sparse_signal(Point point, int stride, vec3 light, vec2 extra) {
    return raw_signal(light, extra, point.plane, point.footprint * float(stride));
}
