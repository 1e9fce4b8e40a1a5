// Upsamples the light shafts under water, and applies them to the composed picture.

#include "common/compute.glsl"
#include "common/camera.glsl"
#include "water/view_in_water.glsl"

layout(binding = 20, rgba16f) uniform image2D radiance;
layout(binding = 21, rgba16f) uniform readonly image2D shafts;

// A bilateral filter, which stops between rays that cross different amounts of water.
vec3 upsampled_shafts(ivec2 pixel, float opacity) {
    ivec2 size = strided(frame.size, int(SHAFT_STRIDE));
    vec2 place = (vec2(pixel) + 0.5) * vec2(size) / vec2(frame.size);
    vec4 sum = vec4(0.0);
    [[unroll]] for (int tap = 0; tap < 9; tap++) {
        ivec2 texel = ivec2(place) + ivec2(tap % 3, tap / 3) - 1;
        vec4 found = imageLoad(shafts, clamp(texel, ivec2(0), size - 1));
        vec2 offset = vec2(texel) + 0.5 - place;
        sum += vec4(found.rgb, 1.0) * exp(-2.5 * dot(offset, offset))
            * opacity_weight(opacity, found.a);
    }
    return sum.rgb / sum.a;
}

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size)) return;
    WaterView view = view_in_water(pixel);
    vec3 seen = imageLoad(radiance, pixel).rgb
        + (view.glows[0] + view.glows[1]) * (upsampled_shafts(pixel, view.opacity) - 1.0);
    imageStore(radiance, pixel, vec4(sanitize(seen), 1.0));
}
