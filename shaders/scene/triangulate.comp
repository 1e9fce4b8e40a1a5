// Expands quads to the triangles that a BLAS is built from, so only the quads cross the bus.

#include "scene/quad.glsl"

layout(local_size_x = 64) in;

layout(push_constant) uniform TriangulateConstants { uint count; uint row_length; } pass;
layout(binding = 20) readonly buffer Quads { uvec2 packed[]; } quads;
layout(binding = 21) writeonly buffer Vertices { vec3 corners[]; } vertices;

void main() {
    uint index = gl_GlobalInvocationID.y * pass.row_length + gl_GlobalInvocationID.x;
    if (index >= pass.count) return;
    Quad quad = unpack_quad(quads.packed[index]);
    vec3 margin = QUAD_OVERLAP * (1.0 - face_axis(quad.face, 0u));
    vec3 low = quad.low - margin;
    vec3 high = quad.high + margin;
    bvec3 along = bvec3(face_axis(quad.face, 1u));
    vec3 corners[6] = {low, mix(low, high, along), high, low, high, mix(high, low, along)};
    [[unroll]] for (uint corner = 0u; corner < 6u; corner++) {
        vertices.corners[6u * index + corner] = corners[corner];
    }
}
