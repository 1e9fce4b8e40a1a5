// A signal is one kind of light on its way through the denoiser. Its texel holds all that a filter
// tap needs, so a tap is a single load, and every stage reads and writes the same format.
//
// The sun and reflections have a texel for every pixel, of 8 bytes. Indirect light and lamps
// usually have one for four pixels, of 16 bytes.

#include "common/packing.glsl"
#include "common/surface_id.glsl"
#include "light/light_slope.glsl"

const uint SIGNAL_SUN = 0u;
const uint SIGNAL_REFLECTION = 1u;
const uint SIGNAL_AMBIENT = 2u;
const uint SIGNAL_LAMPS = 3u;

// For so many frames after a moving thing has changed a texel's light, it keeps little history.
const uint REACTIVE_FRAMES = 3u;

struct Signal {
    vec3 light;
    // The standard error of the light's mean luminance.
    float deviation;
    uint surface;
    // For `surfaces_match`.
    uint tolerance;
    // The length of the history: samples in the mean, at most one for each frame.
    float frames;
    // Counts down from `REACTIVE_FRAMES`. Reflections do not have it.
    uint reactive_frames;
    // Sun only: the penumbra here is at most about a pixel wide. TAA resolves that, and averaging
    // it here too would blur it.
    bool is_hard;
    // Reflections only: the number of à-trous iterations that the roughness allows.
    uint blur;
    // Indirect light only: two copies of AO. X is filtered like the light, and Y stays sharp.
    vec2 occlusion;
    // Indirect light and lamps: the mean of `light/light_slope.glsl`, times the luminance.
    vec2 light_slope;
};

const Signal NO_SIGNAL =
    Signal(vec3(0.0), 0.0, NO_SURFACE, 0u, 0.0, 0u, false, 0u, vec2(0.0), vec2(0.0));

Signal empty_signal(uint surface, uint tolerance) {
    Signal signal = NO_SIGNAL;
    signal.surface = surface;
    signal.tolerance = tolerance;
    return signal;
}

float blurred_ao(Signal ambient) { return ambient.occlusion.x; }
float sharp_ao(Signal ambient) { return ambient.occlusion.y; }

// The indirect pass hands the AO of its ray to the AO pass in the place of the sharp copy. Both
// copies are equal until the filter runs, and the AO pass writes both again.
void store_ao_sample(inout Signal ambient, float ao) { ambient.occlusion.y = ao; }
float stored_ao_sample(Signal ambient) { return ambient.occlusion.y; }

bool same_surface(Signal centre, Signal other) {
    return surfaces_match(centre.surface, other.surface, centre.tolerance);
}

// The sample standard deviation, from the count, the sum and the sum of squares.
float deviation_of(vec3 moments) {
    float squares = moments.z - moments.y * moments.y / max(moments.x, 1.0);
    return sqrt(max(squares, 0.0) / max(moments.x - 1.0, 1.0));
}

// An 8-byte texel stores its deviation as a logarithm in half stops, relative to this.
float deviation_scale(uint kind, vec3 light) {
    return kind == SIGNAL_SUN ? 1.0 / 16.0 : luminance(light) + 1e-3;
}
const float MIN_DEVIATION_STOPS = -8.5;

// Indirect light has a byte for each copy of AO, and for each half of its slope.
uint pack_ambient_bytes(Signal s, float noise) {
    vec2 slope = s.light_slope / (MAX_BOUNCE_SLOPE * luminance(s.light) + 1e-20);
    vec4 steps =
        vec4(255.0 * clamp(s.occlusion, 0.0, 1.0), 127.0 * clamp(slope, -1.0, 1.0) + 127.0);
    uvec4 bytes = uvec4(steps + mix(0.01, 0.99, noise)) << uvec4(0u, 8u, 16u, 24u);
    return bytes.x | bytes.y | bytes.z | bytes.w;
}

void unpack_ambient_bytes(uint bits, inout Signal s) {
    vec4 steps = vec4(ivec4(uvec4(bits) >> uvec4(0u, 8u, 16u, 24u) & 255u));
    s.occlusion = steps.xy / 255.0;
    s.light_slope = (steps.zw - 127.0) * (MAX_BOUNCE_SLOPE / 127.0 * luminance(s.light));
}

uvec4 pack_signal(uint kind, Signal s, ivec2 texel) {
    uint shared_bits = s.surface | s.tolerance << 16u
        | (kind == SIGNAL_REFLECTION ? s.blur : s.reactive_frames) << 19u;
    float noise = dither(texel);
    if (kind >= SIGNAL_AMBIENT) {
        vec3 light = round_to_half(s.light);
        uint last = kind == SIGNAL_AMBIENT
            ? pack_ambient_bytes(s, noise)
            : packHalf2x16(round_to_half(vec3(s.light_slope, 0.0)).xy);
        return uvec4(packHalf2x16(light.rg), shared_bits | uint(16.0 * s.frames + 0.5) << 21u,
            packHalf2x16(vec2(light.b, s.deviation)), last);
    }
    float stops = log2(max(s.deviation / deviation_scale(kind, s.light), 1e-9));
    uint deviation = uint(clamp(2.0 * (stops - MIN_DEVIATION_STOPS) + noise, 0.0, 31.0));
    uint frames = min(uint(s.frames + noise), 31u) | uint(s.is_hard) << 5u;
    return uvec4(
        pack_radiance(s.light, noise), shared_bits | deviation << 21u | frames << 26u, 0u, 0u);
}

Signal unpack_signal(uint kind, uvec4 t) {
    Signal s = empty_signal(t.y & SURFACE_ID_MASK, t.y >> 16u & 7u);
    if (kind == SIGNAL_REFLECTION) s.blur = t.y >> 19u & 3u;
    else s.reactive_frames = t.y >> 19u & 3u;
    if (kind >= SIGNAL_AMBIENT) {
        vec2 middle = unpackHalf2x16(t.z);
        s.light = vec3(unpackHalf2x16(t.x), middle.x);
        s.deviation = middle.y;
        s.frames = float(int(t.y >> 21u)) / 16.0;
        if (kind == SIGNAL_AMBIENT) unpack_ambient_bytes(t.w, s);
        else s.light_slope = unpackHalf2x16(t.w);
        return s;
    }
    s.light = unpack_radiance(t.x);
    uint deviation = t.y >> 21u & 31u;
    // Builds the float from its bits: the lowest bit of the code sets the mantissa to 1.5, near
    // root 2.
    float share = uintBitsToFloat(deviation + uint(2.0 * (127.0 + MIN_DEVIATION_STOPS)) << 22u);
    s.deviation = deviation == 0u ? 0.0 : share * deviation_scale(kind, s.light);
    s.frames = float(int(t.y >> 26u & 31u));
    s.is_hard = kind == SIGNAL_SUN && t.y >> 31u != 0u;
    return s;
}
