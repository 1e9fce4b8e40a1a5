// Silhouettes for parallax occlusion mapping: a ray may pass through notches in a block's outer
// edge.

#include "scene/shading.glsl"
#include "trace/trace.glsl"

// Whether the ray leaves its quad sideways before it hits the relief.
bool leaves_quad(Surface surface, Material material) {
    if (!has(FEATURE_SILHOUETTES) || is_instance(surface) || surface.is_facet) return false;
    vec3 end = surface.position + material.parallax_offset * (1.0 - abs(surface.normal));
    return end != clamp(end, surface.low, surface.high);
}

// The border of a quad is either an outer edge or a seam between quads. A short ray in the view's
// direction, just under the face, tells which: at an outer edge it hits the block's side from
// within.
struct NotchProbe {
    vec3 origin;
    float reach;
};

const NotchProbe NO_PROBE = NotchProbe(vec3(0.0), 0.0);

NotchProbe notch_probe(Surface surface, Material material) {
    vec3 origin = surface.position - 0.25 * SURFACE_OFFSET * surface.normal;
    return NotchProbe(origin, max(length(material.parallax_offset), 1e-6));
}

// Traces the probe if there is one, and otherwise the view ray, so that both share one trace call.
// A ray that finds no notch is traced again, so no `Surface` has to stay live across that call.
Hit trace_view_or_notch(float skip, Ray view, float reach, uint mask, NotchProbe probe) {
    bool probes = probe.reach > 0.0;
    Ray ray = Ray(probes ? probe.origin : view.origin, view.direction);
    Hit behind = hit_behind_parts(ray, probes ? probe.reach : reach);
    return trace_beyond(skip, ray, behind, probes ? MASK_CHUNKS : with_water(mask));
}

// Whether the view leaves the block through the `side` that the probe has met. If so, `ray` moves
// on to there.
bool passes_notch(NotchProbe probe, Hit side, inout Ray ray) {
    if (!is_part(side.part)
        || dot(face_normal(unpack_quad(quad_bits(side)).face), ray.direction) <= 0.0) {
        return false;
    }
    ray.origin = probe.origin + (side.distance + SURFACE_OFFSET) * ray.direction;
    return true;
}
