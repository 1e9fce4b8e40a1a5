#extension GL_EXT_ray_tracing : require
#include "trace/shadow_payload.glsl"

layout(location = 1) rayPayloadInEXT ShadowPayload payload;

void main() { payload.escaped = 1.0; }
