// Adaptive subsampling of primary rays.
//
// Probes are the pixels of a lattice. Those at the corners of 8x8 squares are traced; each finer
// level, down to single pixels, asks the four around it. A probe keeps the whole quad that it hit,
// so a ray between probes is intersected with real faces and never with a guess. The one thing that
// can go wrong is a nearer face that all four have missed. Against that stand the surfaces of the
// frame before, and the boxes of the instances that have moved since.

#include "common/camera.glsl"
#include "sampling/lattice.glsl"
#include "scene/endless_planes.glsl"
#include "scene/surface.glsl"
#include "sky/land.glsl"
#include "trace/see_through.glsl"
#include "gbuffer/instance_cover.glsl"

const uint COARSEST_SPACING = 8u;

// The id and the depth of each pixel's first hit.
layout(binding = 21, r32ui) uniform readonly uimage2D last_surfaces;

struct Probe {
    uint part;
    uvec2 quad;
    // Of the first hit, as `common/surface_id.glsl` describes it.
    uint surface;
    // The view has passed the surface of the water, and the part is what it met next.
    bool is_refracted;
    // It has met an instance or a facet, which says nothing about its neighbours.
    bool is_mute;
    bool is_traced;
    // Of the water that it has passed: the high bits of its quad, which hold the tint.
    uint tint;
};

uvec4 pack_probe(Probe p) {
    return uvec4(
        p.part, p.quad,
        p.surface | uint(p.is_refracted) << 16u | uint(p.is_mute) << 17u
            | uint(p.is_traced) << 18u | p.tint << 20u);
}

Probe unpack_probe(uvec4 t) {
    bvec3 flags = notEqual(uvec3(t.w) >> uvec3(16u, 17u, 18u) & 1u, uvec3(0u));
    return Probe(t.x, t.yz, t.w & SURFACE_ID_MASK, flags.x, flags.y, flags.z, t.w >> 20u);
}

// Probes are kept at every second pixel, and reach past the picture's edges.
ivec2 probe_pixel(ivec2 texel) { return 2 * texel - lattice_shift(int(COARSEST_SPACING)); }
ivec2 probe_texel(ivec2 pixel) { return pixel + lattice_shift(int(COARSEST_SPACING)) >> 1; }

// Where a view meets the level water that a probe has passed. Its id repeats with the height, so
// this takes the nearest such plane below the eye.
Surface level_water(Ray ray, Probe probe) {
    uint id = probe.surface;
    float height = frame.water_height;
    if (HAS_WATER_CELLS) {
        float eye = floor(ray.origin.y * float(PLANES_PER_BLOCK)) / float(PLANES_PER_BLOCK);
        uint planes = (water_id(world_plane_id(FACE_UP, vec3(eye))) - id & SURFACE_ID_MASK) >> 3u;
        height = eye - float(planes) / float(PLANES_PER_BLOCK);
    }
    Surface surface = endless_plane(ray, Hit(distance_to_height(ray, height), HIT_WATER, 0u));
    surface.position.y = height;
    surface.id = id;
    surface.water = HAS_WATER_CELLS && height != frame.water_height ? height : AIR;
    if (surface.water > AIR)
        surface.water_tint = water_tint(uvec2(FACE_UP << 24u, probe.tint << 20u));
    return surface;
}

// What the quads of some probes say about one ray.
struct Inference {
    Hit hit;
    uvec2 quad;
    uint surface;
    bool is_found;
};

// How far in front of its hit a ray may pass beside another face. Any farther and that is a
// silhouette, beside which faces hide that no probe has met.
const float CREASE_DEPTH = 1.5;

// The nearest of the probes' quads, or of what lies behind all parts if a probe has seen that.
Inference infer_hit(Ray ray, Probe probes[4]) {
    Inference best =
        Inference(hit_behind_parts(ray, view_reach(ray), true), uvec2(0u), NO_SURFACE, false);
    uint behind = best.hit.part;
    float passed_by = FAR;
    [[unroll]] for (int corner = 0; corner < 4; corner++) {
        Probe probe = probes[corner];
        if (!is_part(probe.part)) {
            if (probe.part == behind && !best.is_found) best.surface = probe.surface;
            best.is_found = best.is_found || probe.part == behind;
            continue;
        }
        Quad quad = unpack_quad(probe.quad);
        vec3 origin = ray.origin - parts.all[probe.part].offset;
        vec3 axis = face_axis(quad.face, 0u);
        float distance = dot(quad.low - origin, axis) / dot(ray.direction, axis);
        vec3 point = origin + distance * ray.direction;
        vec3 outside = max(quad.low - point, point - quad.high) * (1.0 - axis);
        if (!(distance > 0.0 && distance < best.hit.distance)) continue;
        if (max3(outside) <= QUAD_OVERLAP) {
            best = Inference(Hit(distance, probe.part, 0u), probe.quad, probe.surface, true);
        } else {
            passed_by = min(passed_by, distance);
        }
    }
    best.is_found = best.is_found && passed_by > best.hit.distance - CREASE_DEPTH;
    if (best.is_found && is_part(best.hit.part) && parts.all[best.hit.part].see_through != 0u) {
        best.is_found = stops_view(ray, best.hit, best.quad);
    }
    return best;
}

// Whether the frame before saw nothing in front of a point but what the probes know of.
bool history_agrees(Ray ray, float distance, Probe probes[4]) {
    vec3 position = ray.origin + distance * ray.direction;
    vec2 place =
        project(frame.previous_view, position) * vec2(frame.previous_size) / vec2(frame.size);
    ivec2 corner = ivec2(floor(place - 0.5 - frame.previous_jitter));
    if (!inside(corner, frame.previous_size - 1)) return false;
    uvec4 known = uvec4(probes[0].surface, probes[1].surface, probes[2].surface, probes[3].surface);
    float away = length(position - frame.previous_view.eye);
    bool agrees = true;
    [[unroll]] for (int tap = 0; tap < 4; tap++) {
        uint last = imageLoad(last_surfaces, corner + ivec2(tap & 1, tap >> 1)).x;
        float depth = unpackHalf2x16(last).y;
        bool is_behind =
            depth == 0.0 || PROJECTION == PROJECTION_PERSPECTIVE && depth > 1.004 * away;
        agrees = agrees && (is_behind || any(equal(known, uvec4(last & SURFACE_ID_MASK))));
    }
    return agrees;
}

bool any_is_mute(Probe probes[4]) {
    return probes[0].is_mute || probes[1].is_mute || probes[2].is_mute || probes[3].is_mute;
}

uint count_refracted(Probe probes[4]) {
    return uint(probes[0].is_refracted) + uint(probes[1].is_refracted)
        + uint(probes[2].is_refracted) + uint(probes[3].is_refracted);
}
