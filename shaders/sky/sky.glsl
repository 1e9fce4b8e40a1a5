// The sky's radiance: as it lights the scene, and as it is seen, with sun, moon and stars.

#include "common/random.glsl"
#include "light/daylight.glsl"
#include "sky/image.glsl"
#include "sky/table.glsl"

// The atmosphere's table, or the sky image.
layout(binding = 8) uniform sampler2D sky_table;

// A wide, cool soft box opposite the key light, as a multiple of the uniform sky.
vec3 rim_light(vec3 direction) {
    vec3 towards = normalize(vec3(-normalize(frame.light_direction.xz + 1e-9), 0.25).xzy);
    return vec3(5.5, 6.5, 8.0) * smoothstep(0.72, 0.95, dot(direction, towards));
}

// Without clouds, and without the sun, which is sampled separately. Below the horizon, the
// atmosphere repeats its lowest row.
vec3 clear_sky(vec3 direction) {
    if (has_sky_image()) return image_radiance(sky_table, direction, false);
    if (has(FEATURE_RIM_LIGHT)) return daylight.ambient * (1.0 + rim_light(direction));
    if (has(FEATURE_SKY_BELOW)) direction.y = abs(direction.y);
    return has(FEATURE_ATMOSPHERE) ? textureLod(sky_table, table_place(direction), 0.0).rgb
                                   : daylight.ambient;
}

// What clouds, on average, send down in place of the sky that they hide.
vec3 cloud_light() {
    return daylight.ambient
        + 0.11 * daylight.cloud_irradiance * saturate(frame.light_direction.y + 0.15);
}

// For diffuse bounces. One that points down has left the loaded chunks, and gets the ground's
// light.
vec3 sky_light(vec3 direction) {
    if (!has(FEATURE_ATMOSPHERE)) return clear_sky(direction);
    if (direction.y < 0.0 && !has(FEATURE_SKY_BELOW)) {
        return 0.15
            * (daylight.ambient + daylight.irradiance * saturate(frame.light_direction.y) / PI);
    }
    return mix(clear_sky(direction), cloud_light(), frame.cloud_coverage * 0.8);
}

// One star at most in each cell of a grid on a cube, which turns with the sun.
vec3 stars(vec3 direction) {
    vec3 turned = direction * basis_around(frame.sun_direction);
    vec3 point = 90.0 * turned / max3(abs(turned));
    vec3 cell = round(point);
    uint seed = hash(uvec3(ivec3(cell)));
    float brightness = 0.015 / (0.015 + 30.0 * random(seed));
    vec3 centre = normalize(cell + 0.5 * (vec3(random2(seed), random(seed)) - 0.5));
    // A star is spread over a pixel, and keeps its flux.
    float width = clamp(0.6 * frame.pixel_cone.y, 5e-4, 2e-3);
    float shape = exp(-square(distance(turned, centre) / width)) / (width * width);
    return mix(vec3(1.0, 0.8, 0.6), vec3(0.7, 0.85, 1.0), random(seed)) * brightness * shape
        * 1.1e-6;
}

// The discs are drawn larger and dimmer than they are, with their glare.
const float DISC_RADIUS = 0.014;

vec3 sun_or_moon(vec3 direction) {
    float away = distance(direction, frame.light_direction) / DISC_RADIUS;
    float edge = max(frame.pixel_cone.y / DISC_RADIUS, 0.05);
    float glare = 0.6 / (1.0 + away * away);
    if (dot(frame.light_direction, frame.sun_direction) > 0.0) {
        return daylight.irradiance
            * (60.0 * (1.0 - smoothstep(1.0 - edge, 1.0 + edge, away)) + glare);
    }
    vec2 on_moon = (direction * basis_around(frame.light_direction)).xy / DISC_RADIUS;
    float seas =
        0.8 + 0.2 * sin(3.1 * on_moon.x + 2.0 * sin(2.3 * on_moon.y)) * sin(2.7 * on_moon.y + 1.0);
    float disc = 1.0 - smoothstep(1.6 - edge, 1.6 + edge, away);
    return luminance(daylight.irradiance) * vec3(0.9, 0.95, 1.0) * (14.0 * seas * disc + glare);
}

// The sky behind the clouds. A ray whose highlight has been sampled already leaves out the discs.
vec3 sky_view(vec3 direction, bool with_discs) {
    if (has_sky_image()) return image_radiance(sky_table, direction, with_discs);
    vec3 radiance = clear_sky(direction);
    if (!has(FEATURE_ATMOSPHERE) || direction.y <= 0.0) return radiance;
    if (with_discs) radiance += sun_or_moon(direction);
    if (with_discs && frame.sun_direction.y < 0.0) {
        radiance += stars(direction) * smoothstep(0.0, 0.25, direction.y)
            * smoothstep(0.0, 0.2, -frame.sun_direction.y);
    }
    return radiance;
}
