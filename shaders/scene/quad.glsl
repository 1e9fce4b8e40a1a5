// A triangle is eight bytes, which describe its whole quad. Positions, normals and texture
// coordinates all follow from them.

#include "common/faces.glsl"

struct Quad {
    // Opposite corners, equal along the face's axis.
    vec3 low;
    vec3 high;
    uint face;
    uint block;
};

// Flags above the face, as `src/mesh/quad.rs` explains them.
const uint QUAD_SECOND_HALF = 8u;
const uint QUAD_FACET = 16u;
const uint QUAD_WATER = 32u;
const uint QUAD_INSET = 64u;
// The same bit on a facet: rays pass through its back.
const uint QUAD_ONE_SIDED = 64u;
const uint QUAD_RUNS_ACROSS = 128u;

bool has_flag(uvec2 bits, uint flag) { return (bits.x >> 24u & flag) != 0u; }
vec3 quad_cell(uvec2 bits) {
    return vec3(bits.x & 255u, bits.x >> 8u & 255u, bits.x >> 16u & 255u);
}

Quad unpack_quad(uvec2 bits) {
    uint face = bits.x >> 24u & 7u;
    vec3 low = quad_cell(bits) + max(face_normal(face), 0.0);
    vec2 size = vec2(bits.y & 255u, bits.y >> 8u & 255u) + 1.0;
    return Quad(
        low, low + size.x * face_axis(face, 1u) + size.y * face_axis(face, 2u), face,
        bits.y >> 16u);
}

// Water beside glass or leaves is inset by this much, or the two faces would z-fight.
const float WATER_INSET = 1.0 / 64.0;

// The height of the water's surface above a quad of its boundary, relative to the chunk.
float water_level(uvec2 bits) {
    uint above = unpack_quad(bits).face == FACE_UP ? 0u : bits.y >> 24u;
    return quad_cell(bits).y + float(above) + float((bits.y >> 16u & 15u) + 1u) / 16.0;
}

vec3 water_tint(uvec2 bits) {
    vec3 tint = vec3(uvec3(bits.y) >> uvec3(20u, 24u, 28u) & 15u) / 15.0;
    return unpack_quad(bits).face == FACE_UP ? tint : vec3(1.0);
}

Quad unpack_water(uvec2 bits) {
    Quad quad = unpack_quad(bits);
    vec2 span = quad_cell(bits).y + vec2(quad.block >> 4u & 15u, (quad.block & 15u) + 1u) / 16.0;
    quad.low.y = quad.face == FACE_UP ? span.y : span.x;
    quad.high.y = quad.face == FACE_UP + 1u ? span.x : span.y;
    vec3 inset = has_flag(bits, QUAD_INSET) ? WATER_INSET * face_normal(quad.face) : vec3(0.0);
    return Quad(quad.low - inset, quad.high - inset, quad.face, 0u);
}

// Triangles are watertight only along edges that they share, which chunk seams and T-junctions
// are not. So quads overlap by 1/1024 block, and hits are pulled back inside by `SURFACE_OFFSET`.
const float QUAD_OVERLAP = 0.0009765625;
const float SURFACE_OFFSET = 1.0 / 256.0;
