// A ray shader is compiled twice: as a ray generation shader, and as a compute shader.

#ifdef RAY_QUERY
#extension GL_EXT_ray_query : require
#include "common/compute.glsl"
#else
#extension GL_EXT_ray_tracing : require
ivec2 invocation() { return ivec2(gl_LaunchIDEXT.xy); }
#endif
