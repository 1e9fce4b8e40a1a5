// Stretches an image over a range of another's columns.

#include "common/compute.glsl"
#include "common/frame.glsl"

layout(push_constant) uniform ResampleConstants {
    int first_column;
    int end_column;
    // The valid part of the source.
    ivec2 size;
} pass;
layout(binding = 20) uniform sampler2D source;
layout(binding = 21, rgba16f) uniform writeonly image2D target;

void main() {
    ivec2 pixel = invocation() + ivec2(pass.first_column, 0);
    if (pixel.x >= pass.end_column || !inside(pixel, imageSize(target))) return;
    vec2 place = (vec2(pixel) + 0.5) * vec2(pass.size) / vec2(imageSize(target));
    imageStore(target, pixel, sample_bilinear(source, place, pass.size));
}
