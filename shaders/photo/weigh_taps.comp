// The sum of each pixel's weights, which `exchange_light.comp` needs of its taps too.

#include "photo/taps.glsl"

layout(binding = 22, r32f) uniform writeonly image2D totals;

void main() {
    if (!inside(invocation(), frame.size)) return;
    Tap centre = centre_tap(invocation());
    float total = 1e-9;
    for (int index = 0; index < TAP_COUNT; index++)
        total += tap_weight(centre, tap_at(centre.pixel, index));
    imageStore(totals, centre.pixel, vec4(total));
}
