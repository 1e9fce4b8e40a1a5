// Single scattering of the sun under water. `cross_water` gives the in-scattering of evenly lit
// water in closed form. Light shafts multiply that by the mean share of sunlight along the ray.

#include "light/shadow_rays.glsl"

// The mean of the smoothstep in `shaft_intensity`, so that shafts move light without adding any.
const float MEAN_CREST = 0.1255;

// The factor by which waves and clouds change the sunlight at a point. Caustics are too fine to
// survive the integral along a ray, so this uses a wider pattern.
float shaft_intensity(vec3 position, float medium) {
    vec2 entry = sun_entry(position, water_depth(position, medium));
    float swell = noise(entry / 64.0 + fract(frame.phase * vec2(9.0, 4.0))).y
        + noise(entry.yx / 64.0 - fract(frame.phase * vec2(5.0, 8.0))).y;
    float focus = smoothstep(1.1, 1.4, swell) / MEAN_CREST;
    return cloud_shadow(position) * mix(1.0, focus, 0.85 * min(frame.wave_steepness, 1.0));
}

// A point at which sunlight is scattered into a ray.
struct ScatterPoint {
    vec3 position;
    // Its share of the even in-scattering, over its PDF.
    vec3 weight;
};

// Samples a distance by the falloff of blue light, which reaches farthest, so no weight is large.
ScatterPoint sample_scatter_point(Ray ray, float span, float u) {
    vec3 decay = frame.water_extinction * scattering_falloff(ray);
    vec3 within = max(1.0 - exp(-decay * span), 1e-3 * decay);
    float along = min(-log(1.0 - u * within.b) / decay.b, 0.999 * span);
    vec3 density = decay * exp((decay.b - decay) * along) / within;
    return ScatterPoint(ray.origin + along * ray.direction, density / density.b);
}

// Estimates that mean from `steps` points and one shadow ray, which starts at one of the points,
// picked by its light (RIS). `part` is the start and the length of the range of `u` to cover.
vec3 sunlit_share(Ray ray, float medium, float span, vec2 part, int steps, vec2 u) {
    ScatterPoint picked = ScatterPoint(ray.origin, vec3(0.0));
    float total = 0.0;
    for (int step = 0; step < steps; step++) {
        ScatterPoint point =
            sample_scatter_point(ray, span, part.x + part.y * (float(step) + u.x) / float(steps));
        float light = shaft_intensity(point.position, medium);
        total += light;
        float chance = light / total;
        bool is_picked = step == 0 || u.y < chance;
        if (is_picked) picked = point;
        u.y = min(is_picked ? u.y / chance : (u.y - chance) / (1.0 - chance), 0.999999);
    }
    return picked.weight * total / float(steps)
        * sun_visibility(picked.position, medium, vec2(0.0)).passed;
}
