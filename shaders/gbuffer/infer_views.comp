// Fills the G-buffer wherever the probes around a pixel tell what it shows, and lists the rest.

#include "sampling/ray_list_write.glsl"
#include "gbuffer/probe.glsl"
#include "gbuffer/view.glsl"

layout(binding = 20, rgba32ui) uniform readonly uimage2D probes;

bool infer_view(ivec2 pixel, out ViewPath path) {
    // A pixel on a row or a column of probes needs only the two beside it.
    ivec2 between = lattice_offset(pixel, 2);
    Probe around[4];
    [[unroll]] for (int corner = 0; corner < 4; corner++) {
        around[corner] = unpack_probe(
            imageLoad(probes, probe_texel(pixel) + between * ivec2(corner & 1, corner >> 1)));
    }
    bool is_probe = between == ivec2(0);
    uint refracted = HAS_WATER ? count_refracted(around) : 0u;
    if (any_is_mute(around) || refracted % 4u != 0u) return false;
    path = start_view(pixel, is_probe && around[0].is_traced ? GUIDE_TRACED : 0u);

    if (refracted > 0u) {
        uvec3 others = uvec3(around[1].surface, around[2].surface, around[3].surface);
        if (others != uvec3(around[0].surface) || path.ray.direction.y >= 0.0) return false;
        Surface surface = level_water(path.ray, around[0]);
        path.apparent = (surface.position.y - path.ray.origin.y) / path.ray.direction.y;
        Material water = water_material(surface, path.ray.direction, path.apparent);
        keep_reflection_outside(water, surface, path.ray.direction);
        if (!meet(path, surface, water, true)) return false;
    }
    Inference found = infer_hit(path.ray, around);
    float first_hit = refracted > 0u ? path.depth : found.hit.distance;
    bool is_sure = is_probe
        || !may_hide_instance(pixel, first_hit)
            && history_agrees(primary_ray(pixel), first_hit, around);
    if (!found.is_found || !is_sure) return false;

    travel(path, found.hit.distance);
    if (found.hit.part == HIT_NOTHING) {
        escape(path);
        return true;
    }
    Surface surface = surface_at(path.ray, found.hit, found.quad);
    // No probe has met an instance or a facet, which lets the compiler drop all code for them.
    surface.form = FORM_CHUNK;
    surface.is_facet = false;
    path.apparent += found.hit.distance * path.compression;
    Material material = material_at(surface, path.ray.direction, path.apparent);
    if (SILHOUETTES && material.carved != vec3(0.0)) return false;
    return !meet(path, surface, material, true);
}

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size)) return;
    ViewPath path;
    if (infer_view(pixel, path)) store_view(path);
    else request_ray(frame.size);
}
