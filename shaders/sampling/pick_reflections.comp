// Lists the glossy pixels that get a reflection ray. Faint and rough reflections get one for each
// 2x2 pixels, and the others are filled in later.

#include "sampling/ray_list_write.glsl"
#include "common/tiles_read.glsl"
#include "denoise/signal.glsl"
#include "gbuffer/read.glsl"
#include "light/scatter.glsl"
#include "sampling/lattice.glsl"

layout(push_constant) uniform PickConstants {
    // A reflection with a lower weight than this is traced only on the lattice.
    float min_weight;
} pass;
layout(binding = 20, rg32ui) uniform writeonly uimage2D noisy;

bool needs_own_ray(ivec2 pixel, Guide guide, Gloss gloss) {
    if (has(guide, GUIDE_GLOSS_BEHIND)) return true;
    float weight = luminance(load_gloss_weight(pixel));
    // On metal, the reflection is all that there is to see.
    if (weight > 0.25 && !has(guide, GUIDE_RIPPLES)) return true;
    float sharpness = 1.0 - 4.0 * gloss.roughness;
    if (sharpness <= 0.0) return pass.min_weight == 0.0;
    // The sun's glints are as small as a pixel, and outshine all else.
    vec3 view = -primary_ray(pixel).direction;
    vec3 glint = sun_highlight(
        daylight.irradiance, frame.light_direction, gloss.normal, view, gloss.roughness);
    if (weight * max3(glint) > 0.1 * max3(daylight.ambient)) return true;
    return weight * sharpness >= pass.min_weight;
}

// Whether the lattice point that would fill this pixel in lies on the same surface.
bool can_be_filled_in(ivec2 pixel, Signal signal) {
    ivec2 other = pixel - lattice_offset(pixel, 2);
    return inside(other, frame.size) && has(load_guide(other), GUIDE_GLOSSY)
        && surfaces_match(signal.surface, load_gloss(other).surface, signal.tolerance);
}

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size) || !tile_has_signal(pixel, TILE_GLOSS)) return;
    Guide guide = load_guide(pixel);
    Signal signal = NO_SIGNAL;
    if (has(guide, GUIDE_GLOSSY)) {
        Gloss gloss = load_gloss(pixel);
        signal = empty_signal(gloss.surface, surface_tolerance(guide.coarseness, 1));
        if (is_on_lattice(pixel, 2) || needs_own_ray(pixel, guide, gloss)
            || !can_be_filled_in(pixel, signal)) {
            request_ray(frame.size);
            return;
        }
    }
    imageStore(noisy, pixel, pack_signal(SIGNAL_REFLECTION, signal, pixel));
}
