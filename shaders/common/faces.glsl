// The six faces of a block: 0 to 5 are +X, -X, +Y, -Y, +Z, -Z.

const uint FACE_UP = 2u;

vec3 face_axis(uint face, uint turn) {
    return vec3(equal(uvec3((face / 2u + turn) % 3u), uvec3(0u, 1u, 2u)));
}
vec3 face_normal(uint face) { return face_axis(face, 0u) * ((face & 1u) == 0u ? 1.0 : -1.0); }

uint nearest_face(vec3 normal) {
    vec3 size = abs(normal);
    uint axis = size.x == max3(size) ? 0u : size.y == max3(size) ? 1u : 2u;
    return 2u * axis + uint(dot(normal, face_axis(2u * axis, 0u)) < 0.0);
}

// The tangent frame of a face: its texture's U, V and normal. V runs down the walls.
mat3 face_axes(uint face) {
    vec3 columns = face / 2u == 0u ? vec3(0.0, 0.0, 1.0) : vec3(1.0, 0.0, 0.0);
    vec3 rows = face / 2u == 1u ? vec3(0.0, 0.0, 1.0) : vec3(0.0, -1.0, 0.0);
    return mat3(columns, rows, face_normal(face));
}
