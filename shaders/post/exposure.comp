// Auto exposure: meters the picture and adapts towards it, in a single workgroup.

layout(local_size_x = 8, local_size_y = 8) in;

layout(push_constant) uniform ExposureConstants {
    // The share of the way to the metered value that this frame goes.
    float adaptation;
} pass;
layout(binding = 20) uniform sampler2D radiance;
layout(binding = 21) buffer Exposure {
    float stops;
    // From 0 to 1: how much night vision the tone mapping applies.
    float darkness;
} exposure;

const int TAPS = 5;
// Open land at noon meters at about this luminance, and is shown at `NOON_STOPS`.
const float NOON = 0.2;
const float NOON_STOPS = 0.55;
// Adaptation is partial, so that night still looks like night.
const float COMPENSATED = 0.72;

shared vec2 sums[64];

void main() {
    // Averages square roots. A lamp would dominate a linear mean, and a black corner a logarithmic
    // one.
    vec2 sum = vec2(0.0);
    for (int tap = 0; tap < TAPS * TAPS; tap++) {
        vec2 uv =
            (vec2(gl_LocalInvocationID.xy) + (vec2(tap % TAPS, tap / TAPS) + 0.5) / float(TAPS))
            / 8.0;
        float weight = 1.0 - dot(uv - 0.5, uv - 0.5);
        sum += weight * vec2(sqrt(luminance(textureLod(radiance, uv, 0.0).rgb)), 1.0);
    }
    sums[gl_LocalInvocationIndex] = sum;
    barrier();
    if (gl_LocalInvocationIndex != 0u) return;

    for (int index = 1; index < 64; index++) sum += sums[index];
    float below_noon = clamp(log2(NOON / max(square(sum.x / sum.y), 1e-9)), -12.0, 7.5);
    vec2 wanted = vec2(
        NOON_STOPS + below_noon * (below_noon > 0.0 ? COMPENSATED : 0.85),
        smoothstep(3.5, 7.0, below_noon));
    // `mix` may leave a rounding error of the past even at 1, and a photograph must repeat exactly.
    if (pass.adaptation < 1.0)
        wanted = mix(vec2(exposure.stops, exposure.darkness), wanted, pass.adaptation);
    exposure.stops = wanted.x;
    exposure.darkness = wanted.y;
}
