// The G-buffer's texels. It describes the first surface that scatters light diffusely, which may
// lie behind glass, water or a mirror; a glossy first hit is kept beside it as a `Gloss`.

#include "common/packing.glsl"
#include "common/plane.glsl"

// All that a pass needs to trace from a pixel.
struct Point {
    // Just off the surface. Without a surface, the origin of the ray that escaped.
    vec3 position;
    uint plane;
    // The pixel's width there, in blocks.
    float footprint;
};

uvec4 pack_point(Point point) {
    uint footprint = uint(min(point.footprint * 64.0, 4095.0));
    return uvec4(floatBitsToUint(point.position), point.plane | footprint << 20u);
}

Point unpack_point(uvec4 texel) {
    return Point(uintBitsToFloat(texel.xyz), texel.w & PLANE_MASK, float(texel.w >> 20u) / 64.0);
}

vec3 point_normal(Point point) { return face_normal(plane_face(point.plane)); }

// What turns the light at a point into a colour.
struct Shading {
    // To the first hit; 0 on a miss.
    float depth;
    // With relief. Without a surface, the direction of the ray that escaped.
    vec3 normal;
    // Times what the glass, water and mirrors on the way let through.
    vec3 albedo;
    uint block;
    // The share of sunlight that the relief lets in.
    float sunlit;
};

uvec4 pack_shading(Shading s) {
    uint rest = s.block | uint(s.sunlit * 255.0 + 0.5) << 16u;
    return uvec4(
        floatBitsToUint(s.depth), pack_direction(s.normal), pack_fractions(s.albedo), rest);
}

Shading unpack_shading(uvec4 t) {
    float sunlit = float(t.w >> 16u) / 255.0;
    return Shading(
        uintBitsToFloat(t.x), unpack_direction(t.y), unpack_fractions(t.z), t.w & 65535u, sunlit);
}

struct Motion {
    // To where the pixel's content was a frame ago.
    vec2 pixels;
    // The same for a chunk or a moving thing in every frame.
    uint instance;
    // The pixel changes in ways that its motion does not describe.
    bool animated;
};

uvec4 pack_motion(Motion m) {
    return uvec4(
        packHalf2x16(clamp(m.pixels, -6e4, 6e4)), m.instance << 1u | uint(m.animated), 0u, 0u);
}
Motion unpack_motion(uvec4 t) { return Motion(unpackHalf2x16(t.x), t.y >> 1u, (t.y & 1u) != 0u); }

// The reflecting layer of the first hit.
struct Gloss {
    vec3 normal;
    // The share of the reflection that reaches the eye.
    vec3 weight;
    float roughness;
    // `NO_PLANE` where nothing reflects.
    uint plane;
};

uvec4 pack_gloss(Gloss g) {
    return uvec4(
        pack_direction(g.normal), pack_fractions(g.weight), floatBitsToUint(g.roughness), g.plane);
}
Gloss unpack_gloss(uvec4 t) {
    return Gloss(unpack_direction(t.x), unpack_fractions(t.y), uintBitsToFloat(t.z), t.w);
}
