// Gathers the denoised signals at a pixel, and combines them. All light is irradiance over pi.

#include "common/tiles_read.glsl"
#include "denoise/edge_stopping.glsl"
#include "gbuffer/read.glsl"
#include "light/foliage.glsl"
#include "light/light_slope.glsl"
#include "light/sun.glsl"

// Which signals the frame has. The images of the others must not be read.
struct Signals {
    uint sun;
    // `ambient` is set for indirect light or AO, and `indirect` only for the former.
    uint ambient;
    uint indirect;
    uint lamps;
    uint horizon;
    // Of indirect light and lamps.
    int stride;
    // Without indirect light, the share of the sunlight on the ground that stands in for it.
    float fill;
    float ao_strength;
    uint is_ao_classic;
    // The last à-trous iteration of these signals runs here, which saves two full-screen passes.
    Atrous sun_filter;
    Atrous reflection_filter;
};

layout(binding = 30, rg32ui) uniform readonly uimage2D sun_signal;
layout(binding = 31, rgba32ui) uniform readonly uimage2D ambient_signal;
layout(binding = 32, rgba32ui) uniform readonly uimage2D lamp_signal;
layout(binding = 33) table uint lamp_tiles;
layout(binding = 34, rg32ui) uniform readonly uimage2D reflection;
layout(binding = 35, rg32ui) uniform readonly uimage2D rough_reflection;

// A source for `load_tap` beside the kinds of signal: reflections after the à-trous passes.
const uint ROUGH_REFLECTION = 4u;

Signal load_tap(uint source, ivec2 texel, ivec2 size) {
    texel = clamp(texel, ivec2(0), size - 1);
    if (source == SIGNAL_SUN) return unpack_signal(SIGNAL_SUN, imageLoad(sun_signal, texel));
    uvec4 stored = source == ROUGH_REFLECTION ? imageLoad(rough_reflection, texel)
                                              : imageLoad(reflection, texel);
    return unpack_signal(SIGNAL_REFLECTION, stored);
}

Signal filtered(Atrous atrous, uint source, Signal signal, ivec2 pixel) {
    if (!needs_filter(atrous, signal)) return signal;
    return filter_atrous(atrous, source, signal, pixel, frame.size);
}

Signal filtered_sun(Signals signals, ivec2 pixel) {
    if (signals.sun == 0u) return NO_SIGNAL;
    return filtered(signals.sun_filter, SIGNAL_SUN, load_tap(SIGNAL_SUN, pixel, frame.size), pixel);
}

Signal filtered_reflection(Signals signals, ivec2 pixel) {
    Signal signal = load_tap(SIGNAL_REFLECTION, pixel, frame.size);
    uint source = signal.blur > 1u ? ROUGH_REFLECTION : SIGNAL_REFLECTION;
    if (source == ROUGH_REFLECTION) signal = load_tap(source, pixel, frame.size);
    Atrous atrous = signals.reflection_filter;
    atrous.spacing = min(atrous.spacing, last_spacing(signal));
    return filtered(atrous, source, signal, pixel);
}

// Joint bilateral upsampling: a bilinear mean of the taps on the pixel's own surface. If there is
// none, it falls back to parallel faces, and then to any.
#define UPSAMPLE(name, kind, image) \
    Signal name(ivec2 pixel, Guide guide, int stride) { \
        Upsampling sum = start_upsampling(pixel, guide, stride); \
        for (int index = 0; index < stride * stride; index++) { \
            add_tap(sum, index, unpack_signal(kind, imageLoad(image, tap_texel(sum, index)))); \
        } \
        return finish_upsampling(sum); \
    }

struct Upsampling {
    Signal signal;
    vec2 place;
    ivec2 size;
    float total;
};

Upsampling start_upsampling(ivec2 pixel, Guide guide, int stride) {
    Signal signal = empty_signal(guide.surface, surface_tolerance(guide.coarseness, stride));
    return Upsampling(signal, vec2(pixel) / float(stride), strided(frame.size, stride), 0.0);
}

ivec2 tap_texel(Upsampling sum, int index) {
    return min(ivec2(sum.place) + ivec2(index & 1, index >> 1), sum.size - 1);
}

void add_tap(inout Upsampling sum, int index, Signal tap) {
    vec2 nearness = 1.02 - abs(fract(sum.place) - vec2(index & 1, index >> 1));
    float fit = same_surface(sum.signal, tap)         ? 1.0
        : same_face(sum.signal.surface, tap.surface) ? 1e-3
                                                      : 1e-6;
    // A face too thin for a tap of its own mostly lies in a crevice, so dark fallbacks weigh more.
    if (fit < 1.0) fit /= 1.0 + luminance(tap.light) / (luminance(daylight.ambient) + 1e-3);
    float weight = tap.surface == NO_SURFACE ? 0.0 : nearness.x * nearness.y * fit;
    sum.signal.light += weight * tap.light;
    sum.signal.occlusion += weight * tap.occlusion;
    sum.signal.light_slope += weight * tap.light_slope;
    sum.signal.deviation += weight * tap.deviation;
    sum.signal.frames += weight * tap.frames;
    sum.signal.reactive_frames |= tap.reactive_frames;
    sum.total += weight;
}

Signal finish_upsampling(Upsampling sum) {
    if (sum.total == 0.0) return NO_SIGNAL;
    sum.signal.light /= sum.total;
    sum.signal.occlusion /= sum.total;
    sum.signal.light_slope /= sum.total;
    sum.signal.deviation /= sum.total;
    sum.signal.frames /= sum.total;
    return sum.signal;
}

UPSAMPLE(upsample_ambient, SIGNAL_AMBIENT, ambient_signal)
UPSAMPLE(upsample_lamps, SIGNAL_LAMPS, lamp_signal)

struct PixelSignals {
    Signal sun;
    Signal ambient;
    Signal lamps;
};

PixelSignals gather_signals(Signals signals, ivec2 pixel, Guide guide) {
    PixelSignals found = PixelSignals(filtered_sun(signals, pixel), NO_SIGNAL, NO_SIGNAL);
    if (signals.ambient != 0u) found.ambient = upsample_ambient(pixel, guide, signals.stride);
    // A sliver among sky pixels has no tap at all, so it takes the sky's light.
    if (found.ambient.surface == NO_SURFACE) {
        found.ambient.light = 0.6 * daylight.ambient;
        found.ambient.occlusion = vec2(1.0);
    }
    if (signals.lamps != 0u && (lamp_tiles(tile_index(pixel)) & TILE_LAMPS) != 0u) {
        found.lamps = upsample_lamps(pixel, guide, signals.stride);
    }
    return found;
}

vec3 sun_term(vec3 visibility, Guide guide, Point point, Shading shading, float depth) {
    if (max3(visibility) <= 0.0) return vec3(0.0);
    Sunlight sun = sunlight_at(point.position, point.medium, pixel_footprint(depth));
    float behind = -dot(point.normal, sun.direction);
    vec3 share = vec3(saturate(dot(shading.normal, sun.direction)) * shading.relief_sun);
    if (behind >= 0.0) share = behind * transmitted_share(foliage_of(guide), shading.albedo);
    return visibility * sun.irradiance * share / PI;
}

// The factor by which a normal map changes a signal's light.
float relief_gain(Signal signal, vec3 tilted) {
    return normal_map_gain(tilted, signal.light_slope / (luminance(signal.light) + 1e-6));
}

vec3 direct_term(PixelSignals found, Guide guide, Point point, Shading shading, float depth) {
    vec3 tilted = shading.normal * basis_around(point.normal);
    return found.lamps.light * relief_gain(found.lamps, tilted) * shading.relief_lamp
        + sun_term(found.sun.light, guide, point, shading, depth);
}

// Light that is even from all sides stays as it is, whatever the tilt.
vec3 indirect_term(Signals signals, Signal ambient, Point point, Shading shading) {
    if (signals.indirect == 0u) {
        return 0.7 * daylight.ambient
            + signals.fill * daylight.irradiance * saturate(frame.light_direction.y) / PI;
    }
    vec3 tilted = shading.normal * basis_around(point.normal);
    return ambient.light * relief_gain(ambient, vec3(tilted.xy, 1.0));
}

// All light at a point, with AO. Traced indirect light already includes occlusion, but the filter
// has blurred it. So it is multiplied by sharp over blurred AO, which restores that contrast, and
// by the relief's occlusion, which no ray sees. Flat ambient light gets all of the AO instead, and
// the classic mode applies all of it to all light.
vec3 occluded_light(
    Signals signals, PixelSignals found, vec3 direct, Point point, Shading shading) {
    float sharp = sharp_ao(found.ambient);
    float blurred = blurred_ao(found.ambient);
    vec3 indirect = indirect_term(signals, found.ambient, point, shading);
    float whole = mix(1.0, sharp * shading.relief_ao, signals.ao_strength);
    if (signals.is_ao_classic != 0u) return whole * (direct + indirect);
    if (signals.indirect == 0u) return direct + whole * indirect;
    float contact = clamp((sharp + 0.02) / (blurred + 0.02), 0.1, 1.15) * shading.relief_ao;
    return direct + pow(contact, 2.0 * signals.ao_strength) * indirect;
}
