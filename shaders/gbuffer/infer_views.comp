// Fills the G-buffer for each pixel whose hit follows from the probes around it, and lists the
// other pixels for tracing.

#include "sampling/ray_list_write.glsl"
#include "gbuffer/inference.glsl"
#include "gbuffer/view.glsl"

layout(binding = 20, rgba32ui) uniform readonly uimage2D probes;

// Refracts the path at the level water that all four probes have passed.
bool enter_water(inout ViewPath path, Probe around[4]) {
    if (!ALL_AGREE(around, surface) || path.ray.direction.y >= 0.0) return false;
    Surface surface = level_water(path.ray, around[0]);
    path.apparent_depth = (surface.position.y - path.ray.origin.y) / path.ray.direction.y;
    Material water = water_material(surface, path.ray.direction, path.apparent_depth);
    keep_reflection_outside(water, surface, path.ray.direction);
    return process_surface(path, surface, water, true);
}

// On failure, `skip` is the distance at which the pixel's ray can start.
bool infer_view(ivec2 pixel, out ViewPath path, out float skip) {
    // A pixel on a row or a column of probes needs only the two beside it.
    ivec2 between = lattice_offset(pixel, 2);
    Probe around[4];
    [[unroll]] for (int corner = 0; corner < 4; corner++) {
        around[corner] = unpack_probe(
            imageLoad(probes, probe_texel(pixel) + between * ivec2(corner & 1, corner >> 1)));
    }
    bool is_probe = between == ivec2(0);
    path = start_view(pixel, is_probe && around[0].is_traced ? GUIDE_TRACED : 0u);
    Ray view = path.ray;
    bool goes_on = !around[0].is_refracted || enter_water(path, around);
    Inference found = infer_hit(path.ray, around);
    found.is_found = found.is_found && goes_on;

    float first_hit = around[0].is_refracted ? path.depth : found.hit.distance;
    PreviousHits previous = previous_hits(
        view, found.is_found ? first_hit : nearest_probe(around), found.surface, around);
    BoxDepth box_depth = box_depth_at(pixel);
    skip = skippable_distance(around, previous, box_depth);
    // The previous frame cannot confirm a moving instance, but on one all probes have been traced.
    bool is_moving = found.is_found && around[0].is_off_grid && speed_of(found.hit.part) > 0.0;
    bool is_confirmed = found.is_at_silhouette
        ? previous.has_same_surface && !around[0].is_refracted
        : previous.has_no_occluder || is_moving;
    if (!found.is_found || !is_probe && !(is_confirmed && box_depth.nearest_fine >= first_hit)) {
        return false;
    }

    cross_medium(path, found.hit.distance);
    if (found.hit.part == HIT_NOTHING) {
        end_in_miss(path);
        return true;
    }
    Surface surface = surface_at(path.ray, found.hit, found.quad);
    path.apparent_depth += found.hit.distance * path.compression;
    Material material = material_at(surface, path.ray.direction, path.apparent_depth);
    if (has(FEATURE_SILHOUETTES) && material.parallax_offset != vec3(0.0)) return false;
    return !process_surface(path, surface, material, true);
}

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size)) return;
    ViewPath path;
    float skip;
    if (infer_view(pixel, path, skip)) store_view(path);
    else request_ray(frame.size, skip);
}
