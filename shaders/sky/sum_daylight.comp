// Computes the values of `light/daylight.glsl` from the atmosphere.

#include "sky/atmosphere.glsl"

layout(local_size_x = 1) in;

layout(push_constant) uniform SkyConstants { float haze; } pass;
layout(binding = 20) uniform sampler2D table;
layout(binding = 21) writeonly buffer Daylight {
    vec3 irradiance;
    vec3 cloud_irradiance;
    vec3 ambient;
} daylight;

void main() {
    bool by_day = dot(frame.light_direction, frame.sun_direction) > 0.0;
    float height = frame.light_direction.y;
    // Both lights fade to nothing at the moment when the moon takes over.
    vec3 source = by_day ? SUN_IRRADIANCE * smoothstep(-0.07, -0.03, height)
                         : MOON_IRRADIANCE * smoothstep(0.07, 0.2, height);
    daylight.irradiance = source * transmittance_to_space(EYE_ALTITUDE, height, pass.haze)
        * smoothstep(-0.01, 0.01, height);
    daylight.cloud_irradiance = source * transmittance_to_space(3.0, height + 0.02, pass.haze);

    // Evenly spaced azimuths, and elevations spaced by their cosine weight.
    const int SIDE = 8;
    vec3 sum = vec3(0.0);
    for (int index = 0; index < SIDE * SIDE; index++) {
        vec2 u = (vec2(index % SIDE, index / SIDE) + 0.5) / float(SIDE);
        sum += textureLod(table, vec2(sin(0.5 * PI * u.x), pow(u.y, 0.25)), 0.0).rgb;
    }
    daylight.ambient = sum / float(SIDE * SIDE);
}
