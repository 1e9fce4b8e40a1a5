// From a hit to the surface that it lies on.

#include "common/random.glsl"
#include "common/surface_id.glsl"
#include "scene/facet.glsl"

struct Surface {
    // On the face, and pulled away from its edges.
    vec3 position;
    // The geometric normal, on the side that the ray came from.
    vec3 normal;
    // Whether that side is the outside of the block.
    bool front;
    // As `common/surface_id.glsl` describes it.
    uint id;
    // Of that side, in the space of the mesh.
    uint face;
    uint block;
    SurfacePaint paint;
    // Of the whole quad, in the space of the mesh.
    vec3 low;
    vec3 high;
    // The number of the chunk or the instance.
    uint owner;
    uint form;
    uint pose;
    // Of a boundary of water cells: the medium inside it. Otherwise `AIR`.
    float water;
    vec3 water_tint;
    // That boundary is towards the air, and not towards glass or leaves.
    bool is_open_water;
    // It is one facet, and not a quad of whole faces.
    bool is_facet;
};

// Added to the plane in the id of water, so that it matches no face of a block near its height.
const uint WATER_PLANE_SHIFT = 4104u;

bool is_instance(Surface surface) { return surface.form != FORM_CHUNK; }

// Voxels, or radii of a sphere, for each block of the world.
float density_of(Surface surface) {
    return is_instance(surface) ? poses(surface.pose).density : 1.0;
}

// A ray origin on the side of `normal`, offset against self-intersection.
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
    vec3 normal = face_normal(surface.face);
    if (surface.is_facet) {
        area = facets(surface.paint.facet).area;
        normal = facets(surface.paint.facet).normal;
    }
    if (!is_instance(surface)) return area;
    mat3 to_normals = transposed(poses(surface.pose).to_mesh);
    return area * length(to_normals * normal) / abs(determinant(to_normals));
}

// The plane of a face of a chunk, through `position`.
uint world_plane_id(uint face, vec3 position) {
    float coordinate = dot(vec3(frame.origin & 65535) + position, face_axis(face, 0u));
    return plane_id(face, int(round(coordinate * float(PLANES_PER_BLOCK))));
}

uint water_id(uint plane_id) { return plane_id + (WATER_PLANE_SHIFT << 3u) & SURFACE_ID_MASK; }

// Where a ray meets an endless level plane of `block`, after `distance`.
Surface level_surface(Ray ray, float distance, float height, uint block) {
    vec3 position = ray.origin + distance * ray.direction;
    position.y = height;
    bool front = ray.direction.y < 0.0;
    uint face = FACE_UP + uint(!front);
    return Surface(
        position, face_normal(face), front, world_plane_id(face, vec3(height)), face, block,
        SurfacePaint(3u * block, NO_FACET, vec3(0.0)), vec3(-FAR), vec3(FAR), block + 1u,
        FORM_CHUNK, 0u, AIR, vec3(1.0), false, false);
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
    vec3 outward = normalize(transposed(poses(surface.pose).to_mesh) * local);
    bool outside = dot(outward, ray.direction) < 0.0;
    surface.normal = outside ? outward : -outward;
    surface.front = outside || surface.form == FORM_PANEL;
    surface.face ^= uint(!outside);
    // Steps back along the ray, which is known to be free also at an inner corner.
    surface.position -= 0.25 * offset_for(surface) * ray.direction;
    uint salt = hash(surface.owner);
    int plane = int(dot(surface.low, face_axis(surface.face, 0u))) * int(PLANES_PER_BLOCK);
    surface.id = curved ? curved_id(outside ? local : -local, salt)
                        : plane_id(surface.face, plane + int(salt >> 16u));
}

// A slanted facet takes the nearest face for its id, with its own plane.
void finish_facet(inout Surface surface, Ray ray, vec3 cell) {
    Facet facet = facets(surface.paint.facet);
    vec3 outward = facet.normal;
    int salt = 0;
    if (is_instance(surface)) {
        outward = normalize(transposed(poses(surface.pose).to_mesh) * outward);
        salt = int(hash(surface.owner) >> 16u);
    } else {
        cell = vec3(ivec3(cell) + frame.origin & 511);
    }
    bool outside = dot(outward, ray.direction) < 0.0;
    surface.normal = outside ? outward : -outward;
    surface.front = outside || face_materials(facet.material).surface != SURFACE_GLASS;
    float along = sign(dot(facet.normal, face_axis(surface.face, 0u)));
    float plane = along * (dot(cell, facet.normal) + facet.plane) * float(PLANES_PER_BLOCK);
    surface.face ^= uint(!outside);
    surface.id = plane_id(surface.face, int(round(plane)) + salt);
    surface.position -= 0.25 * offset_for(surface) * ray.direction;
}

// `bits` are those of the quad that was hit, unless that is the floor.
Surface surface_at(Ray ray, Hit hit, uvec2 bits) {
    if (!is_part(hit.part)) {
        return level_surface(ray, hit.distance, frame.ground_height, BLOCK_GROUND);
    }
    Quad quad = is_water(bits) ? unpack_water(bits) : unpack_quad(bits);
    Surface surface;
    surface.form = parts(hit.part).form;
    surface.owner = parts(hit.part).id;
    surface.face = quad.face;
    surface.block = is_water(bits) ? BLOCK_WATER : parts(hit.part).first_block + quad.block;
    vec3 offset = parts(hit.part).offset;
    vec3 scale = vec2(parts(hit.part).stretch, 1.0).xyx;
    surface.low = offset + scale * quad.low;
    surface.high = offset + scale * quad.high;
    surface.position = ray.origin + hit.distance * ray.direction;
    surface.pose = parts(hit.part).pose;
    surface.water = is_water(bits) ? offset.y + water_level(bits) : AIR;
    surface.water_tint = is_water(bits) ? water_tint(bits) : vec3(1.0);
    surface.is_open_water = is_water(bits) && !has_flag(bits, QUAD_INSET);
    surface.is_facet = is_facet(bits);
    surface.paint = paint_at(hit.part, bits, surface.block, surface.position);
    if (surface.is_facet) finish_facet(surface, ray, offset + quad_cell(bits));
    else if (is_instance(surface)) finish_instance(surface, ray);
    else finish_chunk(surface, ray, parts(hit.part).see_through != 0u);
    if (is_water(bits)) surface.id = water_id(surface.id);
    return surface;
}

// Whether it faces along an axis, so that its normal and position follow from its id and depth.
bool is_axis_aligned(Surface surface) {
    return !surface.is_facet || max3(abs(surface.normal)) == 1.0;
}

// The ray has met the back of an opaque face. A bounce gets there only through a crack of rounding
// in the driver, and must not go on from the lit side.
bool is_inside_block(Surface surface, Ray ray) { return dot(ray.direction, surface.normal) > 0.0; }

// The medium of a ray after it has passed through the surface.
float medium_beyond(Surface surface, float medium) {
    if (surface.water == AIR) return medium;
    return surface.front ? surface.water : AIR;
}

Surface surface_at(Ray ray, Hit hit) {
    return surface_at(ray, hit, is_part(hit.part) ? quad_bits(hit) : uvec2(0u));
}
