// Scattering in an Earth-like atmosphere, in kilometres. The sun's colour and the sky's come from
// the same extinction, so they agree at every hour.

#include "common/frame.glsl"

const float PLANET_RADIUS = 6360.0;
const float TOP_RADIUS = 6440.0;
const float EYE_ALTITUDE = 0.3;
// Scale heights of air and of dust.
const vec2 SCALE_HEIGHTS = vec2(8.0, 1.2);
const vec3 AIR_SCATTERING = vec3(5.8e-3, 13.5e-3, 33.1e-3);
// Ozone is taken to thin out with the air. It keeps the twilight blue.
const vec3 OZONE_ABSORPTION = vec3(1.5e-3, 3.0e-3, 0.14e-3);
const float DUST_SCATTERING = 9e-3;

// Above the atmosphere. The moon is far brighter than the real one, so that nights are readable.
const vec3 SUN_IRRADIANCE = vec3(4.7, 4.85, 5.0);
const vec3 MOON_IRRADIANCE = vec3(0.040, 0.058, 0.100);
const vec3 AIRGLOW = vec3(0.0005, 0.0008, 0.0016);

vec3 extinction(vec2 amounts, float haze) {
    return exp(
        -(AIR_SCATTERING + OZONE_ABSORPTION) * amounts.x
        - 1.1 * DUST_SCATTERING * haze * amounts.y);
}

// The optical paths through air and dust from a point to space, from an approximation of Chapman's
// function (Schüler 2012). They grow without bound in the planet's shadow.
vec2 amounts_to_space(float altitude, float cosine) {
    vec2 height = (PLANET_RADIUS + altitude) / SCALE_HEIGHTS;
    vec2 level = sqrt(0.5 * PI * height);
    vec2 upward = level / ((level - 1.0) * abs(cosine) + 1.0) * exp(-altitude / SCALE_HEIGHTS);
    if (cosine >= 0.0) return SCALE_HEIGHTS * upward;
    float lowest = (PLANET_RADIUS + altitude) * sqrt(1.0 - cosine * cosine) - PLANET_RADIUS;
    return SCALE_HEIGHTS * (2.0 * level * exp(min(-lowest / SCALE_HEIGHTS, 20.0)) - upward);
}

vec3 transmittance_to_space(float altitude, float cosine, float haze) {
    return extinction(amounts_to_space(altitude, cosine), haze);
}

float henyey_greenstein(float cosine, float g) {
    return (1.0 - g * g) / (4.0 * PI * pow(1.0 + g * g - 2.0 * g * cosine, 1.5));
}

// The radiance along `direction` for a light of irradiance 1.
vec3 scattered(vec3 direction, vec3 light, float haze) {
    const int STEPS = 20;
    vec3 eye = vec3(0.0, PLANET_RADIUS + EYE_ALTITUDE, 0.0);
    float rise = eye.y * direction.y;
    float span = sqrt(rise * rise + square(TOP_RADIUS) - square(eye.y)) - rise;
    float cosine = dot(direction, light);
    vec3 air_phase = AIR_SCATTERING * 3.0 / (16.0 * PI) * (1.0 + cosine * cosine);
    float dust_phase = DUST_SCATTERING * haze * henyey_greenstein(cosine, 0.78);

    vec3 sum = vec3(0.0);
    vec2 crossed = vec2(0.0);
    for (int step = 0; step < STEPS; step++) {
        // Steps lengthen as the air thins.
        float along = (float(step) + 0.5) / float(STEPS);
        vec3 point = eye + direction * span * along * along * along;
        float altitude = length(point) - PLANET_RADIUS;
        vec2 amounts = exp(-altitude / SCALE_HEIGHTS) * span * 3.0 * along * along / float(STEPS);
        float to_light = dot(normalize(point), light);
        vec3 once = transmittance_to_space(altitude, to_light, haze)
            * (air_phase * amounts.x + dust_phase * amounts.y);
        // Multiple scattering, approximated as isotropic light from the sunlit air higher up.
        vec3 glow =
            transmittance_to_space(altitude + 16.0, to_light + 0.03, haze) * vec3(0.55, 0.72, 1.0);
        vec3 again = glow * (AIR_SCATTERING * amounts.x + DUST_SCATTERING * haze * amounts.y)
            * (0.022 + 0.04 * saturate(to_light));
        sum += extinction(crossed + 0.5 * amounts, haze) * (once + again);
        crossed += amounts;
    }
    return sum;
}
