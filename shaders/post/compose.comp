// Multiplies the light by the albedo, and adds reflections, emission, the sky and fog. It also
// writes the motion that anti-aliasing follows, which may be that of a reflection or a cloud.

#include "common/compute.glsl"
#include "air/slices.glsl"
#include "denoise/change.glsl"
#include "gbuffer/store_last_surface.glsl"
#include "post/lighting.glsl"
#include "sampling/lattice.glsl"
#include "sky/fog.glsl"
#include "sky/cloud_march.glsl"

layout(push_constant) uniform ComposeConstants {
    Signals signals;
    uint cells_change;
} pass;
layout(binding = 22, rgba16f) uniform readonly image2D horizon;
layout(binding = 23) uniform sampler2D clouds;
layout(binding = 24, rgba16f) uniform writeonly image2D radiance;
layout(binding = 25, r32ui) uniform readonly uimage2D reflection_motions;
layout(binding = 26, r32ui) uniform writeonly uimage2D motions;
layout(binding = 27) uniform sampler2D matte;
layout(binding = 28) uniform sampler2D air;

// The far view, the clouds and the sky. `ray` comes straight from the eye if `depth` is 0.
vec3 beyond_chunks(ivec2 pixel, Ray ray, float depth, inout Motion motion, inout bool is_cloud) {
    vec4 land = pass.signals.horizon != 0u ? imageLoad(horizon, pixel) : vec4(0.0);
    if (land.w > 0.0) {
        // The G-buffer gave this miss the motion of the sky, which has no parallax.
        vec3 position = ray.origin + land.w * ray.direction;
        bool water = position.y < frame.sea_height + 0.05 + 1e-3 * land.w * abs(ray.direction.y);
        if (depth == 0.0)
            motion = Motion(screen_motion(position, position), water && frame.ripples_move != 0u);
        return land.rgb;
    }
    vec3 sky = sky_view(ray.direction, true);
    if (!has_clouds()) return sky;
    // The cloud pass marched only primary rays, so a reflected or refracted one marches here.
    if (depth > 0.0) return behind_clouds(march_clouds(ray, 4u, 0.5 + frame.jitter.x), sky);
    vec2 place = 0.5 * vec2(pixel + lattice_shift(2)) + 0.5;
    vec4 cloud = sample_bilinear(clouds, place, strided(frame.size, 2) + 1);
    is_cloud = cloud.a < 0.9999;
    if (is_cloud) {
        vec3 position = cloud_along(ray);
        motion.pixels = screen_motion(position, position - vec3(frame.cloud_step, 0.0).xzy);
    }
    return behind_clouds(cloud, sky);
}

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size)) return;
    Guide guide = load_guide(pixel);
    float depth = load_depth(pixel, guide);
    Point point = load_point(pixel, guide, depth);
    Shading shading = Shading(vec3(1.0), point.normal, 1.0, 1.0, 1.0);
    vec3 emission = vec3(0.0);
    if (!is_open_sky(guide)) {
        shading = load_shading(pixel);
        emission = load_emission(pixel);
    }
    Motion motion = Motion(guide.motion, is_animated(guide));
    if (pass.cells_change != 0u && change_at(pixel, guide.motion).of_geometry)
        motion.animated = true;
    vec3 light;
    bool is_cloud = false;
    if (guide.surface == NO_SURFACE) {
        light = beyond_chunks(pixel, Ray(point.position, point.normal), depth, motion, is_cloud);
    } else {
        PixelSignals found = gather_signals(pass.signals, pixel, guide);
        vec3 direct = direct_term(found, guide, point, shading, depth);
        light = occluded_light(pass.signals, found, direct, point, shading);
        uint reactive =
            found.sun.reactive_frames | found.ambient.reactive_frames | found.lamps.reactive_frames;
        motion.animated = motion.animated || reactive != 0u;
    }
    bool is_backdrop = frame.backdrop != 0u && texelFetch(matte, pixel, 0).a > 0.0;
    if (is_backdrop) light = vec3(0.0);
    vec3 sum = emission + shading.albedo * light;
    uint first_surface = guide.surface;
    if (has(guide, GUIDE_GLOSSY)) {
        Signal signal = filtered_reflection(pass.signals, pixel);
        vec3 reflected = load_gloss_weight(pixel) * signal.light;
        Motion own = unpack_motion(imageLoad(reflection_motions, pixel).x);
        // The motion vector is that of the brighter layer: the reflection or the surface.
        motion = Motion(
            luminance(reflected) >= luminance(sum) ? own.pixels : motion.pixels,
            motion.animated || own.animated);
        sum += reflected;
        first_surface = signal.surface;
    }
    if (frame.eye_medium == AIR && depth > frame.fog_start) {
        sum = through_fog(sanitize(sum), primary_ray(pixel), depth);
    }
    if (has(FEATURE_AIR) && !is_backdrop) {
        vec4 near =
            air_before(air, (vec2(pixel) + 0.5) / vec2(frame.size), depth > 0.0 ? depth : FAR);
        sum = near.rgb + (1.0 - near.a) * sum;
    }
    imageStore(radiance, pixel, vec4(sanitize(sum), 1.0));
    imageStore(motions, pixel, uvec4(pack_motion(motion) | (is_cloud ? MOTION_OF_CLOUD : 0u)));
    store_last_surface(pixel, first_surface, depth);
}
