// All clouds above the eye as a small paraboloid map. A few taps of it give their blurred
// reflection in waves without noise.

#include "sky/cloud_march.glsl"

const uint CLOUD_MAP_SIDE = 128u;

vec2 cloud_map_place(vec3 direction) { return 0.5 + 0.5 * direction.xz / (1.0 + abs(direction.y)); }

vec3 cloud_map_direction(vec2 place) {
    vec2 disc = 2.0 * place - 1.0;
    float rim = dot(disc, disc);
    return vec3(2.0 * disc, max(1.0 - rim, 0.0)).xzy / (1.0 + rim);
}
