// Shading happens in the ray generation shader, so a hit only says where it is.

#extension GL_EXT_ray_tracing : require
#include "trace/hit_stage.glsl"

layout(location = 0) rayPayloadInEXT Hit hit;

void main() { hit = current_hit(); }
