// Sunlight through leaves and plants, as diffuse transmission.

#include "scene/material.glsl"

// The share of the sunlight that crosses a crown to its far face, by holes and through other
// leaves. A shadow ray from there leaves its own crown freely, so this stands for that crown's
// shadow.
const float THROUGH_CROWN = 0.5;

// The transmittance as a multiple of the albedo. Light that passes has met more pigment than light
// that is reflected, and so has a deeper colour. The two together never exceed 1.
vec3 transmitted_share(uint foliage, vec3 albedo) {
    if (foliage == FOLIAGE_NONE) return vec3(0.0);
    albedo = max(albedo, 1e-4);
    vec3 share = 1.5 * pow(albedo / max3(albedo), vec3(0.3));
    share = min(share, max(1.0 / albedo - 1.0, 0.0));
    return foliage == FOLIAGE_CROWN ? THROUGH_CROWN * share : share;
}
