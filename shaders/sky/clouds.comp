// The clouds along the camera's rays. They are soft, so this runs below full resolution.

#include "common/compute.glsl"
#include "common/camera.glsl"
#include "common/tiles_read.glsl"
#include "sky/cloud_march.glsl"

layout(push_constant) uniform CloudConstants { uint steps; } pass;
layout(binding = 20, rgba16f) uniform writeonly image2D clouds;

void main() {
    ivec2 texel = invocation();
    ivec2 size = strided(frame.size, 2);
    if (!inside(texel, size)) return;
    if (!tile_has_signal(2 * texel, TILE_DISTANCE)) return;
    Ray ray =
        camera_ray((vec2(texel) + 0.5) * vec2(frame.size) / vec2(size) + frame.jitter);
    imageStore(clouds, texel, march_clouds(ray, pass.steps, even_sample(texel, frame.index, 8u).x));
}
