// Notches in the outer edges of blocks.

#include "scene/shading.glsl"
#include "trace/trace.glsl"

// Whether the view is past the border of its quad before it meets the relief.
bool leaves_quad(Surface surface, Material material) {
    if (!has(FEATURE_SILHOUETTES) || is_instance(surface) || surface.is_facet) return false;
    vec3 end = surface.position + material.carved * (1.0 - abs(surface.normal));
    return end != clamp(end, surface.low, surface.high);
}

// A quad's border is an outer edge exactly where the side's own face lies there, so a short ray
// through the carved layer tells the two apart. It has the direction of the view.
struct NotchProbe {
    vec3 origin;
    float reach;
};

const NotchProbe NO_PROBE = NotchProbe(vec3(0.0), 0.0);

NotchProbe notch_probe(Surface surface, Material material) {
    vec3 origin = surface.position - 0.25 * SURFACE_OFFSET * surface.normal;
    return NotchProbe(origin, max(length(material.carved), 1e-6));
}

// Traces the probe if there is one, and otherwise the view. Both share one call of the tracer, and
// a view that does not pass its notch is traced again, so no surface is kept across a ray.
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
