// Notches in the outer edges of blocks.

#include "scene/look.glsl"
#include "trace/trace.glsl"

layout(constant_id = 13) const bool SILHOUETTES = false;

// Whether the view leaves the block through its side before it meets the relief. If so, `ray`
// moves on to where it is out again. A quad's border is an outer edge exactly where the side's own
// face lies there, so a short ray through the carved layer tells the two apart.
bool passes_silhouette(Surface surface, Look look, inout Ray ray) {
    if (!SILHOUETTES) return false;
    vec3 along = 1.0 - abs(surface.normal);
    vec3 end = surface.position + look.carved * along;
    if (end == clamp(end, surface.low, surface.high)) return false;

    Ray probe = Ray(surface.position - 0.25 * SURFACE_OFFSET * surface.normal, ray.direction);
    Hit side = trace_solid(probe, length(look.carved));
    if (side.instance >= HIT_WATER || dot(face_normal(hit_quad(side).face), ray.direction) <= 0.0) {
        return false;
    }
    ray.origin = probe.origin + (side.distance + SURFACE_OFFSET) * ray.direction;
    return true;
}
