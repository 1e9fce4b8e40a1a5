// Fills the map of `sky/cloud_map.glsl`.

#include "common/compute.glsl"
#include "sky/cloud_map.glsl"

layout(binding = 22, rgba16f) uniform writeonly image2D cloud_map;

void main() {
    ivec2 texel = invocation();
    if (!inside(texel, imageSize(cloud_map))) return;
    vec3 direction = cloud_map_direction((vec2(texel) + 0.5) / float(CLOUD_MAP_SIDE));
    imageStore(cloud_map, texel, march_clouds(Ray(frame.view.eye, direction), 12u, 0.5));
}
