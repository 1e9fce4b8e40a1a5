// Blurs what is out of focus, where albedo and emission are noisy too. There is no detail finer
// than the circle of confusion, so a blur well inside it removes only noise. It also fills the
// pixels in which no path stayed on the specular chain.

#include "common/compute.glsl"
#include "photo/guide.glsl"

layout(push_constant) uniform DefocusConstants { float samples; } pass;
layout(binding = 20, rgba32f) uniform readonly image2D composed;
layout(binding = 21, rgba32f) uniform writeonly image2D mean;
layout(binding = 22, rgba16f) uniform writeonly image2D preview;

// The Gaussian's deviation at one sample, as a share of the circle's radius.
const float SOFTENING = 0.3;
// In pixels.
const float MAX_SOFTENING = 4.0;

// The Gaussian's deviation in pixels. That of the circle itself is half its radius.
float softening(float blur) {
    return min(SOFTENING * blur * pow(pass.samples, -0.25), MAX_SOFTENING);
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
            // The narrower of both widths counts, so nothing bleeds between sharp and blurred
            // pixels.
            float width = is_hole ? own : min(own, softening(tap.w));
            if (tap.w >= 0.0)
                sum +=
                    vec4(tap.rgb, 1.0) * exp(-0.5 * float(x * x + y * y) / (width * width + 1e-6));
        }
    }
    imageStore(mean, pixel, vec4(sum.rgb / sum.w, 1.0));
    imageStore(preview, pixel, vec4(sanitize(sum.rgb / sum.w), 1.0));
}
