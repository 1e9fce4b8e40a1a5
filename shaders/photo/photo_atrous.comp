// One à-trous iteration. The weight between two pixels is divided by the larger of their totals
// (Metropolis weights), so one gains exactly the light that the other loses.

#include "photo/taps.glsl"

layout(binding = 22, r32f) uniform readonly image2D totals;
layout(binding = 23, rgba32f) uniform writeonly image2D filtered;

void main() {
    if (!inside(invocation(), frame.size)) return;
    Tap centre = centre_tap(invocation());
    float total = imageLoad(totals, centre.pixel).x;
    vec4 sum = vec4(0.0);
    float kept = 1.0;
    for (int index = 0; index < TAP_COUNT; index++) {
        if (index == TAP_COUNT / 2) continue;
        Tap tap = tap_at(centre.pixel, index);
        float share = tap_weight(centre, tap) / max(total, imageLoad(totals, tap.pixel).x);
        sum += share * vec4(tap.light.rgb, share * tap.light.w);
        kept -= share;
    }
    imageStore(filtered, centre.pixel, sum + kept * vec4(centre.light.rgb, kept * centre.light.w));
}
