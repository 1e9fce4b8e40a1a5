// Exponential height fog beyond the traced air, lit as if nothing cast a shadow.

#include "sky/sky.glsl"

// `radiance` as seen through `distance` blocks of air.
vec3 through_fog(vec3 radiance, Ray ray, float distance) {
    if (!has(FEATURE_ATMOSPHERE) || frame.fog_density <= 0.0 || distance <= frame.fog_start) {
        return radiance;
    }
    float span = distance - frame.fog_start;
    vec2 heights =
        max(ray.origin.y - frame.fog_base + vec2(frame.fog_start, distance) * ray.direction.y, 0.0)
        / frame.fog_height;
    vec2 densities = exp(-heights);
    float climb = heights.y - heights.x;
    float mean = abs(climb) > 1e-3 ? (densities.x - densities.y) / climb : densities.x;
    float passed = exp(-frame.fog_density * mean * span);
    // Thin fog has the colour of the sky a little way up; thick fog that of the horizon.
    vec3 source =
        normalize(vec3(ray.direction.xz, max(ray.direction.y, 0.0) + 0.16 * passed + 1e-3)).xzy;
    return mix(clear_sky(source), radiance, passed);
}
