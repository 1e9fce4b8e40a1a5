// The sun or the moon without the shadows of blocks. This part of its light has no noise; the
// visibility, which takes rays, is in `light/shadow_rays.glsl`.

#include "common/random.glsl"
#include "light/daylight.glsl"
#include "sky/cloud_density.glsl"
#include "water/water.glsl"

struct Sunlight {
    vec3 direction;
    vec3 irradiance;
};

vec3 sun_direction_in(float medium) {
    return is_submerged(medium) ? refracted_sun() : frame.light_direction;
}

// Caustics fade to their mean where the pixel's `footprint` is too wide to resolve them.
Sunlight sunlight_at(vec3 position, float medium, float footprint) {
    vec3 irradiance = daylight.irradiance * cloud_shadow(position);
    if (is_submerged(medium)) {
        float depth = water_depth(position, medium);
        irradiance *= sunlight_through_water(depth) * caustic(position, depth, footprint);
    }
    return Sunlight(sun_direction_in(medium), irradiance);
}
