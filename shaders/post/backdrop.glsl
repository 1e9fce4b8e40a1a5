// The backdrop: what a transparent or plain background replaces.

#include "scene/geometry.glsl"
#include "scene/shading.glsl"

const uint BACKDROP_NONE = 0u;
const uint BACKDROP_SKY = 1u;
const uint BACKDROP_SKY_AND_FLOOR = 2u;

bool catches_shadows(Hit hit) {
    return hit.part == HIT_GROUND && frame.backdrop == BACKDROP_SKY_AND_FLOOR;
}

// It shows through glass only. What lies behind water or in a mirror stays part of the scene.
bool shows_backdrop(Material material) { return material.kind == SURFACE_GLASS; }
