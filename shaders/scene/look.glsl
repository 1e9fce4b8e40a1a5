// How a surface looks at one point: its material with maps, relief and waves applied.

#include "common/noise.glsl"
#include "scene/relief.glsl"
#include "scene/surface.glsl"
#include "water/water.glsl"
#include "water/waves.glsl"

struct Look {
    uint kind;
    vec3 albedo;
    vec3 emission;
    vec3 normal;
    float roughness;
    // The far side's index of refraction over the near side's.
    float ior;
    float sunlit;
    // From the surface's position to where the view meets the relief.
    vec3 carved;
};

// The mean look, which is all that light after a diffuse bounce can tell.
Look plain_look(Surface surface) {
    Material material = materials.all[surface.material];
    uint kind = HAS_SPECULAR ? material.surface : SURFACE_MATTE;
    float ior = surface.front ? material.ior : 1.0 / material.ior;
    return Look(
        kind, material.albedo, material.emission, surface.normal, material.roughness, ior, 1.0,
        vec3(0.0));
}

// Broad patches of warmer and cooler colour hide that the maps repeat.
vec3 world_tint(vec3 position, float variation) {
    vec3 world = wrapped_world(position);
    vec2 patches = noise((world.xz + world.y * vec2(0.5, 0.25)) / 256.0).xy - 0.5;
    return 1.0 + variation * (patches.x * vec3(1.6, 0.7, -0.2) + 0.9 * patches.y);
}

void apply_maps(inout Look look, Surface surface, vec3 direction, float travelled) {
    Material material = materials.all[surface.material];
    mat3 axes = face_axes(plane_face(surface.plane));
    vec3 view = direction * axes;
    vec3 point = vec3((surface.position * axes).xy, 0.0);
    // A footprint is stretched along the view. Anti-aliasing resolves its longer side.
    float level = map_level(pixel_footprint(travelled) * 0.7 * inversesqrt(max(abs(view.z), 0.02)));

    float fade = 1.0 - smoothstep(0.5, 1.0, travelled / frame.relief_distance);
    if (RELIEF != RELIEF_FLAT && fade > 0.0 && surface.front) {
        Relief relief = Relief(
            material.layer, level, max(material.relief_depth * frame.relief_depth * fade, 1e-5));
        // Holes in leaves are cut where the ray hit the face, so their maps must not shift.
        if (material.relief_depth > 0.0) {
            vec3 entry = point;
            point = relief_hit(relief, point.xy, view);
            look.carved = axes * (point - entry);
            look.sunlit = relief_sunlight(relief, point, frame.light_direction * axes);
        }
        vec4 texel = relief_texel(relief, point.xy);
        look.normal = normalize(mix(axes[2], axes * relief_normal(texel), fade));
        look.roughness *= mix(1.0, texel.w / material.mean_roughness, fade);
    }
    vec3 colour = material.colour
        * textureLod(colour_maps, map_coordinate(point.xy, material.layer), level).rgb;
    // A glowing block shows its pattern, and keeps the mean that it lights the scene with.
    look.emission *= colour / max(material.albedo, 1e-3);
    if (material.tint_variation > 0.0) {
        colour *= world_tint(surface.position, material.tint_variation);
    }
    look.albedo = clamp(colour, 0.0, 1.0);
}

// The centre of a bubble in its mesh.
const vec3 BUBBLE_CENTRE = vec3(4.0);

// The full look, for a view along `direction` that has come `travelled` blocks.
Look detailed_look(Surface surface, vec3 direction, float travelled) {
    Look look = plain_look(surface);
    if (HAS_WATER && look.kind == SURFACE_WATER) {
        float footprint = wave_footprint(travelled, direction);
        look.normal = wave_normal(surface.position, footprint) * surface.normal.y;
        look.roughness = wave_roughness(footprint);
    } else if (look.kind == SURFACE_BUBBLE && surface.mover != NOT_MOVING) {
        vec3 outward =
            transform(movers.all[surface.mover].to_mesh, surface.position) - BUBBLE_CENTRE;
        look.normal = normalize(outward - direction * max(dot(outward, direction) + 0.1, 0.0));
        // The rim gathers light from above, more of it than one reflected ray would find.
        float rim = square(1.0 + dot(look.normal, direction)) * (1.0 + 0.7 * look.normal.y);
        if (surface.front) {
            look.emission = (0.05 + 0.6 * rim)
                * (daylight.ambient
                   + daylight.irradiance * sunlight_through_water(surface.position) / PI);
        }
    } else if (
        HAS_TEXTURES && materials.all[surface.material].layer >= 0 && surface.mover == NOT_MOVING) {
        apply_maps(look, surface, direction, travelled);
    }
    // A normal that leans away from the view would reflect into the surface.
    if (look.kind != SURFACE_MATTE && look.kind != SURFACE_BUBBLE
        && dot(direction, surface.normal) < 0.0) {
        float rise = dot(reflect(direction, look.normal), surface.normal);
        float least = 0.2 * abs(dot(direction, surface.normal));
        if (rise < least) {
            look.normal = normalize(
                normalize(reflect(direction, look.normal) + (least - rise) * surface.normal)
                - direction);
        }
    }
    return look;
}
