// Colours a window's triangles. Values stay in sRGB, where toolkits expect them to be blended.

layout(binding = 0) uniform sampler2D overlay_texture;

layout(location = 0) in vec2 uv;
layout(location = 1) in vec4 colour;

layout(location = 0) out vec4 painted;

void main() {
    painted = colour * textureLod(overlay_texture, uv, 0.0);
}
