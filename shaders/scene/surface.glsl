// From a hit to the surface that it lies on.

#include "scene/geometry.glsl"
#include "scene/material.glsl"

struct Surface {
    // On the face and clear of its edges.
    vec3 position;
    // Towards the side that the ray came from.
    vec3 normal;
    // Whether that side is the outside of the block.
    bool front;
    uint plane;
    uint block;
    uint material;
    // Of the whole quad.
    vec3 low;
    vec3 high;
    uint instance;
    uint mover;
};

// A point from which rays can leave on the side of `normal`.
vec3 lift(vec3 position, vec3 normal) {
    return position + normal * max(SURFACE_OFFSET, 1e-6 * max3(abs(position)));
}
vec3 lift(Surface surface) { return lift(surface.position, surface.normal); }

float quad_area(Surface surface) {
    vec3 size = surface.high - surface.low;
    return dot(size, size.yzx);
}

Surface endless_plane(Ray ray, Hit hit) {
    bool water = hit.instance == HIT_WATER;
    vec3 position = ray.origin + hit.distance * ray.direction;
    position.y = water ? frame.water_height : frame.ground_height;
    bool front = ray.direction.y < 0.0;
    uint face = FACE_UP + uint(!front);
    uint block = water ? BLOCK_WATER : BLOCK_GROUND;
    // Water gets a plane far from any block's.
    uint plane = plane_key(face, water ? 30000 : int(round(world_height(position))));
    return Surface(
        position, face_normal(face), front, plane, block, 3u * block, vec3(-FAR), vec3(FAR),
        block + 1u, NOT_MOVING);
}

Surface surface_at(Ray ray, Hit hit) {
    if (hit.instance >= HIT_WATER) return endless_plane(ray, hit);
    Quad quad = hit_quad(hit);
    Surface surface;
    surface.block = FIRST_SCENE_BLOCK + quad.block;
    surface.material = material_index(surface.block, quad.face);
    surface.instance = instances.all[hit.instance].id;
    surface.mover = HAS_MOVERS ? instances.all[hit.instance].mover : NOT_MOVING;
    vec3 offset = instances.all[hit.instance].offset;
    surface.low = offset + quad.low;
    surface.high = offset + quad.high;
    surface.position = ray.origin + hit.distance * ray.direction;
    surface.normal = face_normal(quad.face);

    int coordinate = int(surface.instance * 64u);
    if (surface.mover == NOT_MOVING) {
        vec3 axis = face_axis(quad.face, 0u);
        vec3 margin = SURFACE_OFFSET * (1.0 - axis);
        surface.position = clamp(surface.position, surface.low + margin, surface.high - margin);
        coordinate = int(dot(vec3(frame.origin & 65535) + surface.low, axis));
    } else {
        vec4 rows[3] = movers.all[surface.mover].to_mesh;
        surface.normal = normalize(mat3(rows[0].xyz, rows[1].xyz, rows[2].xyz) * surface.normal);
    }
    // The back of an opaque face counts as its front: from inside the ground, the land is lit.
    surface.front =
        dot(surface.normal, ray.direction) < 0.0 || instances.all[hit.instance].see_through == 0u;
    if (!surface.front) surface.normal = -surface.normal;
    surface.plane = plane_key(nearest_face(surface.normal), coordinate);
    return surface;
}
