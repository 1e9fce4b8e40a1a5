// The closest-hit shader of shadow rays, which stop at any opaque hit.

#extension GL_EXT_ray_tracing : require
#include "trace/hit_stage.glsl"
#include "trace/see_through.glsl"

layout(location = 1) rayPayloadInEXT Shadow payload;

void main() { occlude(payload, current_hit()); }
