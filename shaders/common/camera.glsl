// Camera projections: from a pixel to a ray, and from a position back to a pixel.

#include "common/frame.glsl"

const uint PROJECTION_PERSPECTIVE = 0u;
const uint PROJECTION_ORTHOGRAPHIC = 1u;
const uint PROJECTION_PANORAMA = 2u;
const uint PROJECTION_CUBEMAP = 3u;

// Right, up and forward for a face of the cube, as seen from inside it.
mat3 cube_face(int face) {
    vec3 forward = vec3(equal(ivec3(face / 2), ivec3(0, 1, 2))) * (face % 2 == 0 ? 1.0 : -1.0);
    vec3 up = face / 2 == 1 ? vec3(0.0, 0.0, -forward.y) : vec3(0.0, 1.0, 0.0);
    return mat3(cross(forward, up), up, forward);
}

// `uv` is from 0 to 1 over the whole picture, of which the frame may be a tile.
Ray ray_through(View view, vec2 uv) {
    vec2 screen = vec2(2.0, -2.0) * (uv - 0.5);
    mat3 axes = mat3(view.right, view.up, view.forward);
    if (frame.projection == PROJECTION_ORTHOGRAPHIC) {
        return Ray(view.eye + axes * vec3(screen * view.extent, 0.0), axes[2]);
    }
    vec3 local = vec3(screen * view.extent, 1.0);
    if (frame.projection == PROJECTION_PANORAMA) {
        vec2 angle = screen * vec2(PI, 0.5 * PI);
        local = vec3(sin(angle.x) * cos(angle.y), sin(angle.y), cos(angle.x) * cos(angle.y));
    } else if (frame.projection == PROJECTION_CUBEMAP) {
        int face = clamp(int(6.0 * uv.x), 0, 5);
        axes = cube_face(face);
        local = vec3(2.0 * (6.0 * uv.x - float(face)) - 1.0, screen.y, 1.0);
    }
    return Ray(view.eye, normalize(axes * local));
}

// `point` is in pixels of the G-buffer, from its top left corner.
Ray ray_of_view(View view, vec2 point) {
    return ray_through(view, frame.window.xy + frame.window.zw * point / vec2(frame.size));
}

Ray camera_ray(vec2 point) { return ray_of_view(frame.view, point); }

// The pixel at which `view` shows a position. A position behind the eye lands far off the screen.
vec2 project(View view, vec3 position) {
    vec3 offset = position == view.eye ? view.forward : position - view.eye;
    vec3 local = offset * mat3(view.right, view.up, view.forward);
    vec2 screen = local.xy / view.extent;
    if (frame.projection == PROJECTION_PERSPECTIVE) {
        screen = local.z > 1e-4 ? screen / local.z : vec2(4.0);
    } else if (frame.projection == PROJECTION_PANORAMA) {
        screen = vec2(atan(local.x, local.z + 1e-20), 2.0 * atan(local.y, length(local.xz))) / PI;
    } else if (frame.projection == PROJECTION_CUBEMAP) {
        vec3 size = abs(offset);
        int axis = size.x == max3(size) ? 0 : size.y == max3(size) ? 1 : 2;
        int face = 2 * axis + int(offset[axis] < 0.0);
        local = offset * cube_face(face);
        screen = vec2((local.x / local.z + float(2 * face) - 5.0) / 6.0, local.y / local.z);
    }
    vec2 uv = clamp(screen, -4.0, 4.0) * vec2(0.5, -0.5) + 0.5;
    return (uv - frame.window.xy) / frame.window.zw * vec2(frame.size);
}

// The motion vector: pixels from the current to the previous place on the screen, without jitter.
vec2 screen_motion(vec3 position, vec3 previous_position) {
    return project(frame.previous_view, previous_position) - project(frame.view, position);
}

Ray primary_ray(ivec2 pixel) { return camera_ray(vec2(pixel) + 0.5 + frame.jitter); }
