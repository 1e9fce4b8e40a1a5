// A voxel surface is a face direction and an integer plane. That pair is an exact identity, so
// reprojection and edge stopping compare integers where other renderers guess from depths.

// 0 to 5 are +X, -X, +Y, -Y, +Z, -Z.
const uint FACE_UP = 2u;

// No surface: the sky, or a history that was never written.
const uint NO_PLANE = 0u;
const uint PLANE_MASK = 1048575u;

vec3 face_axis(uint face, uint turn) {
    return vec3(equal(uvec3((face / 2u + turn) % 3u), uvec3(0u, 1u, 2u)));
}
vec3 face_normal(uint face) { return face_axis(face, 0u) * ((face & 1u) == 0u ? 1.0 : -1.0); }

uint nearest_face(vec3 normal) {
    vec3 size = abs(normal);
    uint axis = size.x == max3(size) ? 0u : size.y == max3(size) ? 1u : 2u;
    return 2u * axis + uint(dot(normal, face_axis(2u * axis, 0u)) < 0.0);
}

// 20 bits: the world coordinate modulo 65,536 above the face.
uint plane_key(uint face, int coordinate) {
    return (uint(coordinate) << 4u | face + 1u) & PLANE_MASK;
}
uint plane_face(uint plane) { return (plane & 15u) - 1u; }

// Whether two planes face the same way and lie at most `tolerance` blocks apart.
bool planes_match(uint a, uint b, uint tolerance) {
    int apart = int((a - b) << 12u) >> 16;
    return ((a ^ b) & 15u) == 0u && uint(abs(apart)) <= tolerance;
}

// Where blocks shrink below a pixel, neighbours never share a plane, yet show the same slope.
uint plane_tolerance(float footprint) { return uint(min(3.0 * footprint, 15.0)); }
