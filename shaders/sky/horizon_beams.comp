// Beam optimisation (Laine and Karras 2010) for the height field: a coarse grid of rays finds the
// distance at which the rays between them can start.

#include "common/compute.glsl"
#include "common/camera.glsl"
#include "common/tiles_read.glsl"
#include "sky/beams.glsl"
#include "sky/land.glsl"

layout(binding = 21, r32f) uniform writeonly image2D beams;

void main() {
    ivec2 texel = invocation();
    if (!inside(texel, strided(frame.size, int(BEAM_SPACING)) + 1)) return;
    if (!tile_has_signal(min(texel * int(BEAM_SPACING), frame.size - 1), TILE_MISS)) return;
    Ray ray = primary_ray(beam_pixel(texel));
    float end = min(distance_to_far_water(ray), distance_to_ring(ray, land.reach));
    float distance = march_land(ray, reach_among_chunks(ray), end).distance;
    imageStore(beams, texel, vec4(min(distance, distance_to_far_water(ray))));
}
