// The edge-stopping weights of the photograph's filter. They are symmetric between two pixels.

#include "common/compute.glsl"
#include "photo/guide.glsl"

layout(push_constant) uniform TapConstants {
    int spacing;
    // 1 for the lit layer, 0 for the residual.
    uint is_lit;
} pass;
layout(binding = 20, rgba32ui) uniform readonly uimage2D photo_guides;
// Light and variance.
layout(binding = 21, rgba32f) uniform readonly image2D source;

const int TAP_COUNT = 25;

// The differences at which a weight falls to 1 / e. The first two are in standard deviations, and
// narrow as the taps spread, since a wrong tap then does more harm.
const float LIGHT_TOLERANCE = 4.6;
const float RESIDUAL_TOLERANCE = 3.0;
const float NORMAL_TOLERANCE = 0.2;
const float PLANE_TOLERANCE = 0.2;
const float DISTANCE_TOLERANCE = 0.3;
const float RELIABILITY_TOLERANCE = 0.3;
// The share of a guide's spread within a pixel that adds to its tolerance.
const float SPREAD_TOLERANCE = 0.35;

struct Tap {
    ivec2 pixel;
    PhotoGuide guide;
    vec4 light;
    // Of the B3 spline; 0 outside the picture.
    float kernel;
};

Tap tap_at(ivec2 centre, int index) {
    ivec2 step = ivec2(index % 5, index / 5) - 2;
    Tap tap;
    vec2 spline = mix(6.0 - 2.0 * vec2(abs(step)), vec2(1.0), equal(abs(step), ivec2(2))) / 16.0;
    tap.kernel = neighbour(centre, step * pass.spacing, tap.pixel) ? spline.x * spline.y : 0.0;
    tap.guide = unpack_photo_guide(imageLoad(photo_guides, tap.pixel));
    tap.light = imageLoad(source, tap.pixel);
    return tap;
}

Tap centre_tap(ivec2 pixel) { return tap_at(pixel, TAP_COUNT / 2); }

float squared(vec3 v) { return dot(v, v); }

// The squared distance between two guides, in units of their tolerances.
float guide_distance(PhotoGuide a, PhotoGuide b) {
    // The more that unit normals differ, the shorter is their mean.
    float normal_variance = max(2.0 - (squared(a.normal) + squared(b.normal)), 0.0);
    float normal_gap = squared(a.normal - b.normal)
        / (square(NORMAL_TOLERANCE) + square(SPREAD_TOLERANCE) * normal_variance);
    if (pass.is_lit == 0u) {
        // Under water the residual is mostly in-scattering, which does not depend on the normal.
        bool is_glow = frame.eye_medium > AIR;
        float tolerance =
            DISTANCE_TOLERANCE + SPREAD_TOLERANCE * (a.distance_spread + b.distance_spread);
        return square((a.distance - b.distance) / tolerance) + (is_glow ? 0.0 : 0.25 * normal_gap);
    }
    if (!a.is_lit || !b.is_lit) return FAR;
    // The last term is for curved surfaces, whose plane changes from pixel to pixel.
    float tolerance = PLANE_TOLERANCE + SPREAD_TOLERANCE * (a.plane_spread + b.plane_spread)
        + 0.02 * abs(a.plane + b.plane);
    return normal_gap + square((a.plane - b.plane) / tolerance)
        + squared(a.reliability - b.reliability) / square(RELIABILITY_TOLERANCE);
}

// A firefly's variance is about its own square, so it always passes this test and is spread.
float tap_weight(Tap centre, Tap tap) {
    float light_gap = squared(centre.light.rgb - tap.light.rgb)
        / (square(pass.is_lit != 0u ? LIGHT_TOLERANCE : RESIDUAL_TOLERANCE)
               * inversesqrt(float(pass.spacing)) * (centre.light.w + tap.light.w)
           + 1e-30);
    return tap.kernel * exp(-guide_distance(centre.guide, tap.guide) - light_gap);
}
