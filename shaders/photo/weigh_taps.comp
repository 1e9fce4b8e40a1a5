// Sums each pixel's weights, which `photo/photo_atrous.comp` needs for the taps as well.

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
