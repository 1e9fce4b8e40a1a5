// The built-ins of a hit shader, as the types that the rest of the code uses.

#include "scene/geometry.glsl"

Ray current_ray() { return Ray(gl_WorldRayOriginEXT, gl_WorldRayDirectionEXT); }
Hit current_hit() { return Hit(gl_HitTEXT, uint(gl_InstanceCustomIndexEXT), uint(gl_PrimitiveID)); }
