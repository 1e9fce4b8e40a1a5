// Passes on the corners of a window's triangles, which the host has already put in clip space.

layout(location = 0) in vec2 corner_position;
layout(location = 1) in vec2 corner_uv;
layout(location = 2) in vec4 corner_colour;

layout(location = 0) out vec2 uv;
layout(location = 1) out vec4 colour;

void main() {
    gl_Position = vec4(corner_position, 0.0, 1.0);
    uv = corner_uv;
    colour = corner_colour;
}
