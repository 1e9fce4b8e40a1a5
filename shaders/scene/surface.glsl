// From a hit to the surface that it lies on.

#include "common/random.glsl"
#include "common/surface_id.glsl"
#include "scene/geometry.glsl"
#include "scene/material.glsl"

struct Surface {
    // On the face and clear of its edges.
    vec3 position;
    // The true one, towards the side that the ray came from.
    vec3 normal;
    // Whether that side is the outside of the block.
    bool front;
    // As `common/surface_id.glsl` describes it.
    uint id;
    // Of that side, in the space of the mesh.
    uint face;
    uint block;
    uint material;
    // Of the whole quad, in the space of the mesh.
    vec3 low;
    vec3 high;
    // The number of the chunk or the instance.
    uint owner;
    uint form;
    uint pose;
};

// Water lies between the planes that blocks can have, and half their period from its own height.
const uint WATER_PLANE_SHIFT = 4104u;

bool is_instance(Surface surface) { return HAS_INSTANCES && surface.form != FORM_CHUNK; }

// Voxels, or radii of a sphere, for each block of the world.
float density_of(Surface surface) {
    return is_instance(surface) ? poses.all[surface.pose].density : 1.0;
}

// A point from which rays can leave on the side of `normal`, without meeting that surface again.
vec3 offset_origin(vec3 position, vec3 normal, float offset) {
    return position + normal * max(offset, 1e-6 * max3(abs(position)));
}
vec3 offset_origin(vec3 position, vec3 normal) {
    return offset_origin(position, normal, SURFACE_OFFSET);
}

// Tiny voxels need a smaller offset, and the rounding of a huge sphere a larger one.
float offset_for(Surface surface) {
    float size = 1.0 / density_of(surface);
    return clamp(SURFACE_OFFSET, 2e-6 * size, size / 16.0);
}
vec3 offset_origin(Surface surface) {
    return offset_origin(surface.position, surface.normal, offset_for(surface));
}
vec3 origin_beyond(Surface surface) {
    return offset_origin(surface.position, -surface.normal, offset_for(surface));
}

// In the world.
float quad_area(Surface surface) {
    vec3 size = surface.high - surface.low;
    float area = dot(size, size.yzx);
    if (!is_instance(surface)) return area;
    mat3 to_normals = transposed(poses.all[surface.pose].to_mesh);
    return area * length(to_normals * face_normal(surface.face)) / abs(determinant(to_normals));
}

// The plane of a face of a chunk, through `position`.
uint world_plane_id(uint face, vec3 position) {
    float coordinate = dot(vec3(frame.origin & 65535) + position, face_axis(face, 0u));
    return plane_id(face, int(round(coordinate * float(PLANES_PER_BLOCK))));
}

uint endless_plane_id(uint part, bool from_above) {
    bool water = part == HIT_WATER;
    uint id = world_plane_id(
        FACE_UP + uint(!from_above), vec3(water ? frame.water_height : frame.ground_height));
    return water ? id + (WATER_PLANE_SHIFT << 3u) & SURFACE_ID_MASK : id;
}

Surface endless_plane(Ray ray, Hit hit) {
    bool water = hit.part == HIT_WATER;
    vec3 position = ray.origin + hit.distance * ray.direction;
    position.y = water ? frame.water_height : frame.ground_height;
    bool front = ray.direction.y < 0.0;
    uint face = FACE_UP + uint(!front);
    uint block = water ? BLOCK_WATER : BLOCK_GROUND;
    return Surface(
        position, face_normal(face), front, endless_plane_id(hit.part, front), face, block,
        3u * block, vec3(-FAR), vec3(FAR), block + 1u, FORM_CHUNK, 0u);
}

void finish_chunk(inout Surface surface, Ray ray, bool see_through) {
    vec3 margin = SURFACE_OFFSET * (1.0 - face_axis(surface.face, 0u));
    surface.position = clamp(surface.position, surface.low + margin, surface.high - margin);
    // The back of an opaque face counts as its front: from inside the ground, the land is lit.
    surface.front = !see_through || dot(face_normal(surface.face), ray.direction) < 0.0;
    surface.face ^= uint(!surface.front);
    surface.normal = face_normal(surface.face);
    surface.id = world_plane_id(surface.face, surface.low);
}

void finish_instance(inout Surface surface, Ray ray) {
    bool curved = is_sphere(surface.form);
    vec3 local =
        curved ? normalize(in_mesh(surface.pose, surface.position)) : face_normal(surface.face);
    vec3 outward = normalize(transposed(poses.all[surface.pose].to_mesh) * local);
    bool outside = dot(outward, ray.direction) < 0.0;
    surface.normal = outside ? outward : -outward;
    surface.front = outside || surface.form == FORM_PANEL;
    surface.face ^= uint(!outside);
    // The way that the ray came is known to be clear, also of a face that meets this one.
    surface.position -= 0.25 * offset_for(surface) * ray.direction;
    uint salt = hash(surface.owner);
    int plane = int(dot(surface.low, face_axis(surface.face, 0u))) * int(PLANES_PER_BLOCK);
    surface.id = curved ? curved_id(outside ? local : -local, salt)
                        : plane_id(surface.face, plane + int(salt >> 16u));
}

// `bits` are those of the quad that was hit, unless that is an endless plane.
Surface surface_at(Ray ray, Hit hit, uvec2 bits) {
    if (!is_part(hit.part)) return endless_plane(ray, hit);
    Quad quad = unpack_quad(bits);
    Surface surface;
    surface.form = form_of(hit.part);
    surface.owner = parts.all[hit.part].id;
    surface.face = quad.face;
    surface.block = FIRST_SCENE_BLOCK + quad.block;
    vec3 offset = parts.all[hit.part].offset;
    surface.low = offset + quad.low;
    surface.high = offset + quad.high;
    surface.position = ray.origin + hit.distance * ray.direction;
    surface.pose = 0u;
    if (is_instance(surface)) {
        surface.block = parts.all[hit.part].first_block + quad.block;
        surface.pose = parts.all[hit.part].pose;
        finish_instance(surface, ray);
    } else {
        finish_chunk(surface, ray, parts.all[hit.part].see_through != 0u);
    }
    surface.material = material_index(surface.block, quad.face);
    return surface;
}

Surface surface_at(Ray ray, Hit hit) {
    return surface_at(ray, hit, is_part(hit.part) ? quad_bits(hit) : uvec2(0u));
}
