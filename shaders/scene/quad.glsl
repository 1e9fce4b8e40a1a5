// The eight bytes of a triangle, which describe its whole quad. Positions, normals and texture
// coordinates all follow from them.

#include "common/faces.glsl"

struct Quad {
    // Opposite corners, equal along the face's axis.
    vec3 low;
    vec3 high;
    uint face;
    uint block;
};

Quad unpack_quad(uvec2 bits) {
    uint face = bits.x >> 24u & 7u;
    vec3 low = vec3(bits.x & 255u, bits.x >> 8u & 255u, bits.x >> 16u & 255u)
        + max(face_normal(face), 0.0);
    vec2 size = vec2(bits.y & 255u, bits.y >> 8u & 255u) + 1.0;
    return Quad(
        low, low + size.x * face_axis(face, 1u) + size.y * face_axis(face, 2u), face,
        bits.y >> 16u);
}

bool is_second_half(uvec2 bits) { return bits.x >> 27u != 0u; }

// Triangles are watertight only along edges that they share, which chunk seams and T-junctions
// are not. So quads overlap by this much, and hits are pulled back inside by `SURFACE_OFFSET`.
const float QUAD_OVERLAP = 1.0 / 1024.0;
const float SURFACE_OFFSET = 1.0 / 256.0;
