// The caller has already put the result of a miss into the payload.

#extension GL_EXT_ray_tracing : require
#include "scene/geometry.glsl"

layout(location = 0) rayPayloadInEXT Hit hit;

void main() {}
