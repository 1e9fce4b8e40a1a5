// Notches in the outer edges of blocks.

#include "scene/shading.glsl"
#include "trace/trace.glsl"

// Whether the view is past the border of its quad before it meets the relief.
bool leaves_quad(Surface surface, Material material) {
    if (!SILHOUETTES || is_instance(surface) || surface.is_facet) return false;
    vec3 end = surface.position + material.carved * (1.0 - abs(surface.normal));
    return end != clamp(end, surface.low, surface.high);
}

// A quad's border is an outer edge exactly where the side's own face lies there, so a short ray
// through the carved layer tells the two apart. It has the direction of the view.
struct NotchProbe {
    vec3 origin;
    float reach;
};

NotchProbe notch_probe(Surface surface, Material material) {
    vec3 origin = surface.position - 0.25 * SURFACE_OFFSET * surface.normal;
    return NotchProbe(origin, length(material.carved));
}

// Whether the view leaves the block through its side. If so, `ray` moves on to there.
bool passes_notch(NotchProbe probe, inout Ray ray) {
    Hit side = trace_solid(Ray(probe.origin, ray.direction), probe.reach, MASK_CHUNKS);
    if (!is_part(side.part)
        || dot(face_normal(unpack_quad(quad_bits(side)).face), ray.direction) <= 0.0) {
        return false;
    }
    ray.origin = probe.origin + (side.distance + SURFACE_OFFSET) * ray.direction;
    return true;
}
