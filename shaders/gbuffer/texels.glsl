// The formats of the G-buffer. It describes the first diffuse surface of each pixel, which may lie
// behind glass, water or a mirror (primary surface replacement). One specular layer is kept beside
// it, as a `Gloss`.
//
// Every pixel has a guide. All but open sky also have a depth, a shading and an emission, which
// makes 24 bytes. The rest is stored only where the guide says so.

#include "common/packing.glsl"
#include "common/surface_id.glsl"
#include "scene/quad.glsl"

// The pixel stores a `Point`, as its position and normal do not follow from its depth and its id.
const uint GUIDE_POINT = 1u;
// It stores a `Gloss`.
const uint GUIDE_GLOSSY = 2u;
// It is seen through waves, so it changes in ways that its motion vector does not describe.
const uint GUIDE_RIPPLES = 4u;
// It shows an instance that has moved, or is seen through one.
const uint GUIDE_MOVING = 8u;
// It faces the sun, or is foliage and so may be lit from behind.
const uint GUIDE_FACES_SUN = 16u;
// Its own primary ray was traced, and not inferred or looked up.
const uint GUIDE_TRACED = 32u;
// Its specular layer is on the final surface, behind glass or a mirror, and not at the first hit.
const uint GUIDE_GLOSS_BEHIND = 64u;
// It is seen in a mirror or a lens, so its id is that of `mirrored_id`.
const uint GUIDE_MIRRORED = 128u;
// Two bits from here on hold a `FOLIAGE_` value of `scene/material.glsl`.
const uint GUIDE_FOLIAGE_SHIFT = 8u;

// All that reprojection and the filters need of a pixel.
struct Guide {
    // The motion vector: to where the content was in the previous frame.
    vec2 motion;
    uint surface;
    // As `coarseness` in `common/surface_id.glsl` gives it.
    uint coarseness;
    uint flags;
};

bool has(Guide guide, uint flags) { return (guide.flags & flags) != 0u; }

uint foliage_of(Guide guide) { return guide.flags >> GUIDE_FOLIAGE_SHIFT; }

// The primary ray has met nothing, and has crossed only air.
bool is_open_sky(Guide guide) {
    return guide.surface == NO_SURFACE && !has(guide, GUIDE_POINT) && frame.eye_medium == AIR;
}

// Whether the pixel changes in ways that its motion vector does not describe.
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

// Reconstructs the first hit of a view ray from its depth, offset so that rays can start there.
Point point_on_view(Ray view, float depth, vec3 normal) {
    // Half of the offset goes back along the ray, which is known to be free also at an inner
    // corner.
    float offset = max(SURFACE_OFFSET, 1e-6 * depth);
    float rise = offset * (1.0 + 0.5 * dot(view.direction, normal));
    return Point(
        view.origin + (depth - 0.5 * offset) * view.direction + rise * normal, normal,
        frame.eye_medium);
}

// On a miss, a point holds the origin and the direction of the last ray. The medium takes eight
// bits: quarters of a block up to the water's surface, or 0 for air.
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

// The material terms that turn the light at a point into a colour.
struct Shading {
    // Includes the throughput of the glass, water and mirrors on the way.
    vec3 albedo;
    // With normal mapping.
    vec3 normal;
    // The relief's self-shadowing of the sun and of the lamps, and its occlusion: 1 is unshadowed.
    float relief_sun;
    float relief_lamp;
    float relief_ao;
};

uvec2 pack_shading(Shading s) {
    vec3 relief = vec3(s.relief_sun, s.relief_lamp, saturate(2.0 * s.relief_ao - 1.0));
    uvec3 shares = uvec3(relief * vec3(7, 7, 15) + 0.5);
    shares <<= uvec3(22u, 25u, 28u);
    return uvec2(
        pack_fractions(s.albedo), pack_direction(s.normal, 11) | shares.x | shares.y | shares.z);
}

Shading unpack_shading(uvec2 t) {
    return Shading(
        unpack_fractions(t.x), unpack_direction(t.y, 11), float(t.y >> 22u & 7u) / 7.0,
        float(t.y >> 25u & 7u) / 7.0, 0.5 + float(t.y >> 28u) / 30.0);
}

// The one specular layer of a pixel. Its weight is in another image, which must live longer.
struct Gloss {
    // With `GUIDE_GLOSS_BEHIND` this is the view direction, and the normal is that of the
    // `Shading`.
    vec3 normal;
    float roughness;
    uint surface;
    vec3 true_normal;
};

// The roughness that widens a reflection's filter by one texel.
const float ROUGHNESS_PER_TEXEL = 0.12;
// Near lamps the filter is this much wider than the lobe, or their reflections sparkle.
const float WIDENING_AMONG_LAMPS = 2.4;

// Whether it needs more than one à-trous iteration. Water never does, as that would blur its waves.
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
