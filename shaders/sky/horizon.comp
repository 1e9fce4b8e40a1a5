// Far land and water, for the pixels whose view has left the chunks.

#include "common/compute.glsl"
#include "common/camera.glsl"
#include "common/gbuffer_read.glsl"
#include "sky/distance.glsl"

layout(binding = 20, rgba16f) uniform writeonly image2D horizon;
layout(binding = 21, rg32ui) uniform writeonly uimage2D far_motions;

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size)) return;
    Point point = load_point(pixel);
    if (point.plane != NO_PLANE) return;
    Shading shading = load_shading(pixel);
    Ray ray = shading.depth > 0.0 ? Ray(point.position, shading.normal) : primary_ray(pixel);
    vec4 surface = far_surface(ray);
    imageStore(horizon, pixel, vec4(storable(surface.rgb), min(surface.w, 6e4)));
    // The G-buffer took the pixel for sky, which does not move as the eye does.
    if (surface.w > 0.0 && shading.depth == 0.0) {
        vec3 position = ray.origin + surface.w * ray.direction;
        bool water = HAS_WATER && position.y < frame.water_height + 0.05;
        imageStore(
            far_motions, pixel, pack_motion(Motion(screen_motion(position, position), 0u, water)));
    }
}
