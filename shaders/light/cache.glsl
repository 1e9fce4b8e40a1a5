// The radiance cache: indirect irradiance on patches of faces, in a spatial hash table.
//
// A patch is a square of faces that grows with its distance from the eye. Its key includes the
// face direction, so the two sides of a wall never share one. A floor that runs under a wall does
// once patches are wider than the wall, which mixes only the later bounces of both sides.

#include "common/camera.glsl"
#include "common/faces.glsl"
#include "light/world_cells.glsl"

const uint CACHE_SLOTS = 65536u;
const uint CACHE_WAYS = 4u;
const uint NO_SLOT = 4294967295u;

struct CacheEntry {
    // Irradiance over pi.
    vec3 light;
    // Two half floats: the samples in the mean, decayed by their age, and the frames that it may
    // average over.
    uint history;
};

// What one round adds to a slot. The sums are 64-bit fixed point, because integer atomics give the
// same result in any order, and renders must be deterministic.
struct CacheSum {
    // The key of the patch that has won the slot.
    uint claim;
    uint count;
    uint low[3];
    uint high[3];
};

const float CACHE_UNIT = 1.0 / 262144.0;

// A long lens spreads the same paths over less of the world, and so can afford smaller patches.
int patch_level(Point point) {
    float width = frame.projection == PROJECTION_PERSPECTIVE ? frame.view.extent.y : 1.0;
    return cell_level(point.position, clamp(0.29 * width, 0.02, 1.0 / 6.0), 2.0);
}

// Of the patch that is `coarser` by so many levels than those around the point. Never 0, which
// marks a free slot.
uint cache_key(Point point, int coarser) {
    int level = patch_level(point) + coarser;
    uint face = nearest_face(point.normal);
    // Cells are half as large along the normal, which separates parallel faces.
    uint cell = cell_hash(point.position, max(level - ivec3(face_axis(face, 0u)), 0));
    return max(hash(cell + face + 8u * uint(level)), 1u);
}

uint cache_bucket(uint key) { return key % (CACHE_SLOTS / CACHE_WAYS); }
