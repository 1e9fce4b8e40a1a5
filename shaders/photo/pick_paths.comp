// Lists the pixels that get more than `turn` paths in this round.

#include "common/random.glsl"
#include "photo/path_rate.glsl"
#include "sampling/ray_list_write.glsl"

layout(push_constant) uniform PickPathConstants {
    // Of this tile in the whole picture.
    ivec2 corner;
    uint round;
    uint turn;
    uint is_adaptive;
} pass;
layout(binding = 20, r32f) uniform readonly image2D importance;
layout(binding = 21) readonly buffer PathScale { float value; } path_scale;

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size)) return;
    float rate = pass.is_adaptive != 0u
        ? path_rate(imageLoad(importance, pixel / int(NOISE_CELL)).x, path_scale.value)
        : 1.0;
    float u = quasi_random(pixel + pass.corner, pass.round, 0u).x;
    if (float(pass.turn) + u < rate) request_ray(frame.size);
}
