// Expands packed triangles to the vertices that a BLAS is built from, so few bytes cross the bus.

#include "scene/quad.glsl"

layout(local_size_x = 64) in;

layout(push_constant) uniform TriangulateConstants {
    uint count;
    uint row_length;
} pass;
layout(binding = 20) readonly buffer Triangles { uvec2 packed[]; } triangles;
layout(binding = 21) writeonly buffer Vertices { vec3 corners[]; } vertices;

// A corner and the two edges from it.
struct Outline {
    vec3 corner;
    vec3 edges[2];
};

// The outlines of this batch's facets. A facet's triangle has its index here as its second word.
layout(binding = 22) readonly buffer Outlines { Outline all[]; } outlines;

Outline outline_of(uvec2 bits) {
    if (has_flag(bits, QUAD_FACET)) {
        Outline facet = outlines.all[bits.y];
        return Outline(quad_cell(bits) + facet.corner, facet.edges);
    }
    Quad quad = has_flag(bits, QUAD_WATER) ? unpack_water(bits) : unpack_quad(bits);
    vec3 margin = QUAD_OVERLAP * (1.0 - face_axis(quad.face, 0u));
    vec3 size = quad.high - quad.low + 2.0 * margin;
    // The cross product of the edges points outwards, so that rays can cull back faces.
    uvec2 turns = (quad.face & 1u) == 0u ? uvec2(1u, 2u) : uvec2(2u, 1u);
    return Outline(
        quad.low - margin,
        vec3[](size * face_axis(quad.face, turns.x), size * face_axis(quad.face, turns.y)));
}

void main() {
    uint index = gl_GlobalInvocationID.y * pass.row_length + gl_GlobalInvocationID.x;
    if (index >= pass.count) return;
    uvec2 bits = triangles.packed[index];
    Outline it = outline_of(bits);
    // Vulkan promises a watertight diagonal only if both halves wind the same way.
    bool is_second = has_flag(bits, QUAD_SECOND_HALF);
    vec3 opposite = it.corner + it.edges[0] + it.edges[1];
    vertices.corners[3u * index] = it.corner;
    vertices.corners[3u * index + 1u] = is_second ? opposite : it.corner + it.edges[0];
    vertices.corners[3u * index + 2u] = is_second ? it.corner + it.edges[1] : opposite;
}
