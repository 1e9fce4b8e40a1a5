// Fills the table of the sky's radiance.

#include "common/compute.glsl"
#include "sky/atmosphere.glsl"
#include "sky/table.glsl"

layout(push_constant) uniform SkyConstants { float haze; } pass;
layout(binding = 20, rgba16f) uniform writeonly image2D table;

void main() {
    ivec2 texel = invocation();
    if (!inside(texel, imageSize(table))) return;
    vec3 direction = table_direction((vec2(texel) + 0.5) / vec2(imageSize(table)));
    // For the sky the sun sets at about half speed, so that twilight lasts until the moon is up.
    vec3 sun =
        normalize(frame.sun_direction * vec3(1.0, frame.sun_direction.y < 0.0 ? 0.45 : 1.0, 1.0));
    vec3 radiance = SUN_IRRADIANCE * scattered(direction, sun, pass.haze) + AIRGLOW;
    if (frame.sun_direction.y < 0.1) {
        radiance += MOON_IRRADIANCE * scattered(direction, -frame.sun_direction, pass.haze);
    }
    imageStore(table, texel, vec4(radiance, 1.0));
}
