// Local exposure: lamps are thousands of times brighter than what they light, and any tone curve
// would show them as flat white. So exposure is lowered where the picture is too bright, by the
// level of the whole highlight and not of the pixel. Its colour and its pattern then stay.
//
// That level is the blurred brightness, which the bloom pyramid carries in its alpha.

#define EXPOSURE_ACCESS uniform
#include "post/exposure.glsl"

// How the picture is exposed.
struct Exposing {
    float stops;
    // 1 with auto exposure, otherwise 0.
    float metered;
    // From 0 to 1.
    float local;
};

// Exposed light up to this level stays as it is.
const float HIGHLIGHT_KNEE = 1.3;
// The widest ratio within a highlight that is kept.
const float CONTRAST_KEPT = 3.0;

float exposure_gain(Exposing exposing) {
    return exp2(exposing.stops + exposing.metered * exposure.stops);
}

// The factor that takes an exposed `level` above the knee back to near it, with a smooth start.
float highlight_gain(Exposing exposing, float level) {
    const float SOFTNESS = 0.22;
    float over = max(level / HIGHLIGHT_KNEE, 1.0);
    return pow((1.0 + SOFTNESS * log(1.0 + (over - 1.0) / SOFTNESS)) / over, exposing.local);
}

// The factor for a pixel of the exposed brightness `own`, near a highlight of that `level`.
float local_gain(Exposing exposing, float own, float level) {
    // What is only just bright, or far darker, lies beside the highlight, and would get a dark
    // halo.
    float belongs = smoothstep(2.5, 8.0, own / HIGHLIGHT_KNEE) * smoothstep(0.1, 0.3, own / level);
    level = clamp(level, 0.7 * own, CONTRAST_KEPT * own);
    return highlight_gain(exposing, mix(own, level, belongs));
}

// A texel of the pyramid's first level, dimmed so that its glow does not drown the lamp itself.
vec4 dimmed_glow(Exposing exposing, vec4 texel) {
    const float KEPT_GLOW = 12.0;
    float level = texel.a * exposure_gain(exposing);
    return vec4(texel.rgb * highlight_gain(exposing, level / KEPT_GLOW), texel.a);
}
