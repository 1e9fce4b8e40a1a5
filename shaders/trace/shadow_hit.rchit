// Runs only in a scene with instances, to tell whether one of them cast the shadow.

#extension GL_EXT_ray_tracing : require
#include "trace/hit_stage.glsl"
#include "trace/shadow_payload.glsl"

layout(location = 1) rayPayloadInEXT ShadowPayload payload;

void main() { note_blocker(payload.shadow, current_hit().part); }
