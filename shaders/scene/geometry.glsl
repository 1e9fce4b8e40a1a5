// What shaders know of each entry of the TLAS, and of a ray's hit.

#include "common/frame.glsl"
#include "scene/quad.glsl"

const uint FORM_CHUNK = 0u;
const uint FORM_VOXELS = 1u;
const uint FORM_PANEL = 2u;
// Of radius 1 around the origin of its mesh.
const uint FORM_SPHERE = 3u;

// Instance masks. Views see chunks and instances; bounces and shadow rays see all but bubbles;
// water is hit only by the rays that ask for it.
const uint MASK_CHUNKS = 1u;
const uint MASK_INSTANCES = 2u;
const uint MASK_VIEW = 3u;
const uint MASK_LIGHT = 4u;
const uint MASK_WATER = 8u;

// One BLAS in the TLAS: the opaque or a see-through part of a chunk or an instance, or its water.
struct Part {
    // The device address of its `TriangleList`.
    uvec2 triangles;
    // 1 for leaves and glass.
    uint see_through;
    uint form;
    // Of the chunk's corner; for an instance, in its own space.
    vec3 offset;
    // Where its blocks start in the table of materials.
    uint first_block;
    uint id;
    uint pose;
    // Scales X and Z of its quads. It is 1 for all but the rings of a sea that floods the scene.
    float stretch;
};

// The transforms of an instance, as rows: from the world to its mesh, and to its previous place.
struct Pose {
    vec4 to_mesh[3];
    vec4 to_previous[3];
    // Blocks of a texture for each unit of the mesh.
    vec3 map_scale;
    // Voxels, or radii of a sphere, for each block of the world.
    float density;
    // The farthest that any of its points has moved since the previous frame.
    float speed;
};

layout(buffer_reference, buffer_reference_align = 8) readonly buffer TriangleList {
    uvec2 packed[];
};
layout(binding = 2) table Part parts;
layout(binding = 3) table Pose poses;

// Values of `Hit.part` that are no part of the TLAS.
const uint HIT_NOTHING = 4294967295u;
const uint HIT_GROUND = 4294967294u;

struct Hit {
    float distance;
    uint part;
    uint triangle;
};

bool is_part(uint part) { return part < HIT_GROUND; }
bool is_sphere(uint form) { return form == FORM_SPHERE; }

float speed_of(uint part) {
    bool is_instance = is_part(part) && parts(part).form != FORM_CHUNK;
    return is_instance ? poses(parts(part).pose).speed : 0.0;
}

// The packed quad that was hit. A sphere has one too, which holds only its block.
uvec2 quad_bits(Hit hit) {
    return TriangleList(parts(hit.part).triangles).packed[hit.triangle];
}

bool is_water(uvec2 bits) { return has_flag(bits, QUAD_WATER); }
bool is_facet(uvec2 bits) { return has_flag(bits, QUAD_FACET); }
// Which of its block's facets such a quad is.
uint facet_number(uvec2 bits) { return bits.y & 4095u; }

vec3 transform(vec4 rows[3], vec3 point) {
    return vec4(point, 1.0) * mat3x4(rows[0], rows[1], rows[2]);
}

// The transpose of a transform's linear part. That of `to_mesh` takes normals to the world.
mat3 transposed(vec4 rows[3]) { return mat3(rows[0].xyz, rows[1].xyz, rows[2].xyz); }

vec3 in_mesh(uint pose, vec3 position) { return transform(poses(pose).to_mesh, position); }
