// Reprojects indirect light and AO, and lists the texels that get a ray: the more error is left in
// a texel's mean, the more often.

#define KIND SIGNAL_AMBIENT
#define FOLLOWS_CHANGES
#define SIGNAL_FORMAT rgba32ui
#include "sampling/ray_list_write.glsl"
#include "common/random.glsl"
#include "common/tiles_read.glsl"
#include "denoise/history.glsl"
#include "light/daylight.glsl"

layout(binding = 20, rgba32ui) uniform writeonly uimage2D reprojected;

// X is for indoors and Y for outdoors. Outdoors the sun hides the noise of indirect light, and more
// rays would help little, since most of it comes from a few sunlit faces.
//
// With fewer samples, a low variance may be chance.
const vec2 TRUSTED_SAMPLES = vec2(3.5, 1.5);
// The relative error at which a texel counts as converged, before the spatial filter.
const vec2 SETTLED_ERROR = vec2(0.35, 0.5);
const vec2 MAX_RAY_RATE = vec2(1.0, 0.5);

// The share of frames in which a texel with this history needs a ray.
float ray_rate(Signal history) {
    float level = luminance(history.light);
    float of_sky = level / (luminance(daylight.ambient) + 1e-9);
    // A texel counts as outdoors if its light is about that of the open sky.
    int outdoors = int(has(FEATURE_ATMOSPHERE) && of_sky > 0.15 && of_sky < 4.0);
    if (history.frames < TRUSTED_SAMPLES[outdoors]) return 1.0;
    return min(
        square(history.deviation / (SETTLED_ERROR[outdoors] * level + 1e-9)),
        MAX_RAY_RATE[outdoors]);
}

// A golden-ratio sequence, so a texel's rays are evenly spaced in time. The hash decorrelates it
// from its neighbours and from the jitter.
float ray_sequence(ivec2 texel) { return unit(hash(uvec3(texel, 0u)) + 2654435769u * frame.index); }

void main() {
    ivec2 texel = invocation();
    ivec2 pixel = texel * pass.stride;
    if (!inside(pixel, frame.size) || !tile_has_signal(pixel, TILE_SURFACE)) return;
    Guide guide = load_guide(pixel);
    Signal signal = NO_SIGNAL;
    if (guide.surface != NO_SURFACE) {
        float max_frames, spread;
        signal = reproject_history(texel, guide, max_frames, spread);
        limit_history(signal, max_frames);
        if (ray_sequence(texel) < max(ray_rate(signal), pass.min_ray_rate)) {
            request_ray(strided(frame.size, pass.stride));
        } else {
            // Without a new sample, history still decays as fast as it would with one.
            set_history_length(signal, signal.frames * max_frames / (max_frames + 1.0));
        }
    }
    imageStore(reprojected, texel, pack_signal(KIND, signal, texel));
}
