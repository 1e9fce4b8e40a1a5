// Sixteen bits that say which surface a pixel shows. Reprojection, edge stopping and upsampling
// compare these integers, where other renderers guess from depths.
//
// A flat surface is a face direction and a plane, in sixteenths of a block. A curved one is a
// coarse normal. An instance has both in its own space, so they stay the same however it moves,
// and salts them, so that they differ from its neighbours'.

#include "common/faces.glsl"
#include "common/frame.glsl"

// The sky, or a history that was never written.
const uint NO_SURFACE = 0u;
const uint SURFACE_ID_MASK = 65535u;
// The low three bits are one more than the face, or this.
const uint CURVED = 7u;
const uint PLANES_PER_BLOCK = 16u;
// Steps from 0 to 1 along each axis of a normal.
const float NORMAL_STEPS = 7.0;

uint plane_id(uint face, int plane) { return (uint(plane) << 3u | face + 1u) & SURFACE_ID_MASK; }

uint curved_id(vec3 normal, uint salt) {
    uvec3 steps = uvec3(ivec3(round(NORMAL_STEPS * normal))) + (uvec3(salt) >> uvec3(0u, 4u, 8u));
    steps = (steps & 15u) << uvec3(3u, 7u, 11u);
    return CURVED | steps.x | steps.y | steps.z;
}

// Farther from the original than any tolerance.
uint id_of_image(uint id) { return id + (1092u << 3u) & SURFACE_ID_MASK; }

uint id_face(uint id) { return (id & 7u) - 1u; }
bool face_alike(uint a, uint b) { return ((a ^ b) & 7u) == 0u; }

// Where blocks shrink below a pixel, neighbours never share a plane, yet show the same slope. This
// is the base-2 logarithm of the planes that lie within a few pixels of the given width.
uint coarseness(float footprint) {
    return uint(clamp(log2(3.5 * footprint * float(PLANES_PER_BLOCK)), 0.0, 15.0));
}

// Three bits for how far apart two surfaces may be, if `stride` pixels part their samples.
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
    return near && face_alike(a, b);
}
