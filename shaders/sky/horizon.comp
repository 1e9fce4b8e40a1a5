// Far land and water, for the pixels whose view has left the chunks.

#include "common/compute.glsl"
#include "common/camera.glsl"
#include "common/tiles_read.glsl"
#include "gbuffer/read.glsl"
#include "sky/beams.glsl"
#include "sky/far_view.glsl"

layout(push_constant) uniform HorizonConstants { uint has_beams; } pass;
layout(binding = 21, r32f) uniform readonly image2D beams;
layout(binding = 20, rgba16f) uniform writeonly image2D horizon;

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size) || !tile_holds(pixel, TILE_MISS)) return;
    Guide guide = load_guide(pixel);
    if (guide.surface != NO_SURFACE) return;
    Point escaped = load_point(pixel, guide, 0.0);
    float clear = 0.0;
    if (pass.has_beams != 0u && !has(guide, GUIDE_POINT)) {
        ivec2 left = pixel / int(BEAM_SPACING);
        clear = BEAM_MARGIN * min(imageLoad(beams, left).x, imageLoad(beams, left + ivec2(1, 0)).x);
    }
    vec4 surface = far_surface(Ray(escaped.position, escaped.normal), clear);
    imageStore(horizon, pixel, vec4(sanitize(surface.rgb), min(surface.w, 6e4)));
}
