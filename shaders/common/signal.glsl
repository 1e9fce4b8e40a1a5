// Light on its way through the denoiser. One texel holds all that a filter tap needs, so a tap is
// one load, and any stage can be left out.

#include "common/frame.glsl"
#include "common/plane.glsl"

struct Signal {
    vec3 light;
    // Filtered along with the light: AO, the side that lamps shine from, or roughness.
    vec2 extra;
    // The standard deviation of the light's luminance.
    float deviation;
    uint plane;
    uint tolerance;
    // Samples in the average, of which a frame adds one at most.
    float frames;
};

const Signal NO_SIGNAL = Signal(vec3(0.0), vec2(0.0), 0.0, NO_PLANE, 0u, 0.0);

Signal raw_signal(vec3 light, vec2 extra, uint plane, float footprint) {
    return Signal(storable(light), extra, 0.0, plane, plane_tolerance(footprint), 1.0);
}

uvec4 pack_signal(Signal s) {
    return uvec4(
        packHalf2x16(s.light.rg), packHalf2x16(vec2(s.light.b, s.deviation)), packHalf2x16(s.extra),
        s.plane | s.tolerance << 20u | uint(2.0 * s.frames + 0.5) << 24u);
}

Signal unpack_signal(uvec4 t) {
    vec2 middle = unpackHalf2x16(t.y);
    vec3 light = vec3(unpackHalf2x16(t.x), middle.x);
    return Signal(
        light, unpackHalf2x16(t.z), middle.y, t.w & PLANE_MASK, t.w >> 20u & 15u,
        0.5 * float(t.w >> 24u));
}

bool same_surface(Signal centre, Signal other) {
    return planes_match(centre.plane, other.plane, centre.tolerance);
}
