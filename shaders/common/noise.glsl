// A tile of smooth noise that clouds, waves and tints share: two independent fBm fields from 0 to
// 1, and the gradient of a third.

layout(binding = 9) uniform sampler2D noise_tile;

vec4 noise(vec2 uv) { return textureLod(noise_tile, uv, 0.0); }
