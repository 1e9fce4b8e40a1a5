// What lies between the eye and the first hit: fog in air, beams of sunlight under water.

#include "common/compute.glsl"
#include "common/camera.glsl"
#include "common/tiles_read.glsl"
#include "gbuffer/read.glsl"
#include "sky/air.glsl"

layout(push_constant) uniform FogConstants { uint has_shafts; } pass;
layout(binding = 20, rgba16f) uniform image2D radiance;
layout(binding = 21) uniform sampler2D shafts;

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size)) return;
    if (pass.has_shafts == 0u && !tile_holds(pixel, TILE_FOG)) return;
    vec3 seen = imageLoad(radiance, pixel).rgb;
    if (pass.has_shafts != 0u) {
        ivec2 size = strided(frame.size, 3);
        // Four bilinear taps smooth the noise of the march.
        [[unroll]] for (int tap = 0; tap < 4; tap++) {
            vec2 place = vec2(pixel) + 0.5 + 3.0 * (vec2(tap & 1, tap >> 1) - 0.5);
            seen += 0.25 * sample_drawn(shafts, place * vec2(size) / vec2(frame.size), size).rgb;
        }
    } else {
        seen = through_fog(seen, primary_ray(pixel), load_depth(pixel));
    }
    imageStore(radiance, pixel, vec4(storable(seen), 1.0));
}
