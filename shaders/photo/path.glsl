// The reference path tracer. It shares the scene and the materials with the real-time frame, and
// none of its caches, filters or cut-offs.

#define IGNORES_LAMP_VISIBILITY
#include "light/bounce.glsl"
#include "common/camera.glsl"
#include "light/light_slope.glsl"
#include "photo/cross_air.glsl"
#include "photo/layers.glsl"
#include "photo/sobol.glsl"
#include "post/backdrop.glsl"
#include "scene/silhouette.glsl"
#include "sky/far_view.glsl"
#include "water/scattering.glsl"

struct PathCamera {
    // Of this tile in the whole picture, so that a pixel's random numbers do not depend on the
    // tiling.
    ivec2 corner;
    uint seed;
    float aperture;
    float focus_distance;
    uint has_shafts;
};

const uint BOUNCES_BEFORE_ROULETTE = 3u;
// The throughput of a path that has survived Russian roulette. In a bright room, 1 would cost more
// in noise than it saves in time.
const float ROULETTE_THROUGHPUT = 0.5;
// Roulette ends paths long before this. It only bounds the work of one dispatch.
const uint MAX_BOUNCES = 512u;
const int SHAFT_STEPS = 8;

// The pairs of Sobol dimensions: three for the camera, and then five for each bounce.
const uint PAIR_PIXEL = 0u;
const uint PAIR_LENS = 1u;
const uint PAIR_CLOUDS = 2u;
const uint PAIR_MEDIUM = 3u;
const uint PAIR_LOBE = 4u;
const uint PAIR_SUN = 5u;
const uint PAIR_DIRECTION = 6u;
const uint PAIR_LAMP = 7u;
const uint PAIRS_PER_BOUNCE = 5u;

bool has_lens(PathCamera camera) {
    return camera.aperture > 0.0 && frame.projection <= PROJECTION_ORTHOGRAPHIC;
}

Ray through_lens(PathCamera camera, Ray ray, vec2 u) {
    if (!has_lens(camera)) return ray;
    vec3 focus =
        ray.origin + ray.direction * camera.focus_distance / dot(ray.direction, frame.view.forward);
    vec3 origin =
        ray.origin + mat2x3(frame.view.right, frame.view.up) * sample_disc(u) * camera.aperture;
    return Ray(origin, normalize(focus - origin));
}

// The radius in pixels of the circle of confusion of what lies `distance` along a view.
float circle_of_confusion(PathCamera camera, Ray view, float distance) {
    if (!has_lens(camera)) return 0.0;
    float depth = distance * dot(view.direction, frame.view.forward);
    return camera.aperture * abs(depth / camera.focus_distance - 1.0)
        / max(pixel_footprint(depth), 1e-9);
}

// Next-event estimation: the light of the sun and the lamps that is reflected towards `view`.
vec3 sampled_light(
    Surface surface, float medium, Material material, Lobes lobes, vec3 view, float footprint,
    vec2 lamp_choice, vec2 on_sun, inout uint seed) {
    vec3 position = offset_origin(surface);
    // A candidate costs far less than its shadow ray, so visible surfaces get more.
    uint candidates = footprint < FAR ? 8u : 4u;
    LampSample lamp = sample_lamps(position, surface.normal, candidates, lamp_choice, seed);
    vec3 to_lamp = normalize(lamp.offset);
    vec3 tilted = material.normal * basis_around(surface.normal);
    lamp.light *= relief_shadow(material.relief_point, to_lamp)
        * normal_map_gain(tilted, slope_towards(to_lamp, surface.normal));
    Sunlight sun = sunlight_at(position, medium, footprint);
    vec3 lit = lobes.diffuse * sun.irradiance * saturate(dot(material.normal, sun.direction))
        * material.relief_sun / PI;
    if (material.kind != SURFACE_MATTE && !is_mirror(material) && surface.front) {
        lit += lobes.reflected
            * sun_highlight(
                   sun.irradiance, sun.direction, material.normal, view, material.roughness);
    }
    float behind = -dot(sun.direction, surface.normal);
    if (behind >= 0.0) {
        lit = lobes.diffuse * transmitted_share(material.foliage, material.albedo) * sun.irradiance
            * behind / PI;
    }
    Unshadowed light =
        Unshadowed(position, medium, lit, lobes.diffuse * lamp.light, lamp.offset, behind > 0.0);
    return trace_shadows(light, on_sun).passed;
}

// The water's in-scattering along a segment. Also applies its extinction to `throughput`.
vec3 scattered_light(
    Ray ray, float medium, float distance, bool with_shafts, vec2 u, inout vec3 throughput) {
    vec3 glow = vec3(0.0);
    if (with_shafts && is_submerged(medium)) {
        float span = min(distance, MAX_WATER_PATH);
        glow = throughput * in_scattering(ray, medium, span, scattered_sun(ray.direction))
            * (sunlit_share(ray, medium, span, vec2(0.0, 1.0), SHAFT_STEPS, u) - 1.0);
    }
    cross_water(ray, medium, distance, glow, throughput);
    return glow;
}

SampleId sample_id(PathCamera camera, ivec2 pixel, uint index) {
    return SampleId(hash(uvec3(pixel + camera.corner, camera.seed)), index);
}

Ray camera_sample(PathCamera camera, ivec2 pixel, SampleId id) {
    // In pixels of the whole picture, so that each tiling rounds alike.
    vec2 point = vec2(pixel + camera.corner) + sobol(id, PAIR_PIXEL);
    Ray ray = ray_through(frame.view, point / round(vec2(frame.size) / frame.window.zw));
    return through_lens(camera, ray, sobol(id, PAIR_LENS));
}

Layers trace_path(PathCamera camera, ivec2 pixel, uint index) {
    SampleId id = sample_id(camera, pixel, index);
    uint seed = hash(id.pixel_seed ^ hash(index));
    Ray view = camera_sample(camera, pixel, id);
    Ray ray = view;
    float medium = frame.eye_medium;
    LayerState state = start_layers();
    float first_hit = 0.0;
    vec3 throughput = vec3(1.0);
    float travelled = 0.0;
    // Until its first diffuse bounce a path sees textures, relief and the far view.
    bool is_view = true;
    bool sun_sampled = false;
    bool escaped = false;
    // A path that reaches the backdrop through glass alone ends black. The matte adds the backdrop.
    bool seeks_backdrop = frame.backdrop != BACKDROP_NONE;
    // The PDF of the last diffuse bounce, for MIS with its lamp sample. It is 0 after a reflection,
    // beyond which that sample cannot reach.
    float bounce_density = 0.0;

    for (uint bounces = 0u; bounces < MAX_BOUNCES; bounces++) {
        uint pairs = bounces * PAIRS_PER_BOUNCE;
        Hit hit = trace(ray, is_view ? view_reach(ray) : FAR, is_view ? MASK_VIEW : MASK_LIGHT);
        add_noisy(
            state,
            scattered_light(
                ray, medium, hit.distance, is_view && camera.has_shafts != 0u,
                sobol(id, pairs + PAIR_MEDIUM), throughput));
        if (hit.part == HIT_NOTHING) {
            escaped = true;
            break;
        }
        if (seeks_backdrop && catches_shadows(hit)) break;
        travelled += hit.distance;
        Surface surface = surface_at(ray, hit);
        if (!is_view && is_inside_block(surface, ray)) break;
        Material material =
            is_view ? material_at(surface, ray.direction, travelled) : mean_material(surface);
        if (leaves_quad(surface, material)) {
            NotchProbe probe = notch_probe(surface, material);
            if (passes_notch(probe, trace_view_or_notch(0.0, ray, 0.0, 0u, probe), ray)) continue;
        }
        if (is_bubble_exit(surface, material)) {
            ray = transmitted_ray(surface, material, ray.direction);
            continue;
        }
        if (first_hit == 0.0) first_hit = travelled;
        float found = bounce_density > 0.0
            ? emission_mis_weight(surface, ray.direction, travelled, bounce_density)
            : 1.0;
        add_noiseless(state, throughput * material.emission * found);

        Lobes lobes = lobes_of(material, ray.direction);
        vec3 chances = vec3(max3(lobes.diffuse), max3(lobes.reflected), max3(lobes.transmitted));
        float total = chances.x + chances.y + chances.z;
        record_guides(state, surface, material, lobes, throughput, travelled);

        // A highlight behind a diffuse bounce is a caustic of the sun, which the model leaves out
        // for smooth surfaces: shadow rays already carry the sun through glass and water.
        Lobes lit = Lobes(
            lobes.diffuse, is_view || material.roughness > 0.3 ? lobes.reflected : vec3(0.0),
            vec3(0.0));
        add_noiseless(
            state,
            throughput
                * sampled_light(
                    surface, medium, material, lit, -ray.direction,
                    is_view ? pixel_footprint(travelled) : FAR, sobol(id, pairs + PAIR_LAMP),
                    sobol(id, pairs + PAIR_SUN), seed));

        if (total <= 0.0) break;
        float choice = sobol(id, pairs + PAIR_LOBE).x * total;
        vec2 u = sobol(id, pairs + PAIR_DIRECTION);
        bool glances_off = chances.z > 0.0 && choice < chances.x + chances.y;
        seeks_backdrop = seeks_backdrop && shows_backdrop(material) && !glances_off;
        if (choice < chances.x || chances.y + chances.z == 0.0) {
            vec4 drawn = sample_bounce(surface.normal, u);
            throughput *= lobes.diffuse * material.relief_ao * drawn.w * total / chances.x;
            throughput *= normal_map_gain(
                vec3((material.normal * basis_around(surface.normal)).xy, 1.0),
                slope_of_bounce(drawn.xyz, surface.normal));
            ray = Ray(offset_origin(surface), drawn.xyz);
            bounce_density = max(dot(ray.direction, surface.normal), 1e-6) / PI;
            travelled = 0.0;
            is_view = false;
        } else if (choice < chances.x + chances.y || chances.z == 0.0) {
            vec4 lobe = sample_ggx(
                material.normal, -ray.direction,
                is_mirror(material) ? 0.0 : lobe_width(material.roughness), u);
            throughput *= lobes.reflected * lobe.w * total / chances.y;
            ray = Ray(
                offset_origin(surface),
                dot(lobe.xyz, surface.normal) < 0.0 ? reflect(lobe.xyz, surface.normal) : lobe.xyz);
            bounce_density = 0.0;
            sun_sampled = sun_sampled || !is_mirror(material);
            take_lobe(state, chances.y / total, is_view && material.kind == SURFACE_POLISHED);
        } else {
            throughput *= lobes.transmitted * total / chances.z;
            ray = transmitted_ray(surface, material, ray.direction);
            medium = medium_beyond(surface, medium);
            take_lobe(state, chances.z / total, false);
        }

        if (bounces >= BOUNCES_BEFORE_ROULETTE) {
            float survival = min(max3(throughput) / ROULETTE_THROUGHPUT, 0.97);
            bool survives = random(seed) < survival;
            apply_roulette(state, survives ? 1.0 / survival : 0.0);
            if (!survives) break;
            throughput /= survival;
        }
    }
    if (escaped) {
        vec3 beyond = is_view
            ? distant_light(ray, !seeks_backdrop, !sun_sampled, 16u, sobol(id, PAIR_CLOUDS).x)
            : sky_light(ray.direction);
        add_noiseless(state, throughput * beyond);
    }

    Layers layers = state.layers;
    layers.blur = circle_of_confusion(camera, view, layers.distance);
    if (!is_submerged(frame.eye_medium)) {
        vec3 haze = through_fog(vec3(0.0), view, first_hit);
        apply_fog(layers, through_fog(vec3(1.0), view, first_hit) - haze, haze);
    }
    if (has(FEATURE_AIR) && !seeks_backdrop) {
        float distance = first_hit > 0.0 ? BEFORE_SURFACE * first_hit : FAR;
        vec4 air = cross_air(view, distance, sobol(id, PAIR_MEDIUM), seed);
        apply_fog(layers, air.www, vec3(0.0));
        layers.radiance += air.rgb;
        layers.residual += air.rgb;
    }
    return layers;
}

// Removes NaNs and infinities like `sanitize`, but keeps very bright samples, to stay unbiased.
vec3 sanitize_sample(vec3 light) {
    return any(is_nan(light)) ? vec3(frame.nan_replacement) : clamp(light, 0.0, 1e15);
}
