// One quantity of the frame: its plain value, and colours that show it.

#include "common/compute.glsl"
#include "common/camera.glsl"
#include "post/lighting.glsl"
#include "post/srgb.glsl"

const uint VIEW_ALBEDO = 1u;
const uint VIEW_NORMAL = 2u;
const uint VIEW_POSITION = 3u;
const uint VIEW_DEPTH = 4u;
const uint VIEW_MATERIAL = 5u;
const uint VIEW_INSTANCE = 6u;
const uint VIEW_MOTION = 7u;
const uint VIEW_DIRECT = 8u;
const uint VIEW_INDIRECT = 9u;
const uint VIEW_AO = 10u;
const uint VIEW_VARIANCE = 11u;
const uint VIEW_HISTORY = 12u;

layout(push_constant) uniform DebugConstants {
    Signals signals;
    uint view;
} pass;
layout(binding = 20, rgba16f) uniform readonly image2D horizon;
layout(binding = 21, rgba32f) uniform writeonly image2D values;
layout(binding = 22, rgba8) uniform writeonly image2D display;

vec3 value_at(ivec2 pixel) {
    Point point = load_point(pixel);
    Shading shading = load_shading(pixel);
    bool lit = point.plane != NO_PLANE;
    if (!lit && shading.depth == 0.0 && pass.signals.horizon != 0u) {
        shading.depth = imageLoad(horizon, pixel).w;
    }
    Ray ray = primary_ray(pixel);
    switch (pass.view) {
        case VIEW_DEPTH: return vec3(shading.depth);
        case VIEW_POSITION:
            return shading.depth > 0.0
                ? ray.origin + shading.depth * ray.direction + vec3(frame.origin)
                : vec3(0.0);
        case VIEW_INSTANCE: return vec3(load_motion(pixel).instance);
        case VIEW_MOTION: return vec3(load_motion(pixel).pixels, 0.0);
    }
    if (!lit) return vec3(pass.view == VIEW_AO);

    Sparse sparse = upsample(pass.signals, pixel, point);
    Signal sun = pass.signals.sun != 0u ? unpack_signal(imageLoad(sun_signal, pixel)) : NO_SIGNAL;
    Signal indirect = unpack_signal(imageLoad(indirect_signal, pixel / pass.signals.stride));
    switch (pass.view) {
        case VIEW_ALBEDO: return shading.albedo;
        case VIEW_NORMAL: return shading.normal;
        case VIEW_MATERIAL: return vec3(shading.block + 1u);
        case VIEW_DIRECT: return direct_term(pass.signals, pixel, point, shading, sparse);
        case VIEW_INDIRECT: return pass.signals.indirect != 0u ? sparse.indirect : vec3(0.0);
        case VIEW_AO: return vec3(mix(1.0, sparse.ao.y, min(2.0 * pass.signals.ao_strength, 1.0)));
        case VIEW_VARIANCE: return vec3(square(sun.deviation) + square(indirect.deviation));
        default: return vec3(max(sun.frames, indirect.frames));
    }
}

vec3 shown(vec3 value) {
    switch (pass.view) {
        case VIEW_ALBEDO: return encode_srgb(value);
        case VIEW_NORMAL: return 0.5 + 0.5 * value;
        case VIEW_POSITION: return fract((value + 0.01) / 16.0);
        case VIEW_DEPTH: return value.x > 0.0 ? 1.0 - log2(1.0 + value) / 13.0 : value;
        case VIEW_MATERIAL:
        case VIEW_INSTANCE:
            return value.x > 0.0 ? 0.2 + 0.8 * unpackUnorm4x8(hash(uint(value.x))).rgb : value;
        case VIEW_MOTION: return vec3(0.5 + 0.5 * value.xy / (abs(value.xy) + 4.0), 0.5);
        case VIEW_AO: return value;
        case VIEW_VARIANCE: return encode_srgb(8.0 * sqrt(value));
        case VIEW_HISTORY: return value / 32.0;
        default: return encode_srgb(2.0 * value / (1.0 + 2.0 * value));
    }
}

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, imageSize(display))) return;
    vec3 value = value_at(pixel * frame.size / imageSize(display));
    imageStore(values, pixel, vec4(value, 1.0));
    imageStore(display, pixel, vec4(shown(value), 1.0));
}
