// Marches the clouds for one pixel in four. The lattice shifts in each frame, and TAA reconstructs
// the full resolution.

#include "common/compute.glsl"
#include "common/camera.glsl"
#include "common/tiles_read.glsl"
#include "sampling/lattice.glsl"
#include "sky/cloud_march.glsl"

layout(push_constant) uniform CloudConstants { uint steps; } pass;
layout(binding = 20, rgba16f) uniform writeonly image2D clouds;

void main() {
    ivec2 texel = invocation();
    if (!inside(texel, strided(frame.size, 2) + 1)) return;
    if (!tile_has_signal(min(2 * texel, frame.size - 1), TILE_MISS)) return;
    // Without jitter, which is correlated with the lattice and would shift the clouds.
    Ray ray = camera_ray(vec2(2 * texel - lattice_shift(2)) + 0.5);
    vec4 cloud = march_clouds(ray, pass.steps, quasi_random(texel, lattice_turn(), 8u).x);
    // A march may miss a small cloud. An alpha just below 1 still marks the pixel as a cloud for
    // TAA, which then keeps its history.
    bool faces_clouds = ray.direction.y * (frame.cloud_base - world_height(ray.origin)) > 0.0;
    if (faces_clouds && cloud_height(cloud_place(cloud_along(ray))) > -0.2)
        cloud.a = min(cloud.a, 0.998);
    imageStore(clouds, texel, cloud);
}
