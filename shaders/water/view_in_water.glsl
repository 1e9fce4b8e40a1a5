// Reconstructs a pixel's path through the water from the G-buffer.

#include "gbuffer/read.glsl"
#include "water/water.glsl"

// Shafts are traced for one pixel in each square of this many.
const uint SHAFT_STRIDE = 3u;

struct WaterView {
    // To the first hit, and on from there if that is a bubble, glass or the underside of the waves.
    Ray rays[2];
    vec2 spans;
    // The in-scattering of evenly lit water along each segment, as it reaches the eye.
    vec3 glows[2];
    // For blue light. It stays above 0, so that two can be compared by their ratio.
    float opacity;
};

WaterView view_in_water(ivec2 pixel) {
    Guide guide = load_guide(pixel);
    float depth = load_depth(pixel);
    Ray first = primary_ray(pixel);
    Ray second = Ray(first.origin + 0.999 * depth * first.direction, first.direction);
    vec2 spans = vec2(depth > 0.0 ? min(depth, MAX_WATER_PATH) : MAX_WATER_PATH, 0.0);
    vec3 beyond = vec3(0.0);
    if (has(guide, GUIDE_POINT)) {
        Point end = load_point(pixel, guide, depth);
        bool escapes = guide.surface == NO_SURFACE;
        float gap = distance(end.position, second.origin);
        if (is_submerged(end.medium) && (escapes || gap > 0.002 * depth + 0.05)) {
            second.direction = escapes ? end.normal : (end.position - second.origin) / gap;
            spans.y = escapes ? MAX_WATER_PATH : gap;
            beyond = water_transmittance(spans.x)
                * in_scattering(second, frame.eye_medium, spans.y, scattered_sun(second.direction));
        }
    }
    vec3 near = in_scattering(first, frame.eye_medium, spans.x, scattered_sun(first.direction));
    // The G-buffer's emission holds all in-scattering that arrives, so it bounds this behind tinted
    // glass.
    beyond = clamp(load_emission(pixel) - near, vec3(0.0), beyond);
    return WaterView(
        Ray[](first, second), spans, vec3[](near, beyond),
        1.01 - water_transmittance(spans.x + spans.y).b);
}

// From 0 to 1: how nearly two rays cross the same amount of water, and so the same shafts.
float opacity_weight(float opacity, float other) {
    return 1.0 / (1.0 + square(10.0 * (other / opacity - 1.0)));
}
