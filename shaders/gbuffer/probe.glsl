// Adaptive subsampling of primary rays.
//
// Probes are the pixels of a lattice. Those at the corners of 8x8 squares are traced; each finer
// level, down to single pixels, asks the four around it. A probe keeps the whole quad that it hit,
// so a ray between probes is intersected with real faces and never with a guess. The one thing that
// can go wrong is a nearer face that all four have missed. Against that stand the surfaces of the
// frame before, and the boxes of what has moved or changed since.
//
// A ray that has to be traced after all starts just short of the nearest of those.

#include "common/camera.glsl"
#include "sampling/lattice.glsl"
#include "scene/endless_planes.glsl"
#include "scene/surface.glsl"

const uint COARSEST_SPACING = 8u;

struct Probe {
    uint part;
    uvec2 quad;
    // Of the first hit, as `common/surface_id.glsl` describes it.
    uint surface;
    // The view has passed the surface of the water, and the part is what it met next.
    bool is_refracted;
    // It has met a sphere or uneven water, which says nothing about its neighbours.
    bool is_mute;
    // It has met an instance or a facet, which says something only about its own quad.
    bool is_shaped;
    bool is_traced;
    // Of the water that it has passed: the high bits of its quad, which hold the tint.
    uint tint;
    // To the first hit, rounded down.
    float distance;
};

// A distance is kept as eight bits of its float, from 1/16 to 4096 blocks.
const uint LEAST_DISTANCE_CODE = 123u << 4u;

uvec4 pack_probe(Probe p) {
    uint code = (floatBitsToUint(clamp(p.distance, 0.0625, 4000.0)) >> 19u) - LEAST_DISTANCE_CODE;
    return uvec4(
        p.part << 8u | code, p.quad,
        p.surface | uint(p.is_refracted) << 16u | uint(p.is_mute) << 17u
            | uint(p.is_traced) << 18u | uint(p.is_shaped) << 19u | p.tint << 20u);
}

Probe unpack_probe(uvec4 t) {
    bvec4 flags = notEqual(uvec4(t.w) >> uvec4(16u, 17u, 19u, 18u) & 1u, uvec4(0u));
    // The stand-ins for a part are negative.
    return Probe(
        uint(int(t.x) >> 8), t.yz, t.w & SURFACE_ID_MASK, flags.x, flags.y, flags.z, flags.w,
        t.w >> 20u, uintBitsToFloat((t.x & 255u) + LEAST_DISTANCE_CODE << 19u));
}

// Probes are kept at every second pixel, and reach past the picture's edges.
ivec2 probe_pixel(ivec2 texel) { return 2 * texel - lattice_shift(int(COARSEST_SPACING)); }
ivec2 probe_texel(ivec2 pixel) { return pixel + lattice_shift(int(COARSEST_SPACING)) >> 1; }

// Where a view meets the level water that a probe has passed. Its id repeats with the height, so
// this takes the nearest such plane below the eye.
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
