// Ray marching through the layer of clouds.

#include "sky/cloud_density.glsl"
#include "sky/sky.glsl"

// Flat below and domed above; finer noise eats into the edges.
float cloud_density(vec3 position, bool detailed) {
    float level = (world_height(position) - frame.cloud_base) / CLOUD_THICKNESS;
    vec2 place = cloud_place(position);
    float excess = cloud_height(place) - max(0.8 * (level - 0.12), 1.5 * (0.12 - level));
    if (detailed && excess > 0.0) {
        vec2 sheared = place + level * vec2(0.012, 0.008);
        excess -= 0.4 * noise(3.0 * sheared).y + 0.3 * noise(17.0 * sheared.yx).x - 0.25;
    }
    return saturate(5.0 * excess);
}

// The radiance that the clouds add along a ray, and the share of the sky that they let through.
vec4 march_clouds(Ray ray, uint steps, float offset) {
    const vec4 CLEAR = vec4(0.0, 0.0, 0.0, 1.0);
    const float EXTINCTION = 0.022;
    if (!has_clouds() || abs(ray.direction.y) < 1e-3) return CLEAR;
    vec2 heights = frame.cloud_base + vec2(0.0, CLOUD_THICKNESS);
    vec2 bounds = (heights - world_height(ray.origin)) / ray.direction.y;
    float start = max(min(bounds.x, bounds.y), 0.0);
    float span = min(max(bounds.x, bounds.y) - start, 1400.0);
    // Far clouds sink into the haze.
    float presence = exp(-square(start / 14000.0)) * exp(-start / 16000.0);
    if (span <= 0.0 || presence < 0.01) return CLEAR;

    float cosine = dot(ray.direction, frame.light_direction);
    float silver_lining = 0.75 + 0.16 / pow(1.49 - 1.4 * cosine, 1.2);
    vec3 sunlight = daylight.cloud_irradiance * silver_lining / PI;
    vec4 cloud = CLEAR;
    for (uint step = 0u; step < steps && cloud.a > 0.02; step++) {
        float along = (float(step) + offset) / float(steps);
        vec3 point = ray.origin + (start + span * along * along) * ray.direction;
        float density = cloud_density(point, true);
        if (density <= 0.0) continue;
        float shade = cloud_density(point + 45.0 * frame.light_direction, false)
            + 1.3 * cloud_density(point + 140.0 * frame.light_direction, false);
        vec3 light = sunlight * (0.85 * exp(-1.3 * shade) + 0.15 * exp(-0.3 * shade))
            + 0.85 * daylight.ambient;
        float absorbed = 1.0 - exp(-EXTINCTION * density * span * 2.0 * along / float(steps));
        cloud = vec4(cloud.rgb + cloud.a * absorbed * light, cloud.a * (1.0 - absorbed));
    }
    return mix(CLEAR, cloud, presence);
}

// An estimate of where a ray hits the clouds, for motion vectors and the cloud map.
vec3 cloud_along(Ray ray) {
    float rise = abs(frame.cloud_base + 0.25 * CLOUD_THICKNESS - world_height(ray.origin));
    return ray.origin
        + ray.direction * max(rise, 0.5 * CLOUD_THICKNESS) / max(abs(ray.direction.y), 0.01);
}

vec3 behind_clouds(vec4 clouds, vec3 sky) { return clouds.rgb + clouds.a * sky; }
