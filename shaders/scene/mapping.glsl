// Texture coordinates and tangent frames of faces, spheres and sprites.

#include "scene/facet.glsl"

struct Mapping {
    // In blocks of the texture.
    vec2 place;
    // The world-space gradients of both coordinates.
    mat2x3 gradients;
};

// Longitude and latitude, with whole tiles around the equator so that there is no seam.
Mapping sphere_mapping(vec3 local, float radius) {
    float tiles = max(round(2.0 * PI * radius / float(TILE_BLOCKS)), 1.0);
    float per_radian = tiles * float(TILE_BLOCKS) / (2.0 * PI);
    float ring = max(length(local.xz), 1e-4);
    vec2 heading = ring > 1e-4 ? local.xz / ring : vec2(1.0, 0.0);
    vec3 east = vec3(heading.y, 0.0, -heading.x);
    vec3 south = vec3(heading * local.y, -ring).xzy;
    vec2 angles = vec2(-atan(heading.y, heading.x), atan(ring, local.y));
    return Mapping(per_radian * angles, per_radian * mat2x3(east, south));
}

// `face` is in the space of the mesh.
Mapping mapping_at(uint form, uint pose, uint face, vec3 position) {
    mat2x3 axes = mat2x3(face_axes(face));
    if (form == FORM_CHUNK) return Mapping(position * axes, axes);
    vec3 scale = poses(pose).map_scale;
    vec3 local = in_mesh(pose, position);
    axes = mat2x3(axes[0] * scale, axes[1] * scale);
    Mapping mapping =
        is_sphere(form) ? sphere_mapping(local, scale.x) : Mapping(local * axes, axes);
    mapping.gradients = transposed(poses(pose).to_mesh) * mapping.gradients;
    return mapping;
}

Mapping sprite_mapping(uint form, uint pose, SurfacePaint paint) {
    vec4 rows[2] = facets(paint.facet).to_sprite;
    mat2x3 gradients = mat2x3(rows[0].xyz, rows[1].xyz);
    if (form != FORM_CHUNK) gradients = transposed(poses(pose).to_mesh) * gradients;
    return Mapping(sprite_place(paint), gradients);
}

// The world directions of the maps' columns and rows, and `normal`: at right angles even where an
// instance is sheared.
mat3 tangent_frame(Mapping mapping, vec3 normal) {
    vec3 columns = normalize(mapping.gradients[0] - normal * dot(normal, mapping.gradients[0]));
    vec3 rows = cross(normal, columns);
    return mat3(columns, dot(rows, mapping.gradients[1]) < 0.0 ? -rows : rows, normal);
}
