// The built-ins of a hit shader, as the types that the rest of the code uses.

#include "scene/geometry.glsl"

Ray current_ray() { return Ray(gl_WorldRayOriginEXT, gl_WorldRayDirectionEXT); }
Hit current_hit() { return triangle_hit(gl_HitTEXT, gl_InstanceID, gl_GeometryIndexEXT, gl_PrimitiveID); }
