// Where a view ray meets the height map of a face. Everything here is in the face's own axes, in
// blocks, with the face at z = 0 and the relief carved below it.

#include "scene/material.glsl"

const uint RELIEF_FLAT = 0u;
const uint RELIEF_NORMAL = 1u;
const uint RELIEF_PARALLAX = 2u;
const uint RELIEF_ITERATIVE = 3u;
const uint RELIEF_OCCLUSION = 4u;
layout(constant_id = 8) const uint RELIEF = RELIEF_FLAT;
layout(constant_id = 13) const bool SILHOUETTES = false;

struct Relief {
    int layer;
    float level;
    float depth;
};

vec4 relief_texel(Relief relief, vec2 place) {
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
    for (int step = 0; step < 3; step++) {
        vec4 texel = relief_texel(relief, point.xy);
        point += direction * (point.z - relief_height(relief, texel)) * relief_normal(texel).z;
    }
    return point;
}

// A march, finer at grazing angles, then one secant step (Tatarchuk 2006).
vec3 occlusion_parallax(Relief relief, vec3 point, vec3 direction) {
    float steps = floor(mix(32.0, 8.0, -direction.z));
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
    if (RELIEF == RELIEF_PARALLAX) return limited_parallax(relief, entry, direction);
    if (RELIEF == RELIEF_ITERATIVE) return iterative_parallax(relief, entry, direction);
    if (RELIEF == RELIEF_OCCLUSION) return occlusion_parallax(relief, entry, direction);
    return entry;
}

// The share of the light from all around that reaches a texel, taken as the floor of a long groove.
float relief_openness(Relief relief, vec4 texel) {
    const float HALF_WIDTH = 0.04;
    return inversesqrt(1.0 + square(relief_height(relief, texel) / HALF_WIDTH));
}

// The share of the light that reaches `point`. Near occluders cast the darkest shadows.
float relief_sunlight(Relief relief, vec3 point, vec3 light) {
    if (RELIEF != RELIEF_OCCLUSION || light.z <= 0.0) return 1.0;
    vec3 stride = light * -point.z / (max(light.z, 0.2) * 6.0);
    float blocked = 0.0;
    for (float step = 1.0; step < 6.0; step++) {
        vec3 probe = point + step * stride;
        blocked = max(blocked, (relief_height(relief, probe.xy) - probe.z) * (1.0 - step / 8.0));
    }
    return 1.0 - saturate(8.0 * blocked / relief.depth);
}
