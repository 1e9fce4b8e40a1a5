// Follows a primary ray, and writes its pixel of the G-buffer. The path continues through glass,
// water and mirrors to the first diffuse surface, so the rest of the frame lights that one like any
// other (primary surface replacement).

#include "common/camera.glsl"
#include "common/tiles_write.glsl"
#include "gbuffer/texels.glsl"
#include "light/lamps.glsl"
#include "light/scatter.glsl"
#include "light/sun.glsl"

layout(binding = 50, r32f) uniform writeonly image2D depths;
layout(binding = 51, rg32ui) uniform writeonly uimage2D guides;
layout(binding = 52, rg32ui) uniform writeonly uimage2D shadings;
layout(binding = 53, r32ui) uniform writeonly uimage2D emissions;
layout(binding = 54, rgba32ui) uniform writeonly uimage2D points;
layout(binding = 55, rg32ui) uniform writeonly uimage2D glosses;
layout(binding = 56, r32ui) uniform writeonly uimage2D gloss_weights;
// The block and the chunk or instance, if the frame has asked for them.
layout(binding = 57, rg32ui) uniform writeonly uimage2D ids;

// A path whose throughput falls below this ends.
const float MIN_THROUGHPUT = 0.002;

const uint NO_MIRROR = 4294967295u;

// Much of it is packed, since whatever is live across a trace call costs registers in a ray-tracing
// pipeline.
struct ViewPath {
    ivec2 pixel;
    // The next segment to trace.
    Ray ray;
    float medium;
    // To the first hit; 0 until there is one.
    float depth;
    // The distance at which the path's end seems to be. Refraction scales segments by
    // `compression`.
    float apparent_depth;
    float compression;
    // The distance and the displacement of the instance that the motion vector follows; 0 if none.
    float motion_depth;
    uvec2 instance_motion;
    // The packed normal of the last flat mirror, which reflects that displacement; or `NO_MIRROR`.
    uint mirror;
    // Light that needs no further ray: emission, and the water's in-scattering.
    vec3 emission;
    Guide guide;
    Shading shading;
    Point point;
    uvec2 gloss;
    uint gloss_weight;
    uvec2 ids;
};

// Resets the fields that only the path's end sets, so that they are not live across a trace call.
void reset_end(inout ViewPath path) {
    path.guide = Guide(vec2(0.0), NO_SURFACE, 0u, path.guide.flags);
    path.shading = Shading(path.shading.albedo, vec3(0.0, 1.0, 0.0), 1.0, 1.0, 1.0);
    path.point = Point(vec3(0.0), vec3(0.0), AIR);
    path.ids.x = 0u;
}

ViewPath start_view(ivec2 pixel, uint flags) {
    ViewPath path;
    path.pixel = pixel;
    path.ray = primary_ray(pixel);
    path.medium = frame.eye_medium;
    path.depth = path.apparent_depth = path.motion_depth = 0.0;
    path.compression = 1.0;
    path.emission = vec3(0.0);
    path.mirror = NO_MIRROR;
    path.guide.flags = flags | (is_submerged(path.medium) ? GUIDE_RIPPLES : 0u);
    path.shading.albedo = vec3(1.0);
    path.instance_motion = path.gloss = path.ids = uvec2(0u);
    path.gloss_weight = 0u;
    reset_end(path);
    return path;
}

void cross_medium(inout ViewPath path, float distance) {
    cross_water(path.ray, path.medium, distance, path.emission, path.shading.albedo);
}

void end_in_miss(inout ViewPath path) {
    path.point = Point(path.ray.origin, path.ray.direction, path.medium);
    if (path.depth > 0.0) path.guide.flags |= GUIDE_POINT;
    if (!has(path.guide, GUIDE_GLOSSY)) path.apparent_depth = FAR;
}

// The motion vector follows the first instance that moves, is curved or ends the path. What shows
// in a curved or moving mirror or lens stays close to it on the screen.
void follow_instance(inout ViewPath path, Surface surface, bool is_end) {
    bool moves = poses(surface.pose).speed > 0.0;
    path.guide.flags |= GUIDE_POINT | (moves ? GUIDE_MOVING : 0u);
    if (path.motion_depth > 0.0 || !is_end && !moves && !is_sphere(surface.form)) return;
    path.motion_depth = path.apparent_depth;
    vec3 instance_motion =
        transform(poses(surface.pose).to_previous, surface.position) - surface.position;
    vec3 mirror = path.mirror == NO_MIRROR ? vec3(0.0) : unpack_direction(path.mirror, 15);
    vec3 seen = moves ? reflect(instance_motion, mirror) : vec3(0.0);
    path.instance_motion = uvec2(packHalf2x16(seen.xy), packHalf2x16(seen.zz));
}

// The relief's self-shadowing of one lamp, sampled by its light. TAA averages over all lamps.
float relief_lamp_shadow(ivec2 pixel, Point point, ReliefPoint relief_point) {
    uint seed = hash(uvec3(pixel, frame.index));
    vec2 u = vec2(dither(pixel), random(seed));
    LampSample lamp = sample_lamps(point.position, point.normal, 4u, u, seed);
    return relief_shadow(relief_point, normalize(lamp.offset));
}

void end_on_surface(inout ViewPath path, Surface surface, Material material) {
    path.shading.normal = material.normal;
    path.shading.relief_sun = material.relief_sun;
    path.shading.relief_ao = material.relief_ao;
    path.point = Point(offset_origin(surface), surface.normal, path.medium);
    path.guide.flags |= material.foliage << GUIDE_FOLIAGE_SHIFT;
    if (!is_axis_aligned(surface)) path.guide.flags |= GUIDE_POINT;
    if (has_lamps() && has_self_shadows(material.relief_point)) {
        path.shading.relief_lamp =
            relief_lamp_shadow(path.pixel, path.point, material.relief_point);
    }
    path.guide.surface = has(path.guide, GUIDE_MIRRORED) ? mirrored_id(surface.id) : surface.id;
    path.guide.coarseness = coarseness(pixel_footprint(path.apparent_depth) * density_of(surface));
    path.ids.x = surface.block;
}

// A pixel has one specular layer, so the glass in front competes with this surface. A much stronger
// one always wins; between similar ones the choice is dithered over pixels and frames.
void add_gloss_behind(inout ViewPath path, Surface surface, Material material, vec3 weight) {
    vec3 front_weight = unpack_fractions(path.gloss_weight);
    float chance =
        smoothstep(0.2, 0.8, luminance(weight) / max(luminance(front_weight + weight), 1e-6));
    vec2 shares = clamp(vec2(2.0 - 2.0 * chance, 2.0 * chance), 0.0, 1.0);
    path.gloss_weight = pack_fractions(shares.x * front_weight + shares.y * weight);
    if (dither(path.pixel) >= chance) return;
    uint first = has(path.guide, GUIDE_GLOSSY) ? unpack_gloss(path.gloss).surface : surface.id;
    path.gloss = pack_gloss(Gloss(path.ray.direction, material.roughness, first, surface.normal));
    path.guide.flags |= GUIDE_GLOSSY | GUIDE_GLOSS_BEHIND;
}

// Processes the surface at the end of the latest segment. Returns whether the path continues.
bool process_surface(inout ViewPath path, Surface surface, Material material, bool may_go_on) {
    bool first = path.depth == 0.0;
    if (first) path.depth = max(path.apparent_depth, 1e-6);
    path.emission += path.shading.albedo * material.emission;
    Lobes lobes = lobes_of(material, path.ray.direction);
    bool passes = max3(lobes.transmitted) > 0.0;
    bool mirrors = is_mirror(material) || material.kind >= SURFACE_GLASS && !passes;
    if (first && material.kind != SURFACE_MATTE && !mirrors) {
        path.gloss =
            pack_gloss(Gloss(material.normal, material.roughness, surface.id, surface.normal));
        path.gloss_weight = pack_fractions(path.shading.albedo * lobes.reflected);
        path.guide.flags |= GUIDE_GLOSSY;
    }
    path.ids.y = surface.owner;
    if (surface.block == BLOCK_WATER) path.guide.flags |= GUIDE_RIPPLES;

    bool goes_on = may_go_on && (passes || mirrors) && max3(path.shading.albedo) > MIN_THROUGHPUT;
    if (is_instance(surface)) follow_instance(path, surface, !goes_on);
    if (goes_on) {
        bool is_lens = is_instance(surface) && material.kind != SURFACE_BUBBLE;
        path.guide.flags |= GUIDE_POINT | (mirrors || is_lens ? GUIDE_MIRRORED : 0u);
        path.shading.albedo *= passes ? lobes.transmitted : lobes.reflected;
        // At a grazing view of water the reflection dominates, so the apparent depth stays at the
        // surface.
        if (passes && material.kind != SURFACE_BUBBLE && surface.form != FORM_PANEL) {
            path.compression *= max3(lobes.transmitted) / material.ior;
        }
        if (passes) path.medium = medium_beyond(surface, path.medium);
        if (!passes) path.mirror = pack_direction(surface.normal, 15);
        path.ray = passes
            ? transmitted_ray(surface, material, path.ray.direction)
            : Ray(offset_origin(surface), reflect(path.ray.direction, material.normal));
        return true;
    }
    // A path that runs out of depth on glass or a mirror shades it as diffuse, which approximates
    // the light behind it by the light around it.
    bool is_unfinished = passes || mirrors;
    if (!first && !is_unfinished && material.kind != SURFACE_MATTE) {
        add_gloss_behind(path, surface, material, path.shading.albedo * lobes.reflected);
    }
    path.shading.albedo *= is_unfinished
        ? lobes.transmitted + (first && passes ? vec3(0.0) : lobes.reflected)
        : lobes.diffuse;
    if (is_unfinished && material.kind != SURFACE_METAL) material.relief_sun = 0.0;
    end_on_surface(path, surface, material);
    return false;
}

uint tile_kinds(ViewPath path) {
    bool is_glossy = has(path.guide, GUIDE_GLOSSY);
    bool lit = path.guide.surface != NO_SURFACE;
    return (lit ? TILE_SURFACE : TILE_MISS) | (is_glossy ? TILE_GLOSS : 0u)
        | (is_glossy && is_rough(path.guide, unpack_gloss(path.gloss)) ? TILE_ROUGH : 0u)
        | (has(path.guide, GUIDE_POINT) ? TILE_POINTS : 0u)
        | (is_open_sky(path.guide) ? 0u : TILE_SHADED);
}

void store_view(ViewPath path) {
    ivec2 pixel = path.pixel;
    Ray primary = primary_ray(pixel);
    float motion_depth = path.motion_depth > 0.0 ? path.motion_depth : path.apparent_depth;
    vec3 seen = primary.origin + motion_depth * primary.direction;
    vec3 instance_motion =
        vec3(unpackHalf2x16(path.instance_motion.x), unpackHalf2x16(path.instance_motion.y).x);
    path.guide.motion = screen_motion(seen, seen + instance_motion);
    bool faces_sun = dot(path.point.normal, sun_direction_in(path.point.medium)) > 0.0;
    if (faces_sun || foliage_of(path.guide) != FOLIAGE_NONE) path.guide.flags |= GUIDE_FACES_SUN;
    imageStore(guides, pixel, pack_guide(path.guide));
    if (!is_open_sky(path.guide)) {
        imageStore(depths, pixel, vec4(path.depth));
        imageStore(shadings, pixel, pack_shading(path.shading).xyxy);
        imageStore(emissions, pixel, uvec4(pack_radiance(sanitize(path.emission), dither(pixel))));
    }
    if (has(path.guide, GUIDE_POINT)) imageStore(points, pixel, pack_point(path.point));
    if (has(path.guide, GUIDE_GLOSSY)) {
        imageStore(glosses, pixel, path.gloss.xyxy);
        imageStore(gloss_weights, pixel, uvec4(path.gloss_weight));
    }
    if (has(FEATURE_IDS)) imageStore(ids, pixel, path.ids.xyxy);
    mark_tile(pixel, tile_kinds(path));
}
