// Sixteen bits that say which surface a pixel shows. Reprojection, edge stopping and upsampling
// compare these integers, where other renderers guess from depths.
//
// The id of a flat surface is its face direction and its plane, in sixteenths of a block. That of a
// curved one is a quantised normal. An instance uses its object space, so its ids survive any
// motion, and adds a hash of its number, so they differ from those of other instances.

#include "common/faces.glsl"
#include "common/frame.glsl"

// The sky, or a history that was never written.
const uint NO_SURFACE = 0u;
const uint SURFACE_ID_MASK = 65535u;
// The low three bits are the face plus 1, or `CURVED`.
const uint CURVED = 7u;
const uint PLANES_PER_BLOCK = 16u;
// Quantisation steps from 0 to 1 for each component of a normal.
const float NORMAL_STEPS = 7.0;

uint plane_id(uint face, int plane) { return (uint(plane) << 3u | face + 1u) & SURFACE_ID_MASK; }

uint curved_id(vec3 normal, uint salt) {
    uvec3 steps = uvec3(ivec3(round(NORMAL_STEPS * normal))) + (uvec3(salt) >> uvec3(0u, 4u, 8u));
    steps = (steps & 15u) << uvec3(3u, 7u, 11u);
    return CURVED | steps.x | steps.y | steps.z;
}

// The id of a surface as seen in a mirror or a lens. It never matches the surface seen directly.
uint mirrored_id(uint id) { return id + (1092u << 3u) & SURFACE_ID_MASK; }

uint id_face(uint id) { return (id & 7u) - 1u; }
bool same_face(uint a, uint b) { return ((a ^ b) & 7u) == 0u; }

// The base-2 logarithm of the number of planes that a few pixels of this width span. Where blocks
// are smaller than a pixel, neighbours never share a plane, so the comparison must be tolerant.
uint coarseness(float footprint) {
    return uint(clamp(log2(3.5 * footprint * float(PLANES_PER_BLOCK)), 0.0, 15.0));
}

// The tolerance for `surfaces_match`, in three bits, between samples `stride` pixels apart.
uint surface_tolerance(uint coarseness, int stride) {
    return uint(clamp(int(coarseness) + stride - 2, 0, 7));
}

bool surfaces_match(uint a, uint b, uint tolerance) {
    int planes = tolerance == 0u ? 0 : 2 << tolerance;
    bool near = abs(int((a - b) << 16u) >> 19) <= planes;
    if ((a & 7u) == CURVED) {
        uvec3 shifts = uvec3(3u, 7u, 11u);
        ivec3 apart = ivec3((uvec3(a) >> shifts) - (uvec3(b) >> shifts) << 28u) >> 28;
        near = all(lessThanEqual(abs(apart), ivec3(1 + planes / 8)));
    }
    return near && same_face(a, b);
}
