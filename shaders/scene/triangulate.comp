// Expands packed triangles to the vertices that a BLAS is built from, so few bytes cross the bus.

#include "scene/quad.glsl"

layout(local_size_x = 64) in;

layout(push_constant) uniform TriangulateConstants {
    uint count;
    uint row_length;
} pass;
layout(binding = 20) readonly buffer Triangles { uvec2 packed[]; } triangles;
layout(binding = 21) writeonly buffer Vertices { vec3 corners[]; } vertices;

void main() {
    uint index = gl_GlobalInvocationID.y * pass.row_length + gl_GlobalInvocationID.x;
    if (index >= pass.count) return;
    Quad quad = unpack_quad(triangles.packed[index]);
    vec3 margin = QUAD_OVERLAP * (1.0 - face_axis(quad.face, 0u));
    vec3 low = quad.low - margin;
    vec3 high = quad.high + margin;
    bvec3 along = bvec3(face_axis(quad.face, 1u));
    vertices.corners[3u * index] = low;
    vertices.corners[3u * index + 1u] =
        is_second_half(triangles.packed[index]) ? mix(high, low, along) : mix(low, high, along);
    vertices.corners[3u * index + 2u] = high;
}
