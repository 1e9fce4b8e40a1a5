// Exponential height fog.

#include "sky/sky.glsl"

// The fog is lit by the open sky, so it keeps this far from the eye, and out of rooms.
const float FOG_START = 32.0;

// `radiance` as seen through `distance` blocks of air.
vec3 through_fog(vec3 radiance, Ray ray, float distance) {
    if (!HAS_ATMOSPHERE || frame.fog_density <= 0.0 || distance <= FOG_START) return radiance;
    float span = distance - FOG_START;
    vec2 heights = max(ray.origin.y - frame.fog_base + vec2(FOG_START, distance) * ray.direction.y, 0.0) / frame.fog_height;
    vec2 densities = exp(-heights);
    float climb = heights.y - heights.x;
    float mean = abs(climb) > 1e-3 ? (densities.x - densities.y) / climb : densities.x;
    float passed = exp(-frame.fog_density * mean * span);
    // Thin fog has the colour of the sky a little way up; thick fog that of the horizon.
    vec3 source = normalize(vec3(ray.direction.xz, max(ray.direction.y, 0.0) + 0.16 * passed + 1e-3)).xzy;
    return mix(clear_sky(source), radiance, passed);
}
