// Every shader starts with this file. Includes are named from `shaders/` and read only once.
//
// Bindings 20 to 29 are each shader's own. The others belong to shared includes, such as the scene
// and the G-buffer. The host binds them all by name.
//
// `layout(binding = 2) table Part parts;` declares an array that is only read, as `parts(index)`.
// The build script turns it into fetches from a texel buffer; `build/tables.rs` says why.

#extension GL_EXT_scalar_block_layout : require
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference_uvec2 : require
#extension GL_EXT_control_flow_attributes : require

layout(scalar) uniform;
layout(scalar) buffer;

const float PI = 3.14159265359;

// Farther than anything in a scene, yet finite.
const float FAR = 1e6;

// Leaves room to add a few such values without overflowing a half float.
const float MAX_RADIANCE = 1e4;

const vec3 LUMINANCE = vec3(0.2126, 0.7152, 0.0722);

float saturate(float x) { return clamp(x, 0.0, 1.0); }
float square(float x) { return x * x; }
float max3(vec3 v) { return max(v.x, max(v.y, v.z)); }
float luminance(vec3 colour) { return dot(colour, LUMINANCE); }
bool inside(ivec2 pixel, ivec2 size) { return all(lessThan(uvec2(pixel), uvec2(size))); }

// Rounds to the nearest half float. A GPU may truncate, which would darken a history frame by
// frame.
vec3 round_to_half(vec3 v) { return uintBitsToFloat(floatBitsToUint(v) + 0x1000u & 0xffffe000u); }
