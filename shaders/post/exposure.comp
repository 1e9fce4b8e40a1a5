// Auto exposure and white balance: meters the picture and adapts towards it, in a single workgroup.

#define EXPOSURE_ACCESS buffer
#include "post/exposure.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

layout(push_constant) uniform ExposureConstants {
    // The share of the way to the metered value that this frame goes, for brightness and colour.
    vec2 adaptation;
    uint has_probes;
} pass;
layout(binding = 20) uniform sampler2D radiance;
// From `post/probe_light.rgen`, one for each invocation.
layout(binding = 21) table vec4 light_probes;

const int TAPS = 5;
// Open land at noon meters at about this, and is shown at `NOON_STOPS`.
const float NOON = 0.225;
const float NOON_STOPS = 0.55;
// Adaptation is partial, so that night still looks like night.
const float COMPENSATED = 0.72;

// White balance follows a colour no further than this many stops.
const float MAX_CAST = 2.0;

shared vec2 sums[64];

vec3 colour_cast() {
    vec3 light = vec3(1e-6);
    for (uint index = 0u; index < 64u * pass.has_probes; index++) light += light_probes(index).rgb;
    return clamp(log2(light / luminance(light)), -MAX_CAST, MAX_CAST);
}

void main() {
    // Averages square roots. A lamp would dominate a linear mean, and a black corner a logarithmic
    // one.
    vec2 sum = vec2(0.0);
    for (int tap = 0; tap < TAPS * TAPS; tap++) {
        vec2 uv =
            (vec2(gl_LocalInvocationID.xy) + (vec2(tap % TAPS, tap / TAPS) + 0.5) / float(TAPS))
            / 8.0;
        float weight = 1.0 - dot(uv - 0.5, uv - 0.5);
        // Luminance alone would let a strong red or blue clip.
        vec3 light = textureLod(radiance, uv, 0.0).rgb;
        sum += weight * vec2(sqrt(mix(luminance(light), max3(light), 0.6)), 1.0);
    }
    sums[gl_LocalInvocationIndex] = sum;
    barrier();
    if (gl_LocalInvocationIndex != 0u) return;

    for (int index = 1; index < 64; index++) sum += sums[index];
    float below_noon = clamp(log2(NOON / max(square(sum.x / sum.y), 1e-9)), -12.0, 7.5);
    vec2 wanted = vec2(
        NOON_STOPS + below_noon * (below_noon > 0.0 ? COMPENSATED : 0.85),
        smoothstep(3.5, 7.0, below_noon));
    vec3 wanted_cast = colour_cast();
    // `mix` may leave a rounding error of the past even at 1, and a photograph must repeat exactly.
    if (pass.adaptation.x < 1.0) {
        wanted = mix(vec2(exposure.stops, exposure.darkness), wanted, pass.adaptation.x);
        wanted_cast = mix(exposure.colour_cast, wanted_cast, pass.adaptation.y);
    }
    exposure.colour_cast = wanted_cast;
    exposure.stops = wanted.x;
    exposure.darkness = wanted.y;
}
