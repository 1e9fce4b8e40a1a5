// A layer of clouds that drifts with the wind.

#include "common/frame.glsl"
#include "common/noise.glsl"

const float CLOUD_THICKNESS = 230.0;
// Blocks across one tile of the noise.
const uint CLOUD_PERIOD = 8192u;

bool has_clouds() { return has(FEATURE_ATMOSPHERE) && frame.cloud_coverage > 0.0; }

vec2 cloud_place(vec3 position) { return (position.xz + frame.cloud_offset) / float(CLOUD_PERIOD); }

// The height of the cloud at a place, as a share of the layer's; negative under a clear sky.
float cloud_height(vec2 place) {
    vec2 fields = noise(place).xy;
    return 3.6 * (mix(fields.x, fields.y, 0.35) - mix(0.72, 0.3, frame.cloud_coverage));
}

// The share of sunlight that the clouds let through to a point.
float cloud_shadow(vec3 position) {
    float below = frame.cloud_base + 0.2 * CLOUD_THICKNESS - world_height(position);
    if (!has_clouds() || frame.cloud_shade == 0.0 || below < 0.0) return 1.0;
    vec3 entry = position + frame.light_direction * below / max(frame.light_direction.y, 0.1);
    // A low sun shines in under the layer.
    float darkest = frame.cloud_shade * smoothstep(0.05, 0.3, frame.light_direction.y);
    return 1.0 - darkest * smoothstep(0.02, 0.3, cloud_height(cloud_place(entry)));
}
