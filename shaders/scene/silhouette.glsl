// Notches in the outer edges of blocks.

#include "scene/shading.glsl"
#include "trace/trace.glsl"

// Whether the view leaves the block through its side before it meets the relief. If so, `ray`
// moves on to where it is out again. A quad's border is an outer edge exactly where the side's own
// face lies there, so a short ray through the carved layer tells the two apart.
bool passes_silhouette(Surface surface, Material material, inout Ray ray) {
    if (!SILHOUETTES || is_instance(surface) || surface.is_facet) return false;
    vec3 along = 1.0 - abs(surface.normal);
    vec3 end = surface.position + material.carved * along;
    if (end == clamp(end, surface.low, surface.high)) return false;

    Ray probe = Ray(surface.position - 0.25 * SURFACE_OFFSET * surface.normal, ray.direction);
    Hit side = trace_solid(probe, length(material.carved), MASK_CHUNKS);
    if (!is_part(side.part)
        || dot(face_normal(unpack_quad(quad_bits(side)).face), ray.direction) <= 0.0) {
        return false;
    }
    ray.origin = probe.origin + (side.distance + SURFACE_OFFSET) * ray.direction;
    return true;
}
