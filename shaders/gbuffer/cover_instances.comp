// Draws the boxes of instances into `gbuffer/instance_cover.glsl`, one for each workgroup.

#define WRITES_COVER
#include "common/camera.glsl"
#include "gbuffer/instance_cover.glsl"

layout(local_size_x = 32) in;

struct Box {
    vec3 centre;
    // Half of each edge.
    vec3 axes[3];
};

layout(push_constant) uniform CoverConstants { uint count; } pass;
layout(binding = 20) readonly buffer Boxes { Box all[]; } boxes;

void main() {
    uint index = gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x;
    if (index >= pass.count) return;
    Box box = boxes.all[index];
    vec2 low = vec2(FAR);
    vec2 high = vec2(-FAR);
    vec2 ahead = vec2(FAR, -FAR);
    // In tangents from the middle of the view, times depth: negative beyond each of its sides.
    vec4 within = vec4(-FAR);
    for (int corner = 0; corner < 8; corner++) {
        vec3 signs = 2.0 * vec3(corner & 1, corner >> 1 & 1, corner >> 2) - 1.0;
        vec3 point = box.centre + mat3(box.axes[0], box.axes[1], box.axes[2]) * signs;
        vec3 local =
            (point - frame.view.eye) * mat3(frame.view.right, frame.view.up, frame.view.forward);
        vec2 pixel = project(frame.view, point);
        low = min(low, pixel);
        high = max(high, pixel);
        ahead = vec2(min(ahead.x, local.z), max(ahead.y, local.z));
        within = max(within, 1.1 * local.z * frame.view.extent.xyxy + vec4(local.xy, -local.xy));
    }
    if (ahead.y <= 0.0) return;
    // A box that reaches behind the eye has no bounded picture.
    if (PROJECTION == PROJECTION_PERSPECTIVE && ahead.x <= 1e-3) {
        if (any(lessThan(within, vec4(0.0)))) return;
        low = vec2(0.0);
        high = vec2(frame.size);
    }
    // Jitter moves a ray by up to half a pixel.
    ivec2 first = max(ivec2(floor((low - 0.5) / float(COVER_PIXELS))), 0);
    ivec2 end =
        min(ivec2(floor((high + 0.5) / float(COVER_PIXELS))) + 1,
            strided(frame.size, int(COVER_PIXELS)));
    ivec2 size = max(end - first, 0);
    uint nearness = nearness_of(max(ahead.x, 0.0));
    // Rows and columns have a loop each, since some drivers limit the turns of one.
    for (int y = 0; y < size.y; y++) {
        for (int x = int(gl_LocalInvocationIndex); x < size.x; x += int(gl_WorkGroupSize.x)) {
            atomicMax(cover.nearness[cover_index(first + ivec2(x, y))], nearness);
        }
    }
}
