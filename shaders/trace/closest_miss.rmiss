// The payload already holds what lies behind the TLAS.

#extension GL_EXT_ray_tracing : require
#include "scene/geometry.glsl"

layout(location = 0) rayPayloadInEXT Hit hit;

void main() {}
