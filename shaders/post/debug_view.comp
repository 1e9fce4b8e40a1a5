// Debug views: one quantity of the frame, as its plain value and as a colour.

#include "common/compute.glsl"
#include "common/camera.glsl"
#include "gbuffer/store_last_surface.glsl"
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
const uint VIEW_RAYS = 13u;

layout(push_constant) uniform DebugConstants {
    Signals signals;
    uint view;
} pass;
layout(binding = 20, rgba16f) uniform readonly image2D horizon;
layout(binding = 21, rgba32f) uniform writeonly image2D values;
layout(binding = 22, rgba8) uniform writeonly image2D display;
layout(binding = 57, rg32ui) uniform readonly uimage2D ids;

vec3 value_at(ivec2 pixel, Guide guide, float depth) {
    bool lit = guide.surface != NO_SURFACE;
    Ray ray = primary_ray(pixel);
    bool is_far = depth == 0.0 && pass.signals.horizon != 0u;
    float distance = is_far ? imageLoad(horizon, pixel).w : depth;
    vec3 position = ray.origin + distance * ray.direction;
    switch (pass.view) {
        case VIEW_DEPTH: return vec3(distance);
        case VIEW_POSITION: return distance > 0.0 ? position + vec3(frame.origin) : vec3(0.0);
        case VIEW_INSTANCE: return vec3(imageLoad(ids, pixel).y);
        case VIEW_MOTION:
            return vec3(
                is_far && distance > 0.0 ? screen_motion(position, position) : guide.motion, 0.0);
        case VIEW_RAYS: return vec3(has(guide, GUIDE_TRACED));
    }
    if (!lit) return vec3(pass.view == VIEW_AO);

    Shading shading = load_shading(pixel);
    PixelSignals found = gather_signals(pass.signals, pixel, guide);
    switch (pass.view) {
        case VIEW_ALBEDO: return shading.albedo;
        case VIEW_NORMAL: return shading.normal;
        case VIEW_MATERIAL: return vec3(imageLoad(ids, pixel).x + 1u);
        case VIEW_DIRECT:
            return direct_term(found, guide, load_point(pixel, guide, depth), shading, depth);
        case VIEW_INDIRECT: return pass.signals.indirect != 0u ? found.ambient.light : vec3(0.0);
        case VIEW_AO:
            return vec3(
                mix(1.0, sharp_ao(found.ambient), min(2.0 * pass.signals.ao_strength, 1.0)));
        case VIEW_VARIANCE:
            return vec3(square(found.sun.deviation) + square(found.ambient.deviation));
        default: return vec3(max(found.sun.frames, found.ambient.frames));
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
        case VIEW_AO:
        case VIEW_RAYS: return value;
        case VIEW_VARIANCE: return encode_srgb(8.0 * sqrt(value));
        case VIEW_HISTORY: return value / 32.0;
        default: return encode_srgb(2.0 * value / (1.0 + 2.0 * value));
    }
}

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size)) return;
    Guide guide = load_guide(pixel);
    float depth = load_depth(pixel, guide);
    bool is_glossy = has(guide, GUIDE_GLOSSY);
    store_last_surface(pixel, is_glossy ? load_gloss(pixel).surface : guide.surface, depth);
    vec3 value = value_at(pixel, guide, depth);
    imageStore(values, pixel, vec4(value, 1.0));
    imageStore(display, pixel, vec4(shown(value), 1.0));
}
