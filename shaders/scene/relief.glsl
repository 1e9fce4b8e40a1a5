// Parallax and self-shadowing of height maps. Everything here is in the face's tangent space, in
// blocks, with the face at z = 0 and the relief below it.

#include "scene/material.glsl"
#include "scene/sprite.glsl"

const uint RELIEF_FLAT = 0u;
const uint RELIEF_NORMAL = 1u;
const uint RELIEF_PARALLAX = 2u;
const uint RELIEF_ITERATIVE = 3u;
const uint RELIEF_OCCLUSION = 4u;
const uint RELIEF_AS_SET = 5u;

uint relief_mode(uint own) { return own != RELIEF_AS_SET ? own : frame.relief_mode; }

struct Relief {
    uint mode;
    // -1 for a sprite.
    int layer;
    SpriteImage image;
    float level;
    float depth;
};

vec4 relief_texel(Relief relief, vec2 place) {
    if (relief.layer < 0) {
        return unpack_relief(packed_texel(relief.image, place, uint(relief.level + 0.5)).y);
    }
    return textureLod(relief_maps, map_coordinate(place, relief.layer), relief.level);
}
float relief_height(Relief relief, vec4 texel) { return (texel.z - 1.0) * relief.depth; }
float relief_height(Relief relief, vec2 place) {
    return relief_height(relief, relief_texel(relief, place));
}

vec3 relief_normal(vec4 texel) {
    vec2 tilt = 2.0 * texel.xy - 1.0;
    return vec3(tilt, sqrt(max(1.0 - dot(tilt, tilt), 0.01)));
}

// One step, with no division by z, which limits the offset at grazing angles (Welsh 2004).
vec3 limited_parallax(Relief relief, vec3 entry, vec3 direction) {
    return entry - direction * relief_height(relief, entry.xy);
}

// Steps that shorten where the map is steep, and so cannot be trusted far (Premecz 2006).
vec3 iterative_parallax(Relief relief, vec3 point, vec3 direction) {
    for (uint step = 0u; step < frame.relief_iterations; step++) {
        vec4 texel = relief_texel(relief, point.xy);
        point += direction * (point.z - relief_height(relief, texel)) * relief_normal(texel).z;
    }
    return point;
}

// A march, finer at grazing angles, then one secant step (Tatarchuk 2006).
vec3 occlusion_parallax(Relief relief, vec3 point, vec3 direction) {
    float steps = floor(mix(frame.relief_steps.y, frame.relief_steps.x, -direction.z));
    vec3 stride = direction * relief.depth / (max(-direction.z, 0.1) * steps);
    float clearance = -relief_height(relief, point.xy);
    for (float step = 0.0; step < steps && clearance > 0.0; step++) {
        point += stride;
        float next = point.z - relief_height(relief, point.xy);
        if (next <= 0.0) return point - stride * next / (next - clearance);
        clearance = next;
    }
    return point;
}

vec3 relief_hit(Relief relief, vec2 place, vec3 direction) {
    vec3 entry = vec3(place, 0.0);
    if (relief.mode == RELIEF_PARALLAX) return limited_parallax(relief, entry, direction);
    if (relief.mode == RELIEF_ITERATIVE) return iterative_parallax(relief, entry, direction);
    if (relief.mode == RELIEF_OCCLUSION) return occlusion_parallax(relief, entry, direction);
    return entry;
}

// The ambient occlusion of a texel, taken as the bottom of a long groove: 1 is unoccluded.
float relief_occlusion(Relief relief, vec4 texel) {
    const float HALF_WIDTH = 0.04;
    return inversesqrt(1.0 + square(relief_height(relief, texel) / HALF_WIDTH));
}

// Where a view ray has hit a relief.
struct ReliefPoint {
    Relief relief;
    vec3 point;
    // The face's tangent frame, in the world.
    mat3 axes;
};

const ReliefPoint NO_RELIEF =
    ReliefPoint(Relief(RELIEF_FLAT, -1, SpriteImage(0u, 0u, false), 0.0, 0.0),
        vec3(0.0), mat3(1.0));

bool has_self_shadows(ReliefPoint at) { return at.relief.mode == RELIEF_OCCLUSION; }

// Soft self-shadowing: the share of the light from `to_light` that reaches the point.
float relief_shadow(ReliefPoint at, vec3 to_light) {
    vec3 light = to_light * at.axes;
    if (!has_self_shadows(at) || light.z <= 0.0) return 1.0;
    float steps = frame.relief_shadow_steps;
    vec3 stride = light * -at.point.z / (max(light.z, 0.2) * steps);
    float blocked = 0.0;
    for (float step = 1.0; step < steps; step++) {
        vec3 probe = at.point + step * stride;
        float rise = relief_height(at.relief, probe.xy) - probe.z;
        blocked = max(blocked, rise * (1.0 - 0.75 * step / steps));
    }
    return 1.0 - saturate(8.0 * blocked / at.relief.depth);
}
