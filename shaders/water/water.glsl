// Water as a participating medium. A ray carries its medium from one boundary of the water to the
// next. Radiance under water is stored divided by the square of the index of refraction, so it does
// not change at the surface.

#include "common/frame.glsl"
#include "light/bsdf.glsl"
#include "light/daylight.glsl"

const float WATER_IOR = 1.333;
// The single-scattering albedo.
const vec3 WATER_ALBEDO = vec3(0.003, 0.042, 0.105);
// Blocks across the tile of caustics.
const float CAUSTIC_PERIOD = 16.0;

layout(binding = 14) uniform sampler2D caustic_tile;

bool is_submerged(float medium) { return medium > AIR; }

// Of a submerged point.
float water_depth(vec3 position, float medium) { return max(medium - position.y, 0.0); }

// The Beer-Lambert law.
vec3 water_transmittance(float distance) { return exp(-frame.water_extinction * distance); }

// Towards the sun, as seen from under level water.
vec3 refracted_sun() {
    vec2 level = frame.light_direction.xz / WATER_IOR;
    return vec3(level.x, sqrt(1.0 - dot(level, level)), level.y);
}

// The share of the sun's irradiance that is left at a depth.
vec3 sunlight_through_water(float depth) {
    float above = max(frame.light_direction.y, 0.0);
    float below = refracted_sun().y;
    float entering = (1.0 - fresnel(above, WATER_IOR)) * above / (below * WATER_IOR * WATER_IOR);
    return entering * water_transmittance(max(depth, 0.0) / below);
}

// The X and Z at which the sunlight of a point has come through the surface.
vec2 sun_entry(vec3 position, float depth) {
    vec3 towards = refracted_sun();
    return wrapped_world(position).xz + towards.xz * depth / towards.y;
}

// How waves focus the sun on a point; its mean is 1. The pattern needs some depth to form.
float caustic(vec3 position, float depth, float footprint) {
    float contrast = frame.caustics * saturate(0.7 * depth) * saturate(1.5 - 3.0 * footprint);
    if (contrast <= 0.0) return 1.0;
    return mix(
        1.0, textureLod(caustic_tile, sun_entry(position, depth) / CAUSTIC_PERIOD, 0.0).r,
        contrast);
}

// How fast in-scattering falls off along a ray, as a multiple of the extinction. It differs from 1
// because the incoming light changes with depth too.
float scattering_falloff(Ray ray) { return max(1.0 - ray.direction.y, 0.02); }

// No light crosses more water than this.
const float MAX_WATER_PATH = 2000.0;

// The in-scattering along a segment, in closed form, from light that has the radiance `source` at
// the surface and fades with depth.
vec3 in_scattering(Ray ray, float medium, float distance, vec3 source) {
    float depth = water_depth(ray.origin, medium);
    float rate = scattering_falloff(ray);
    return WATER_ALBEDO * source * water_transmittance(depth)
        * (1.0 - water_transmittance(rate * distance)) / rate;
}

// The sun's part of that source. The phase function is mostly forward.
vec3 scattered_sun(vec3 direction) {
    float forward = 0.5 + 0.5 * dot(direction, refracted_sun());
    return daylight.irradiance * sunlight_through_water(0.0)
        * (0.2 + 1.6 * square(square(forward)) * square(forward));
}

// Adds the in-scattering and applies the extinction of a segment that stays in one medium.
void cross_water(
    Ray ray, float medium, float distance, inout vec3 radiance, inout vec3 throughput) {
    if (!is_submerged(medium)) return;
    distance = min(distance, MAX_WATER_PATH);
    radiance += throughput
        * in_scattering(ray, medium, distance, daylight.ambient + scattered_sun(ray.direction));
    throughput *= water_transmittance(distance);
}
