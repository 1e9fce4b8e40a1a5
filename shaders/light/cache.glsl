// The light cache: indirect irradiance on patches of voxel faces, in a hash table.
//
// A patch is a square of faces that grows with its distance from the eye. Its key includes the
// face direction, so the two sides of a wall never share one. A floor that runs under a wall does
// once patches are wider than the wall, which mixes only the later bounces of both sides.

#include "common/frame.glsl"
#include "common/faces.glsl"
#include "common/random.glsl"

const uint CACHE_SLOTS = 65536u;
const uint CACHE_WAYS = 4u;
const uint CACHE_PATH_LENGTH = 3u;
const uint NO_SLOT = 4294967295u;

struct CacheEntry {
    // Irradiance over pi.
    vec3 light;
    // Samples in the mean, discounted by their age.
    float weight;
};

// What one frame adds to a slot. Sums are 64-bit fixed point, because integer addition gives the
// same result in any order, and renders must repeat exactly.
struct CacheTally {
    uint claim;
    uint count;
    uint low[3];
    uint high[3];
};

const float CACHE_UNIT = 1.0 / 262144.0;

struct CacheSample {
    uint slot;
    uint key;
    vec3 light;
};

// Never 0, which marks a free slot.
uint cache_key(Point point) {
    int level = findMSB(uint(clamp(max3(abs(point.position - frame.view.eye)) / 6.0, 2.0, FAR)));
    uint face = nearest_face(point.normal);
    // Parallel faces are told apart more finely than places on a face.
    ivec3 patch_index =
        (ivec3(floor(point.position)) + frame.origin) >> (level - ivec3(face_axis(face, 0u)));
    return max(hash(hash(uvec3(patch_index)) + face + 8u * uint(level)), 1u);
}

uint cache_bucket(uint key) { return key % (CACHE_SLOTS / CACHE_WAYS); }
