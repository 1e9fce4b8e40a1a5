// The light at a pixel, gathered from the denoised signals. All of it is irradiance over pi.

#include "common/gbuffer_read.glsl"
#include "common/signal.glsl"
#include "light/sun.glsl"
#include "scene/material.glsl"

// Which signals the frame has; the others are blank.
struct Signals {
    uint sun;
    uint indirect;
    uint lamps;
    uint horizon;
    // Of the sparse ones.
    int stride;
    float ao_strength;
};

layout(binding = 30, rgba32ui) uniform readonly uimage2D sun_signal;
layout(binding = 31, rgba32ui) uniform readonly uimage2D indirect_signal;
layout(binding = 32, rgba32ui) uniform readonly uimage2D lamp_signal;

// The sparse signals at one pixel.
struct Sparse {
    vec3 indirect;
    // AO as blurred as the indirect light, and sharp.
    vec2 ao;
    vec3 lamps;
    vec2 lamp_lean;
};

// A bilinear mean of the taps on the pixel's own plane. Without one, parallel faces stand in, and
// failing those, any.
Sparse upsample(Signals signals, ivec2 pixel, Point point) {
    Sparse sum = Sparse(vec3(0.0), vec2(0.0), vec3(0.0), vec2(0.0));
    vec2 place = vec2(pixel) / float(signals.stride);
    uint tolerance = plane_tolerance(point.footprint * float(signals.stride));
    float total = 0.0;
    for (int index = 0; index < signals.stride * signals.stride; index++) {
        ivec2 texel = ivec2(place) + ivec2(index & 1, index >> 1);
        vec2 nearness = 1.02 - abs(place - vec2(texel));
        texel = min(texel, imageSize(indirect_signal) - 1);
        Signal tap = unpack_signal(imageLoad(indirect_signal, texel));
        Signal lamp =
            signals.lamps != 0u ? unpack_signal(imageLoad(lamp_signal, texel)) : NO_SIGNAL;
        // Both signals have the same plane, unless one of them is blank there.
        uint plane = tap.plane | lamp.plane;
        float fit = planes_match(point.plane, plane, tolerance) ? 1.0
            : planes_match(point.plane, plane, 65535u)          ? 1e-4
                                                                : 1e-8;
        float weight = plane == NO_PLANE ? 0.0 : nearness.x * nearness.y * fit;
        sum.indirect += weight * tap.light;
        sum.ao += weight * tap.extra;
        sum.lamps += weight * lamp.light;
        sum.lamp_lean += weight * lamp.extra;
        total += weight;
    }
    // A sliver among sky pixels has no tap at all, and is lit by that sky.
    if (total == 0.0) return Sparse(0.6 * daylight.ambient, vec2(1.0), vec3(0.0), vec2(0.0));
    return Sparse(sum.indirect / total, sum.ao / total, sum.lamps / total, sum.lamp_lean / total);
}

vec3 sun_term(vec3 visibility, Point point, Shading shading) {
    if (max3(visibility) <= 0.0) return vec3(0.0);
    Sunlight sun = sunlight_at(point.position, point.footprint);
    return visibility * sun.irradiance * saturate(dot(shading.normal, sun.direction))
        * shading.sunlit / PI;
}

vec3 direct_term(Signals signals, ivec2 pixel, Point point, Shading shading, Sparse sparse) {
    vec3 local = shading.normal * face_axes(plane_face(point.plane));
    vec3 light = sparse.lamps
        * max(local.z + dot(local.xy, sparse.lamp_lean) / (luminance(sparse.lamps) + 1e-6), 0.0);
    if (signals.sun != 0u) {
        light += sun_term(unpack_signal(imageLoad(sun_signal, pixel)).light, point, shading);
    }
    return light;
}

// Traced indirect light already holds all occlusion, but blurred. So AO adds only the contrast that
// the same blur took from AO itself. Flat ambient light takes the whole of it.
vec3 indirect_term(Signals signals, Sparse sparse) {
    if (signals.indirect == 0u) {
        return 0.7 * daylight.ambient * mix(1.0, sparse.ao.y, signals.ao_strength);
    }
    return sparse.indirect
        * mix(1.0, saturate(sparse.ao.y / max(sparse.ao.x, 1e-3)), signals.ao_strength);
}
