// Out of focus, albedo and emission are noisy too, and have no detail finer than the circle of
// confusion. So a blur well inside that circle takes their noise and little else. It also fills
// the pixels that no followed path has reached.

#include "common/compute.glsl"
#include "photo/guide.glsl"

layout(push_constant) uniform SoftenConstants { float samples; } pass;
layout(binding = 20, rgba32f) uniform readonly image2D composed;
layout(binding = 21, rgba32f) uniform writeonly image2D mean;
layout(binding = 22, rgba16f) uniform writeonly image2D preview;

// Of the radius of the circle, for one sample.
const float SOFTENING = 0.3;
// In pixels.
const float WIDEST_SOFTENING = 4.0;

// The deviation of the Gaussian. That of the circle itself is half its radius.
float softening(float blur) {
    return min(SOFTENING * blur * pow(pass.samples, -0.25), WIDEST_SOFTENING);
}

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size)) return;
    vec4 centre = imageLoad(composed, pixel);
    bool is_hole = centre.w < 0.0;
    float own = is_hole ? 1.0 : softening(centre.w);
    int reach = int(2.5 * own + 0.25);
    vec4 sum = vec4(centre.rgb, 1.0) * (is_hole ? 1e-6 : 1.0);
    for (int y = -reach; y <= reach; y++) {
        for (int x = -reach; x <= reach; x++) {
            ivec2 found;
            if (!neighbour(pixel, ivec2(x, y), found) || found == pixel) continue;
            vec4 tap = imageLoad(composed, found);
            // What is sharp does not bleed into what is not.
            float width = is_hole ? own : min(own, softening(tap.w));
            if (tap.w >= 0.0)
                sum +=
                    vec4(tap.rgb, 1.0) * exp(-0.5 * float(x * x + y * y) / (width * width + 1e-6));
        }
    }
    imageStore(mean, pixel, vec4(sum.rgb / sum.w, 1.0));
    imageStore(preview, pixel, vec4(storable(sum.rgb / sum.w), 1.0));
}
