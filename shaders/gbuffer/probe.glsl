// Adaptive subsampling of primary rays.
//
// Probes are primary rays on a lattice of pixels. Those at the corners of 8x8 squares are traced.
// Each finer level, down to single pixels, tries to infer its hit from the four probes around it. A
// probe stores the whole quad that it hit, so inferring is an exact intersection with real faces.
// It can only be wrong about a nearer face that all four probes have missed. The previous frame's
// surfaces and the boxes of what has changed since guard against that.
//
// A ray that must be traced after all starts just short of the nearest of those.

#include "common/camera.glsl"
#include "sampling/lattice.glsl"
#include "scene/ground.glsl"
#include "scene/surface.glsl"

const uint COARSEST_SPACING = 8u;

struct Probe {
    uint part;
    uvec2 quad;
    // Of the first hit, as `common/surface_id.glsl` describes it.
    uint surface;
    // The ray was refracted at level water, and `part` is what it hit next.
    bool is_refracted;
    // It has hit a sphere, or water that is not level, from which no neighbour can be inferred.
    bool blocks_inference;
    // It has hit an instance or a facet. Neighbours are inferred only if all four probes share the
    // quad.
    bool is_off_grid;
    bool is_traced;
    // The 12 bits of the tint of the water that it has passed.
    uint tint;
    // To the first hit, rounded down.
    float distance;
};

// The distance is stored in eight bits of its float, from 1/16 to 4096 blocks.
const uint MIN_DISTANCE_CODE = 123u << 4u;

uvec4 pack_probe(Probe p) {
    uint code = (floatBitsToUint(clamp(p.distance, 0.0625, 4000.0)) >> 19u) - MIN_DISTANCE_CODE;
    return uvec4(
        p.part << 8u | code, p.quad,
        p.surface | uint(p.is_refracted) << 16u | uint(p.blocks_inference) << 17u
            | uint(p.is_traced) << 18u | uint(p.is_off_grid) << 19u | p.tint << 20u);
}

Probe unpack_probe(uvec4 t) {
    bvec4 flags = notEqual(uvec4(t.w) >> uvec4(16u, 17u, 19u, 18u) & 1u, uvec4(0u));
    // An arithmetic shift, since `HIT_NOTHING` and `HIT_GROUND` are negative as integers.
    return Probe(
        uint(int(t.x) >> 8), t.yz, t.w & SURFACE_ID_MASK, flags.x, flags.y, flags.z, flags.w,
        t.w >> 20u, uintBitsToFloat((t.x & 255u) + MIN_DISTANCE_CODE << 19u));
}

// The image has a texel for every second pixel, and reaches past the picture's edges.
ivec2 probe_pixel(ivec2 texel) { return 2 * texel - lattice_shift(int(COARSEST_SPACING)); }
ivec2 probe_texel(ivec2 pixel) { return pixel + lattice_shift(int(COARSEST_SPACING)) >> 1; }

// Where a ray hits the level water that a probe has passed. The height comes from the surface id,
// which wraps, so this takes the nearest plane with that id below the eye.
Surface level_water(Ray ray, Probe probe) {
    float eye = floor(ray.origin.y * float(PLANES_PER_BLOCK)) / float(PLANES_PER_BLOCK);
    uint id_at_eye = water_id(world_plane_id(FACE_UP, vec3(eye)));
    uint planes_below = (id_at_eye - probe.surface & SURFACE_ID_MASK) >> 3u;
    float height = eye - float(planes_below) / float(PLANES_PER_BLOCK);
    Surface surface = level_surface(ray, distance_to_height(ray, height), height, BLOCK_WATER);
    surface.id = probe.surface;
    surface.water = height;
    surface.water_tint = water_tint(uvec2(FACE_UP << 24u, probe.tint << 20u));
    return surface;
}
