// The sky's radiance as a table. It is symmetric about the sun, so columns run from the sun's side
// to the opposite one. Rows crowd towards the horizon, where the colour changes fastest.

#include "common/frame.glsl"

vec2 sun_heading() { return normalize(frame.sun_direction.xz); }

vec2 table_place(vec3 direction) {
    float cosine =
        dot(direction.xz, sun_heading()) * inversesqrt(max(dot(direction.xz, direction.xz), 1e-12));
    return sqrt(clamp(vec2(0.5 - 0.5 * cosine, direction.y), 0.0, 1.0));
}

vec3 table_direction(vec2 place) {
    float cosine = 1.0 - 2.0 * place.x * place.x;
    vec2 heading = sun_heading();
    vec2 level = cosine * heading + sqrt(1.0 - cosine * cosine) * vec2(-heading.y, heading.x);
    float rise = place.y * place.y;
    return vec3(level * sqrt(1.0 - rise * rise), rise).xzy;
}
