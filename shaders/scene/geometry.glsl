// The instances of the TLAS, and what a ray reports about them.

#include "common/frame.glsl"
#include "scene/quad.glsl"

const uint NOT_MOVING = 4294967295u;

struct Instance {
    uvec2 triangles;
    // 1 for leaves and glass.
    uint see_through;
    // Of a chunk's corner.
    vec3 offset;
    uint id;
    uint mover;
};

// The rows of affine maps from the world, for an instance that moves.
struct Mover {
    vec4 to_mesh[3];
    vec4 to_previous[3];
};

layout(buffer_reference, buffer_reference_align = 8) readonly buffer TriangleList {
    uvec2 packed[];
};
layout(binding = 2) readonly buffer Instances { Instance all[]; } instances;
layout(binding = 3) readonly buffer Movers { Mover all[]; } movers;

// Stand-ins for an instance: nothing, and the two endless planes that are not in the TLAS.
const uint HIT_NOTHING = 4294967295u;
const uint HIT_GROUND = 4294967294u;
const uint HIT_WATER = 4294967293u;

struct Hit {
    float distance;
    uint instance;
    uint triangle;
};

Quad hit_quad(Hit hit) {
    return unpack_quad(TriangleList(instances.all[hit.instance].triangles).packed[hit.triangle]);
}

vec3 transform(vec4 rows[3], vec3 point) {
    return vec4(point, 1.0) * mat3x4(rows[0], rows[1], rows[2]);
}
