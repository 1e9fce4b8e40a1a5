// Infers a ray's hit from the four probes around it, and checks it against the previous frame.

#include "gbuffer/box_depth.glsl"
#include "gbuffer/probe.glsl"
#include "sky/land.glsl"
#include "trace/see_through.glsl"

// Written by `gbuffer/store_last_surface.glsl` in the previous frame.
layout(binding = 21, r32ui) uniform readonly uimage2D last_surfaces;

#define ANY_OF(probes, flag) (probes[0].flag || probes[1].flag || probes[2].flag || probes[3].flag)
#define ALL_AGREE(probes, value) \
    (probes[0].value == probes[1].value && probes[0].value == probes[2].value \
     && probes[0].value == probes[3].value)

struct Inference {
    Hit hit;
    uvec2 quad;
    uint surface;
    bool is_found;
    // The ray passes beside a nearer face, behind which there may be faces that no probe has hit.
    bool is_at_silhouette;
};

// A face that the ray passes within this distance of its hit is a crease and not a silhouette.
const float CREASE_DEPTH = 1.5;

// Intersects the ray with the probes' quads. The floor or a miss counts only if a probe has it too.
Inference infer_among_cubes(Ray ray, Probe probes[4]) {
    Inference best = Inference(
        hit_behind_parts(ray, view_reach(ray)), uvec2(0u), NO_SURFACE, false, false);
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
        vec3 origin = ray.origin - parts(probe.part).offset;
        vec3 axis = face_axis(quad.face, 0u);
        float distance = dot(quad.low - origin, axis) / dot(ray.direction, axis);
        vec3 point = origin + distance * ray.direction;
        vec3 outside = max(quad.low - point, point - quad.high) * (1.0 - axis);
        if (!(distance > 0.0 && distance < best.hit.distance)) continue;
        if (max3(outside) <= QUAD_OVERLAP) {
            best = Inference(Hit(distance, probe.part, 0u), probe.quad, probe.surface, true, false);
        } else {
            passed_by = min(passed_by, distance);
        }
    }
    best.is_at_silhouette = passed_by <= best.hit.distance - CREASE_DEPTH;
    return best;
}

// A quad is convex, so a ray between four probes that have hit it hits it too.
Inference infer_within_quad(Ray ray, Probe probe) {
    Part part = parts(probe.part);
    Quad quad = unpack_quad(probe.quad);
    vec3 normal = face_normal(quad.face);
    float plane = dot(quad.low, normal);
    bool is_bare = true;
    if (is_facet(probe.quad)) {
        uint first = face_materials(3u * (part.first_block + quad.block)).first_facet;
        Facet facet = facets(first + facet_number(probe.quad));
        normal = facet.normal;
        is_bare = facet.has_decals == 0u;
        plane = dot(quad_cell(probe.quad), normal) + facet.plane;
    }
    if (part.form != FORM_CHUNK) {
        ray.origin = in_mesh(part.pose, ray.origin);
        ray.direction *= transposed(poses(part.pose).to_mesh);
    }
    float distance = (plane - dot(ray.origin - part.offset, normal)) / dot(ray.direction, normal);
    bool is_found = is_bare && distance > 0.0 && distance < FAR;
    return Inference(Hit(distance, probe.part, 0u), probe.quad, probe.surface, is_found, false);
}

Inference infer_hit(Ray ray, Probe probes[4]) {
    Inference found = Inference(Hit(0.0, HIT_NOTHING, 0u), uvec2(0u), NO_SURFACE, false, false);
    if (ANY_OF(probes, blocks_inference) || !ALL_AGREE(probes, is_refracted)) return found;
    if (!ANY_OF(probes, is_off_grid)) {
        found = infer_among_cubes(ray, probes);
    } else if (ALL_AGREE(probes, part) && ALL_AGREE(probes, quad) && !probes[0].is_refracted) {
        found = infer_within_quad(ray, probes[0]);
    }
    if (found.is_found && is_part(found.hit.part) && parts(found.hit.part).see_through != 0u) {
        found.is_found = stops_view(ray, found.hit, found.quad);
    }
    return found;
}

float nearest_probe(Probe probes[4]) {
    return min(
        min(probes[0].distance, probes[1].distance), min(probes[2].distance, probes[3].distance));
}

// What the previous frame saw in the four pixels around a reprojected point.
struct PreviousHits {
    // Nothing lay in front of the point but surfaces that the probes have hit.
    bool has_no_occluder;
    // All four showed the point's own surface.
    bool has_same_surface;
    // A lower bound on their distance from the current eye.
    float nearest;
};

PreviousHits previous_hits(Ray ray, float distance, uint surface, Probe probes[4]) {
    vec3 position = ray.origin + distance * ray.direction;
    vec2 place =
        project(frame.previous_view, position) * vec2(frame.previous_size) / vec2(frame.size);
    ivec2 corner = ivec2(floor(place - 0.5 - frame.previous_jitter));
    if (!inside(corner, frame.previous_size - 1)) return PreviousHits(false, false, 0.0);
    uvec4 known = uvec4(probes[0].surface, probes[1].surface, probes[2].surface, probes[3].surface);
    bool has_depths = frame.projection == PROJECTION_PERSPECTIVE;
    float behind = has_depths ? 1.004 * length(position - frame.previous_view.eye) : FAR;
    PreviousHits previous = PreviousHits(true, true, has_depths ? FAR : 0.0);
    [[unroll]] for (int tap = 0; tap < 4; tap++) {
        uint last = imageLoad(last_surfaces, corner + ivec2(tap & 1, tap >> 1)).x;
        float depth = last >> 16u == 0u ? 2.0 * FAR : unpackHalf2x16(last).y;
        bool is_known = any(equal(known, uvec4(last & SURFACE_ID_MASK)));
        previous.has_no_occluder = previous.has_no_occluder && (depth > behind || is_known);
        previous.has_same_surface =
            previous.has_same_surface && (last & SURFACE_ID_MASK) == surface;
        previous.nearest = min(previous.nearest, depth);
    }
    previous.nearest -= length(frame.view.eye - frame.previous_view.eye);
    return previous;
}

// How far a ray can skip: to a little short of the nearest known thing, as a corner may jut out.
float skippable_distance(Probe probes[4], PreviousHits previous, BoxDepth box_depth) {
    float nearest = min(nearest_probe(probes), min(previous.nearest, box_depth.nearest));
    return max(0.98 * nearest - 1.0, 0.0);
}
