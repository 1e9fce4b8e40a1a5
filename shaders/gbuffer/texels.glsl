// The G-buffer's texels. It describes the first surface that scatters light diffusely, which may
// lie behind glass, water or a mirror; a glossy first hit is kept beside it as a `Gloss`.
//
// Every pixel has a guide. All but open sky also have a depth, a shading and an emission, which
// makes 24 bytes. The rest is stored only where the guide says so.

#include "common/packing.glsl"
#include "common/surface_id.glsl"
#include "scene/quad.glsl"

// Its position and normal do not follow from its depth and its plane, and are stored.
const uint GUIDE_POINT = 1u;
const uint GUIDE_GLOSSY = 2u;
// It is seen through waves, so it changes in ways that its motion does not describe.
const uint GUIDE_RIPPLES = 4u;
// It shows an instance that has moved, or is seen through one.
const uint GUIDE_MOVING = 8u;
const uint GUIDE_FACES_SUN = 16u;
// Its own primary ray was traced.
const uint GUIDE_TRACED = 32u;
// Its reflecting layer lies at its point, behind glass or a mirror.
const uint GUIDE_GLOSS_BEHIND = 64u;
// It is an image in a mirror or a lens, and has another id than the same surface seen beside that.
const uint GUIDE_IMAGE = 128u;

// All that reprojection and filters need to know of a pixel.
struct Guide {
    // Pixels to where the content was a frame ago.
    vec2 motion;
    uint surface;
    uint coarseness;
    uint flags;
};

bool has(Guide guide, uint flags) { return (guide.flags & flags) != 0u; }

// The primary ray has met nothing, and has crossed only air.
bool is_open_sky(Guide guide) {
    return guide.surface == NO_SURFACE && !has(guide, GUIDE_POINT) && frame.eye_medium == AIR;
}

// Whether the pixel changes in ways that its motion does not describe.
bool is_animated(Guide guide) {
    return has(guide, GUIDE_MOVING | (frame.ripples_move != 0u ? GUIDE_RIPPLES : 0u));
}

uvec4 pack_guide(Guide g) {
    uint rest = g.surface | g.coarseness << 16u | g.flags << 20u;
    return uvec4(packHalf2x16(clamp(g.motion, -6e4, 6e4)), rest, 0u, 0u);
}

Guide unpack_guide(uvec4 t) {
    return Guide(unpackHalf2x16(t.x), t.y & SURFACE_ID_MASK, t.y >> 16u & 15u, t.y >> 20u);
}

// The first hit of a view, as a point from which rays can leave.
Point point_on_view(Ray view, float depth, vec3 normal) {
    // The way that the view came is known to be clear, also of a face that meets this one.
    float offset = max(SURFACE_OFFSET, 1e-6 * depth);
    float rise = offset * (1.0 + 0.5 * dot(view.direction, normal));
    return Point(
        view.origin + (depth - 0.5 * offset) * view.direction + rise * normal, normal,
        frame.eye_medium);
}

// Without a surface, a point holds the origin and the direction of the ray that escaped. Eight
// bits beside the normal hold the medium: quarters of a block up to the surface.
const float MEDIUM_STEPS = 4.0;
const float MEDIUM_SHIFT = 0.125;

uvec4 pack_point(Point p) {
    float steps =
        round(MEDIUM_STEPS * (p.medium + MEDIUM_SHIFT)) - floor(MEDIUM_STEPS * p.position.y);
    uint code = p.medium > AIR ? uint(clamp(steps, 1.0, 255.0)) : 0u;
    return uvec4(floatBitsToUint(p.position), pack_direction(p.normal, 12) | code << 24u);
}

Point unpack_point(uvec4 t) {
    vec3 position = uintBitsToFloat(t.xyz);
    float steps = floor(MEDIUM_STEPS * position.y) + float(t.w >> 24u);
    float medium = t.w >> 24u > 0u ? steps / MEDIUM_STEPS - MEDIUM_SHIFT : AIR;
    return Point(position, unpack_direction(t.w, 12), medium);
}

// What turns the light at a point into a colour.
struct Shading {
    // Times what the glass, water and mirrors on the way let through.
    vec3 albedo;
    // With relief.
    vec3 normal;
    // The shares of sunlight, of lamplight and of light from all around that the relief lets in.
    float sunlit;
    float lamplit;
    float open;
};

uvec2 pack_shading(Shading s) {
    uvec3 shares =
        uvec3(vec3(s.sunlit, s.lamplit, saturate(2.0 * s.open - 1.0)) * vec3(7, 7, 15) + 0.5);
    shares <<= uvec3(22u, 25u, 28u);
    return uvec2(
        pack_fractions(s.albedo), pack_direction(s.normal, 11) | shares.x | shares.y | shares.z);
}

Shading unpack_shading(uvec2 t) {
    return Shading(
        unpack_fractions(t.x), unpack_direction(t.y, 11), float(t.y >> 22u & 7u) / 7.0,
        float(t.y >> 25u & 7u) / 7.0, 0.5 + float(t.y >> 28u) / 30.0);
}

// The one reflecting layer of a pixel. The share of its reflection that reaches the eye is kept
// apart, since that is needed for longer.
struct Gloss {
    // Behind glass or a mirror, where the shading has the normal: the direction of the view.
    vec3 normal;
    float roughness;
    uint surface;
    vec3 true_normal;
};

// A reflection is filtered across one more texel for each this much of roughness.
const float ROUGHNESS_PER_TEXEL = 0.12;
// Lamps sparkle unless the filter is this much wider than the lobe.
const float WIDENING_AMONG_LAMPS = 2.4;

// Never water, whose waves a wide filter would blur.
bool is_rough(Guide guide, Gloss gloss) {
    return !has(guide, GUIDE_RIPPLES)
        && WIDENING_AMONG_LAMPS * gloss.roughness > 1.9 * ROUGHNESS_PER_TEXEL;
}

uvec2 pack_gloss(Gloss g) {
    uint first = pack_direction(g.normal, 12) | uint(saturate(g.roughness) * 255.0 + 0.5) << 24u;
    return uvec2(first, g.surface | pack_direction(g.true_normal, 8) << 16u);
}

Gloss unpack_gloss(uvec2 t) {
    return Gloss(
        unpack_direction(t.x, 12), float(t.x >> 24u) / 255.0, t.y & SURFACE_ID_MASK,
        unpack_direction(t.y >> 16u, 8));
}
