// Facets: the parallelograms of blocks that are no plain cubes, such as stairs, plants, or a cube
// with six sprites.

#include "scene/geometry.glsl"
#include "scene/material.glsl"

struct Facet {
    vec3 normal;
    // From a corner of its cell along the normal, in blocks.
    float plane;
    // The affine map from its cell to its sprite.
    vec4 to_sprite[2];
    float area;
    uint material;
    // On a cube with random variants: a cell whose `cell_roll` is at least this shows a later
    // variant.
    uint rolls_end;
    // Letters or the like lie just before it, so its pixels cannot be inferred.
    uint has_decals;
};

layout(binding = 15) table Facet facets;

// The material and the facet at one point of a quad.
struct SurfacePaint {
    uint material;
    uint facet;
    // The point relative to the quad's cell, in object space. A sprite repeats across a merged
    // quad.
    vec3 local;
};

// A hash from 0 to 1023 that picks a cell's variant. It must equal that of `src/cells/form`.
uint cell_roll(ivec3 cell) {
    uvec3 parts = uvec3(cell) * uvec3(73856093u, 19349663u, 83492791u);
    uint mixed = (parts.x ^ parts.y ^ parts.z) * 0x9e3779b1u;
    return (mixed ^ mixed >> 15u) * 0x85ebca6bu >> 22u;
}

// `block` is the quad's place in the table of materials.
SurfacePaint paint_at(uint part, uvec2 bits, uint block, vec3 position) {
    uint face = bits.x >> 24u & 7u;
    uint facet = face_materials(3u * block).first_facet;
    if (facet == NO_FACET) return SurfacePaint(material_index(block, face), NO_FACET, vec3(0.0));
    bool is_chunk = parts(part).form == FORM_CHUNK;
    if (!is_chunk) position = in_mesh(parts(part).pose, position);
    vec3 local = position - parts(part).offset - quad_cell(bits);
    if (is_facet(bits)) {
        facet += facet_number(bits);
        // A facet may run through several cells, and looks the same in each.
        vec3 along = face_axis(face, has_flag(bits, QUAD_RUNS_ACROSS) ? 2u : 1u);
        local -= along * clamp(floor(local), 0.0, float(bits.y >> 12u & 15u));
    } else {
        ivec3 cell = ivec3(floor(position - 0.5 * face_normal(face)));
        uint roll = cell_roll(is_chunk ? cell + frame.origin : cell);
        for (facet += face; roll >= facets(facet).rolls_end; facet += 6u) {}
    }
    return SurfacePaint(facets(facet).material, facet, local);
}

bool has_sprite(SurfacePaint paint) {
    return face_materials(paint.material).sprite != NO_SPRITE;
}

vec2 sprite_place(SurfacePaint paint) {
    vec4 rows[2] = facets(paint.facet).to_sprite;
    return vec4(paint.local, 1.0) * mat2x4(rows[0], rows[1]);
}
