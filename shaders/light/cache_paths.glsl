// The short paths that start at a sparse grid of pixels in each frame. They update the radiance
// cache, teach `light/lamp_visibility.glsl`, and are replayed to measure a change of the scene.

#include "common/packing.glsl"
#include "common/random.glsl"

const uint CACHE_PATH_LENGTH = 3u;

struct PathVertex {
    vec3 position;
    uint normal;
    // Its sample of indirect light, and how many samples that counts for.
    vec3 light;
    uint count;
    float medium;
    // Of its patch. The key is 0 if the path has ended before.
    uint key;
    uint slot;
};

Point point_of(PathVertex vertex) {
    return Point(vertex.position, unpack_direction(vertex.normal, 16), vertex.medium);
}

// What a path has found at its start, to be compared with its replay.
struct PathLight {
    float of_lamps;
    float indirect;
};

uint path_seed(ivec2 path, uint round) { return hash(uvec3(path, ~round)); }
