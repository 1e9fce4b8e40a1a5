// Prepares the photograph's filter: packs the guides, divides the albedo out of the lit layer, and
// gives both noisy layers the variance of their mean, summed over the channels.

#define SUM_ACCESS readonly
#include "common/compute.glsl"
#include "photo/guide.glsl"
#include "photo/sums.glsl"

layout(binding = 20, rgba32ui) uniform writeonly uimage2D photo_guides;
layout(binding = 21, rgba32f) uniform writeonly image2D lit;
layout(binding = 22, rgba32f) uniform writeonly image2D residual;

const float NEARLY_BLACK = 0.004;

// With very few paths the sample variance means nothing, so the whole value counts as noise.
vec4 with_variance(vec3 mean, float scatter, float count) {
    return vec4(
        mean,
        (max(scatter, 0.0) + dot(mean, mean) * exp2(1.0 - 2.0 * max(count - 1.0, 0.0)))
            / max(count - 1.0, 1.0));
}

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size)) return;
    float count = imageLoad(tallies, pixel).z;
    vec4 normal = imageLoad(normal_means, pixel);
    vec4 place = imageLoad(place_means, pixel) / max(imageLoad(noiseless_means, pixel).w, 1e-9);
    vec2 spread = sqrt(max(place.zw - place.xy * place.xy, 0.0));
    float landed = max(normal.w, 1e-9);
    vec3 albedo = max(imageLoad(albedo_means, pixel).rgb, 1e-20);
    PhotoGuide guide = PhotoGuide(
        normal.xyz / landed, clamp(place.x, -6e4, 6e4), min(spread.x, 6e4), place.y, spread.y,
        albedo / (albedo + NEARLY_BLACK * landed), normal.w > 0.0);
    imageStore(photo_guides, pixel, pack_photo_guide(guide));

    // Paths are weighted by their albedo, so a texture within the pixel adds no variance.
    vec4 sums = imageLoad(lit_means, pixel);
    vec3 light = sums.rgb / albedo;
    float scatter = (sums.w - dot(light, sums.rgb)) / dot(albedo, vec3(1.0 / 3.0));
    imageStore(lit, pixel, with_variance(light, scatter, count * normal.w));
    sums = imageLoad(residual_means, pixel);
    imageStore(residual, pixel, with_variance(sums.rgb, sums.w - dot(sums.rgb, sums.rgb), count));
}
