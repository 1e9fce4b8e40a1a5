// For passes that trace one pixel in each square of `stride` pixels.

#include "common/gbuffer_read.glsl"
#include "common/signal.glsl"

layout(push_constant) uniform SparseConstants {
    int stride;
    uint rays;
    // AO's radius, and the number of lamps to weigh.
    float radius;
    uint candidates;
} pass;

Signal signal_at(Point point, vec3 light, vec2 extra) {
    return raw_signal(light, extra, point.plane, point.footprint * float(pass.stride));
}
