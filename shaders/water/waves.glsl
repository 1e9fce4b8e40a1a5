// The water's surface is flat; waves only tilt its normal.

#include "common/frame.glsl"
#include "common/noise.glsl"

// The gradient of one layer of noise, `period` blocks across, that drifts by whole `turns` of the
// tile in each animation loop.
vec2 ripples(vec2 place, float period, vec2 turns) {
    return noise(place / period + fract(frame.phase * turns)).zw;
}

// The width of a pixel on the water, which a grazing view stretches.
float wave_footprint(float travelled, vec3 direction) {
    return 0.5 * pixel_footprint(travelled) * inversesqrt(abs(direction.y) + 1e-3);
}

// The share of a layer of ripples that a pixel resolves. The rest becomes roughness.
float ripple_share(float footprint, float period) {
    return 1.0 / (1.0 + 48.0 * footprint / period);
}

vec3 wave_normal(vec3 position, float footprint) {
    vec2 place = wrapped_world(position).xz;
    vec2 turned = vec2(place.x + place.y, place.y - place.x);
    vec2 slope = 0.040 * ripple_share(footprint, 128.0)
            * ripples(place * vec2(2.0, 1.0), 128.0, vec2(19.0, 4.0))
        + 0.035 * ripple_share(footprint, 32.0) * ripples(turned, 64.0, vec2(-17.0, 23.0))
        + 0.030 * ripple_share(footprint, 16.0) * ripples(place.yx, 16.0, vec2(-31.0, 43.0)).yx;
    return normalize(vec3(-frame.wave_steepness * slope, 1.0).xzy);
}

// On the side of a waterfall, long ripples run down.
vec3 falling_normal(vec3 position, vec3 normal, float footprint) {
    vec3 world = wrapped_world(position);
    vec2 place = vec2(4.0 * (world.x + world.z), world.y);
    vec2 slope = 0.03 * ripple_share(footprint, 8.0) * ripples(place, 16.0, vec2(0.0, 240.0));
    return normalize(normal - frame.wave_steepness * (1.0 - abs(normal)) * slope.xyx);
}

const vec3 FALLING_WATER_TINT = vec3(0.3, 0.62, 0.85);
const vec3 THIN_FOAM = vec3(0.3, 0.5, 0.62);
const vec3 THICK_FOAM = vec3(0.85, 0.88, 0.9);

// From 0 to 1: streaks that run down the side of a waterfall, in sixteenths of a block.
float falling_foam(vec3 position, vec3 normal) {
    vec3 world = floor(16.0 * wrapped_world(position - 0.03 * normal)) / 16.0;
    vec2 place = vec2(world.x + world.z, world.y / 8.0) / 8.0;
    float streaks = noise(place + vec2(0.0, fract(frame.phase * 80.0))).y
        + 0.6 * noise(place * vec2(4.0, 8.0) + vec2(0.0, fract(frame.phase * 800.0))).x;
    return saturate(5.0 * (streaks - 0.84)) * min(frame.wave_steepness, 1.0);
}

float wave_roughness(float footprint) {
    return sqrt(0.06 * frame.wave_steepness * (1.0 - ripple_share(footprint, 32.0)));
}
