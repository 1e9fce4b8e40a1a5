// Light on its way through the denoiser. One texel holds all that a filter tap needs, so a tap is
// one load, and any stage can be left out.
//
// The sun and reflections have a texel for every pixel, of 8 bytes. Indirect light and lamps
// usually have one for four pixels, of 16 bytes.

#include "common/packing.glsl"
#include "common/surface_id.glsl"

const uint SIGNAL_SUN = 0u;
const uint SIGNAL_REFLECTION = 1u;
const uint SIGNAL_AMBIENT = 2u;
const uint SIGNAL_LAMPS = 3u;

// The frames for which a texel stays wary after something has moved across its light.
const uint DISTURBED_FRAMES = 3u;

struct Signal {
    vec3 light;
    // The standard deviation of the light's luminance, as a mean of `frames` samples.
    float deviation;
    uint surface;
    uint tolerance;
    // Samples in the average, of which a frame adds one at most.
    float frames;
    // Counts down from `DISTURBED_FRAMES`. Not for reflections.
    uint disturbance;
    // Of the sun: the last shadow here had a penumbra of about a pixel at most. Anti-aliasing
    // resolves that, and averaging it twice would blur it.
    bool is_hard;
    // Of a reflection: the passes of the filter that its roughness allows.
    uint blur;
    // Of indirect light: AO as blurred as the light, and sharp.
    vec2 occlusion;
    // Of lamps: the side that they shine from, times their luminance.
    vec2 lean;
};

const Signal NO_SIGNAL =
    Signal(vec3(0.0), 0.0, NO_SURFACE, 0u, 0.0, 0u, false, 0u, vec2(0.0), vec2(0.0));

Signal empty_signal(uint surface, uint tolerance) {
    Signal signal = NO_SIGNAL;
    signal.surface = surface;
    signal.tolerance = tolerance;
    return signal;
}

bool same_surface(Signal centre, Signal other) {
    return surfaces_match(centre.surface, other.surface, centre.tolerance);
}

// From the count, the sum and the sum of squares of some samples, with Bessel's correction.
float deviation_of(vec3 moments) {
    float squares = moments.z - moments.y * moments.y / max(moments.x, 1.0);
    return sqrt(max(squares, 0.0) / max(moments.x - 1.0, 1.0));
}

// A narrow texel has its deviation in half stops, as a share of this.
float deviation_scale(uint kind, vec3 light) {
    return kind == SIGNAL_SUN ? 1.0 / 16.0 : luminance(light) + 1e-3;
}
const float LEAST_DEVIATION_STOPS = -8.5;

uvec4 pack_signal(uint kind, Signal s, ivec2 texel) {
    uint shared_bits = s.surface | s.tolerance << 16u
        | (kind == SIGNAL_REFLECTION ? s.blur : s.disturbance) << 19u;
    if (kind >= SIGNAL_AMBIENT) {
        vec3 light = nearest_half(s.light);
        vec2 companion = nearest_half(vec3(kind == SIGNAL_AMBIENT ? s.occlusion : s.lean, 0.0)).xy;
        return uvec4(packHalf2x16(light.rg), shared_bits | uint(16.0 * s.frames + 0.5) << 21u,
            packHalf2x16(vec2(light.b, s.deviation)), packHalf2x16(companion));
    }
    float noise = dither(texel);
    float stops = log2(max(s.deviation / deviation_scale(kind, s.light), 1e-9));
    uint deviation = uint(clamp(2.0 * (stops - LEAST_DEVIATION_STOPS) + noise, 0.0, 31.0));
    uint frames = min(uint(s.frames + noise), 31u) | uint(s.is_hard) << 5u;
    return uvec4(
        pack_radiance(s.light, noise), shared_bits | deviation << 21u | frames << 26u, 0u, 0u);
}

Signal unpack_signal(uint kind, uvec4 t) {
    Signal s = empty_signal(t.y & SURFACE_ID_MASK, t.y >> 16u & 7u);
    if (kind == SIGNAL_REFLECTION) s.blur = t.y >> 19u & 3u;
    else s.disturbance = t.y >> 19u & 3u;
    if (kind >= SIGNAL_AMBIENT) {
        vec2 middle = unpackHalf2x16(t.z);
        s.light = vec3(unpackHalf2x16(t.x), middle.x);
        s.deviation = middle.y;
        s.frames = float(int(t.y >> 21u)) / 16.0;
        if (kind == SIGNAL_AMBIENT) s.occlusion = unpackHalf2x16(t.w);
        else s.lean = unpackHalf2x16(t.w);
        return s;
    }
    s.light = unpack_radiance(t.x);
    uint deviation = t.y >> 21u & 31u;
    // Half a step of a float's exponent is close enough to half a stop.
    float share = uintBitsToFloat(deviation + uint(2.0 * (127.0 + LEAST_DEVIATION_STOPS)) << 22u);
    s.deviation = deviation == 0u ? 0.0 : share * deviation_scale(kind, s.light);
    s.frames = float(int(t.y >> 26u & 31u));
    s.is_hard = kind == SIGNAL_SUN && t.y >> 31u != 0u;
    return s;
}
