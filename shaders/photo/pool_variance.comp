// A pixel whose paths have all missed the light looks calm. Its neighbours know better.

#include "photo/taps.glsl"

layout(binding = 22, rgba32f) uniform writeonly image2D filtered;

void main() {
    if (!inside(invocation(), frame.size)) return;
    Tap centre = centre_tap(invocation());
    vec2 sum = vec2(0.0, 1e-9);
    for (int index = 0; index < TAP_COUNT; index++) {
        Tap tap = tap_at(centre.pixel, index);
        sum += tap.kernel * exp(-guide_gap(centre.guide, tap.guide)) * vec2(tap.light.w, 1.0);
    }
    imageStore(filtered, centre.pixel, vec4(centre.light.rgb, max(centre.light.w, sum.x / sum.y)));
}
