// The living skybox: a G-buffer of the chunks as a cube map, baked from a fixed eye.
//
// A texel holds a position, as its distance along the texel's own ray, a normal and a colour. None
// of that depends on the light, so each frame lights it anew.

#include "common/camera.glsl"
#include "gbuffer/texels.glsl"

// A depth that marks texels which glow, reflect or refract. Their pixels are traced in every frame.
const float SKYBOX_LIVE = -1.0;

struct SkyboxTexel {
    // 0 on a miss.
    float depth;
    uint surface;
    uint block;
    uvec2 shading;
};

uvec4 pack_skybox(SkyboxTexel t) {
    return uvec4(floatBitsToUint(t.depth), t.surface | t.block << 16u, t.shading);
}
SkyboxTexel unpack_skybox(uvec4 t) {
    return SkyboxTexel(uintBitsToFloat(t.x), t.y & SURFACE_ID_MASK, t.y >> 16u, t.zw);
}

// The faces lie in three columns and two rows.
ivec2 skybox_corner(int face, int side) { return side * ivec2(face / 2, face & 1); }

vec3 skybox_direction(int face, ivec2 texel, int side) {
    return normalize(cube_face(face) * vec3(2.0 * (vec2(texel) + 0.5) / float(side) - 1.0, 1.0));
}

ivec2 skybox_texel(int face, vec3 direction, int side) {
    vec3 local = direction * cube_face(face);
    return clamp(ivec2((0.5 + 0.5 * local.xy / local.z) * float(side)), 0, side - 1);
}
