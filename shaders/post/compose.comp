// Multiplies the light by the albedo, and adds reflections, emission and the sky.

#include "common/compute.glsl"
#include "post/lighting.glsl"
#include "sky/cloud_march.glsl"

layout(push_constant) uniform ComposeConstants { Signals signals; } pass;
layout(binding = 20, rgba16f) uniform readonly image2D emitted;
layout(binding = 21, rgba32ui) uniform readonly uimage2D reflection;
layout(binding = 22, rgba16f) uniform readonly image2D horizon;
layout(binding = 23) uniform sampler2D clouds;
layout(binding = 24, rgba16f) uniform writeonly image2D radiance;
layout(binding = 25, rg32ui) uniform readonly uimage2D reflection_motions;
layout(binding = 26, rg32ui) uniform writeonly uimage2D seen_motions;

vec3 beyond_chunks(ivec2 pixel, Point point, Shading shading) {
    if (pass.signals.horizon != 0u) {
        vec4 land = imageLoad(horizon, pixel);
        if (land.w > 0.0) return land.rgb;
    }
    vec3 sky = sky_view(shading.normal, true);
    if (!has_clouds()) return sky;
    // The cloud pass knows only views that went straight.
    if (shading.depth > 0.0) {
        return behind_clouds(
            march_clouds(Ray(point.position, shading.normal), 4u, 0.5 + frame.jitter.x), sky);
    }
    return behind_clouds(textureLod(clouds, (vec2(pixel) + 0.5) / vec2(frame.size), 0.0), sky);
}

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size)) return;
    Point point = load_point(pixel);
    Shading shading = load_shading(pixel);
    vec3 light;
    if (point.plane == NO_PLANE) {
        light = beyond_chunks(pixel, point, shading);
    } else {
        Sparse sparse = upsample(pass.signals, pixel, point);
        light = direct_term(pass.signals, pixel, point, shading, sparse)
            + indirect_term(pass.signals, sparse);
    }
    vec3 sum = imageLoad(emitted, pixel).rgb + shading.albedo * light;
    if (HAS_SPECULAR) {
        Gloss gloss = load_gloss(pixel);
        if (gloss.plane != NO_PLANE) {
            vec3 reflected = gloss.weight * unpack_signal(imageLoad(reflection, pixel)).light;
            // Anti-aliasing follows whichever of the two layers is brighter.
            if (luminance(reflected) >= luminance(sum)) {
                imageStore(seen_motions, pixel, imageLoad(reflection_motions, pixel));
            }
            sum += reflected;
        }
    }
    imageStore(radiance, pixel, vec4(storable(sum), 1.0));
}
