// Multiplies the albedo back in and sums the layers. Alpha is the circle of confusion, or -1 if no
// path of the pixel stayed on the specular chain.

#define SUM_ACCESS readonly
#include "common/compute.glsl"
#include "photo/sums.glsl"

layout(binding = 20, rgba32f) uniform readonly image2D lit;
layout(binding = 21, rgba32f) uniform readonly image2D residual;
layout(binding = 22, rgba32f) uniform writeonly image2D composed;

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size)) return;
    vec4 noiseless = imageLoad(noiseless_means, pixel);
    vec4 albedo = imageLoad(albedo_means, pixel);
    vec4 followed = noiseless.w > 0.0
        ? vec4(noiseless.rgb + albedo.rgb * imageLoad(lit, pixel).rgb, albedo.w) / noiseless.w
        : vec4(0.0, 0.0, 0.0, -1.0);
    imageStore(composed, pixel, followed + vec4(imageLoad(residual, pixel).rgb, 0.0));
}
