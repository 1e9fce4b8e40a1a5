// Composites premultiplied radiance over a plain colour, or gives it an alpha channel.

#include "common/compute.glsl"
#include "common/frame.glsl"
#include "light/daylight.glsl"

layout(push_constant) uniform BackdropConstants {
    vec3 colour;
    uint is_transparent;
} pass;
layout(binding = 20) uniform sampler2D radiance;
layout(binding = 21) uniform sampler2D matte;
layout(binding = 22, rgba32f) uniform writeonly image2D filled;
// The picture over a grey backdrop, so that exposure and bloom do not depend on the background.
layout(binding = 23, rgba16f) uniform writeonly image2D metered;

const float GREY = 0.4;

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, imageSize(filled))) return;
    vec3 light = texelFetch(radiance, pixel, 0).rgb;
    vec3 passed = min(texelFetch(matte, pixel, 0).rgb, 1.0);
    vec3 sun = daylight.irradiance * saturate(frame.light_direction.y) / PI;
    float grey = GREY * luminance(daylight.ambient + sun);
    // One alpha cannot tint, so stained glass also adds the colour that it would let through.
    float clear = -max3(-passed);
    imageStore(
        filled, pixel,
        pass.is_transparent != 0u ? vec4(light + (passed - clear) * grey, 1.0 - clear)
                                  : vec4(light + passed * pass.colour, 1.0));
    imageStore(metered, pixel, vec4(sanitize(light + passed * grey), 1.0));
}
