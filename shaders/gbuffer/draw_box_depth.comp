// Rasterises boxes into `gbuffer/box_depth.glsl`, one workgroup for each.

#define WRITES_BOX_DEPTH
#include "common/camera.glsl"
#include "gbuffer/box_depth.glsl"
#include "scene/boxes.glsl"

// Detail at least this many pixels wide is always hit by a probe next to each of its pixels.
const float COARSE_PIXELS = 2.0;

void main() {
    Box box;
    if (!workgroup_box(box)) return;
    mat3 axes = mat3(box.axes[0], box.axes[1], box.axes[2]);
    vec2 low = vec2(FAR);
    vec2 high = vec2(-FAR);
    vec2 depths = vec2(FAR, -FAR);
    // Frustum culling: a component stays negative if all corners lie outside that side plane.
    vec4 within = vec4(-FAR);
    for (int corner = 0; corner < 8; corner++) {
        vec3 signs = 2.0 * vec3(corner & 1, corner >> 1 & 1, corner >> 2) - 1.0;
        vec3 point = box.centre + axes * signs;
        vec3 local =
            (point - frame.view.eye) * mat3(frame.view.right, frame.view.up, frame.view.forward);
        vec2 pixel = project(frame.view, point);
        low = min(low, pixel);
        high = max(high, pixel);
        depths = vec2(min(depths.x, local.z), max(depths.y, local.z));
        within = max(within, 1.1 * local.z * frame.view.extent.xyxy + vec4(local.xy, -local.xy));
    }
    if (depths.y <= 0.0) return;
    // A box that reaches behind the eye has no finite projection, so it may cover the whole screen.
    if (frame.projection == PROJECTION_PERSPECTIVE && depths.x <= 1e-3) {
        if (any(lessThan(within, vec4(0.0)))) return;
        low = vec2(0.0);
        high = vec2(frame.size);
    }
    // Jitter moves a ray by up to half a pixel.
    ivec2 first = max(ivec2(floor((low - 0.5) / float(BOX_DEPTH_PIXELS))), 0);
    ivec2 end =
        min(ivec2(floor((high + 0.5) / float(BOX_DEPTH_PIXELS))) + 1,
            strided(frame.size, int(BOX_DEPTH_PIXELS)));
    ivec2 size = max(end - first, 0);
    // The width of a traced pixel at the far end of the box.
    float pixel = 2.0 * frame.view.extent.y * frame.window.w / float(frame.size.y)
        * (frame.projection == PROJECTION_PERSPECTIVE ? depths.y : 1.0);
    // The box is grown so that one ray through the centre of a texel is conservative for all of it.
    mat3 to_box = inverse(axes);
    mat3 rows = transpose(to_box);
    float margin = 0.75 * float(BOX_DEPTH_PIXELS + 1u) * pixel;
    vec3 bound = 1.0 + margin * vec3(length(rows[0]), length(rows[1]), length(rows[2]));
    bool is_fine = box.detail_size < COARSE_PIXELS * pixel;
    // Two loops and not one, since lavapipe limits the iterations of a loop.
    for (int y = 0; y < size.y; y++) {
        for (int x = int(gl_LocalInvocationIndex); x < size.x; x += int(gl_WorkGroupSize.x)) {
            ivec2 square = first + ivec2(x, y);
            Ray ray = camera_ray((vec2(square) + 0.5) * float(BOX_DEPTH_PIXELS));
            vec3 origin = to_box * (ray.origin - box.centre);
            float entry = box_entry(origin, to_box * ray.direction, bound);
            if (entry == FAR) continue;
            uint index = box_depth_index(square);
            uint nearness = nearness_of(entry);
            atomicMax(box_depth.nearness[index][0], nearness);
            if (is_fine) atomicMax(box_depth.nearness[index][1], nearness);
        }
    }
}
