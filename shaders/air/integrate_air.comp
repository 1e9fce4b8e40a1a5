// Sums each column of froxels from the eye outwards, after a tent filter across the picture. It
// also keeps the unfiltered froxels for the next frame.

#include "common/compute.glsl"
#include "air/slices.glsl"

layout(binding = 20) uniform sampler2D accumulated;
layout(binding = 21, rgba16f) uniform writeonly image2D history;
layout(binding = 22, rgba16f) uniform writeonly image2D integrated;

void main() {
    ivec2 column = invocation();
    ivec2 columns = imageSize(integrated) / int(SLICES_ACROSS);
    if (!inside(column, columns)) return;
    vec3 light = vec3(0.0);
    float passed = 1.0;
    for (uint slice = 0u; slice < AIR_SLICES; slice++) {
        vec4 air = vec4(0.0);
        [[unroll]] for (int corner = 0; corner < 4; corner++) {
            vec2 place = vec2(column + ivec2(corner & 1, corner >> 1)) / vec2(columns);
            air += 0.25 * sample_slice(accumulated, place, slice);
        }
        float length = slice_distance(float(slice + 1u)) - slice_distance(float(slice));
        float opacity = 1.0 - exp(-frame.fog_density * air.a * length);
        light += passed * opacity * air.rgb / max(air.a, 1e-9);
        passed *= 1.0 - opacity;
        ivec2 texel = column + slice_corner(slice, columns);
        imageStore(integrated, texel, vec4(light, 1.0 - passed));
        imageStore(history, texel, texelFetch(accumulated, texel, 0));
    }
}
