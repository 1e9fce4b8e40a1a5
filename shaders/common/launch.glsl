// A ray shader is compiled twice: as a ray generation shader, and as a compute shader.

#include "common/strips.glsl"

#ifdef RAY_QUERY
#extension GL_EXT_ray_query : require
#include "common/compute.glsl"
// The width of the block of 32 invocations that most likely form a subgroup.
const uint BUNDLE_WIDTH = gl_WorkGroupSize.x;
#else
#extension GL_EXT_ray_tracing : require
const uint BUNDLE_WIDTH = 8u;
ivec2 invocation() { return place_in_strips(gl_LaunchIDEXT, gl_LaunchSizeEXT.z); }
#endif
