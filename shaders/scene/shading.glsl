// The material at one point of a surface, with maps, relief and waves applied.

#include "common/noise.glsl"
#include "scene/mapping.glsl"
#include "scene/relief.glsl"
#include "scene/surface.glsl"
#include "water/water.glsl"
#include "water/waves.glsl"

struct Material {
    uint kind;
    vec3 albedo;
    vec3 emission;
    vec3 normal;
    float roughness;
    // The far side's index of refraction over the near side's.
    float ior;
    // The shares of sunlight, and of light from all around, that the relief lets in.
    float sunlit;
    float open;
    // From the surface's position to where the view meets the relief.
    vec3 carved;
};

// Without any detail, which is all that light after a diffuse bounce can tell.
Material mean_material(Surface surface) {
    FaceMaterial face = face_materials.all[surface.material];
    uint kind = HAS_SPECULAR ? face.surface : SURFACE_MATTE;
    float ior = surface.front ? face.ior : 1.0 / face.ior;
    return Material(
        kind, face.albedo, face.emission, surface.normal, face.roughness, ior, 1.0, 1.0, vec3(0.0));
}

// Broad patches of warmer and cooler colour hide that the maps repeat.
vec3 world_tint(vec3 position, float variation) {
    vec3 world = wrapped_world(position);
    vec2 patches = noise((world.xz + world.y * vec2(0.5, 0.25)) / 256.0).xy - 0.5;
    return 1.0 + variation * (patches.x * vec3(1.6, 0.7, -0.2) + 0.9 * patches.y);
}

void apply_maps(inout Material material, Surface surface, vec3 direction, float travelled) {
    FaceMaterial face = face_materials.all[surface.material];
    Mapping mapping = mapping_at(surface.form, surface.pose, surface.face, surface.position);
    mat3 axes = mat3(mapping.gradients[0], mapping.gradients[1], surface.normal);
    float footprint = pixel_footprint(travelled);
    if (is_instance(surface)) {
        axes = tangent_frame(mapping, surface.normal);
        footprint *= dot(axes[0], mapping.gradients[0]);
    }
    vec3 view = direction * axes;
    vec3 point = vec3(mapping.place, 0.0);
    // A footprint is stretched along the view. Anti-aliasing resolves its longer side.
    float level = map_level(footprint * 0.55 * inversesqrt(max(abs(view.z), 0.02)));

    float fade = 1.0 - smoothstep(0.5, 1.0, travelled / frame.relief_distance);
    if (RELIEF != RELIEF_FLAT && fade > 0.0 && surface.front) {
        Relief relief =
            Relief(face.layer, level, max(face.relief_depth * frame.relief_depth * fade, 1e-5));
        // Holes in leaves are cut where the ray hit the face, so their maps must not shift.
        if (face.relief_depth > 0.0) {
            vec3 entry = point;
            point = relief_hit(relief, point.xy, view);
            material.carved = axes * (point - entry);
            material.sunlit = relief_sunlight(relief, point, frame.light_direction * axes);
        }
        vec4 texel = relief_texel(relief, point.xy);
        material.normal = normalize(mix(axes[2], axes * relief_normal(texel), fade));
        material.open = relief_openness(relief, texel);
        material.roughness *= mix(1.0, texel.w / face.mean_roughness, fade);
    }
    vec3 colour =
        face.colour * textureLod(colour_maps, map_coordinate(point.xy, face.layer), level).rgb;
    // A glowing block shows its pattern, and keeps the mean that it lights the scene with.
    material.emission *= colour / max(face.albedo, 1e-3);
    if (face.tint_variation > 0.0 && !is_instance(surface)) {
        colour *= world_tint(surface.position, face.tint_variation);
    }
    material.albedo = clamp(colour, 0.0, 1.0);
}

// The rim of a bubble gathers light from above, more of it than one reflected ray would find.
vec3 bubble_glow(Surface surface, vec3 direction) {
    float rim = square(1.0 + dot(surface.normal, direction)) * (1.0 + 0.7 * surface.normal.y);
    vec3 sun = HAS_WATER ? sunlight_through_water(surface.position) : vec3(0.5);
    return (0.05 + 0.6 * rim) * (daylight.ambient + daylight.irradiance * sun / PI);
}

Material water_material(Surface surface, vec3 direction, float travelled) {
    float footprint = wave_footprint(travelled, direction);
    vec3 normal = wave_normal(surface.position, footprint) * surface.normal.y;
    float ior = surface.front ? WATER_IOR : 1.0 / WATER_IOR;
    return Material(
        SURFACE_WATER, vec3(1.0), vec3(0.0), normal, wave_roughness(footprint), ior, 1.0, 1.0,
        vec3(0.0));
}

// A normal that leans away from the view would reflect into the surface.
void keep_reflection_outside(inout Material material, Surface surface, vec3 direction) {
    vec3 reflected = reflect(direction, material.normal);
    float shortfall = -0.2 * dot(direction, surface.normal) - dot(reflected, surface.normal);
    if (dot(direction, surface.normal) < 0.0 && shortfall > 0.0) {
        material.normal = normalize(normalize(reflected + shortfall * surface.normal) - direction);
    }
}

// With all detail, for a view along `direction` that has come `travelled` blocks.
Material material_at(Surface surface, vec3 direction, float travelled) {
    Material material = mean_material(surface);
    if (HAS_WATER && material.kind == SURFACE_WATER) {
        material = water_material(surface, direction, travelled);
    } else if (HAS_INSTANCES && material.kind == SURFACE_BUBBLE) {
        if (surface.front) material.emission += bubble_glow(surface, direction);
    } else if (HAS_TEXTURES && face_materials.all[surface.material].layer >= 0) {
        apply_maps(material, surface, direction, travelled);
    }
    if (material.kind != SURFACE_MATTE) keep_reflection_outside(material, surface, direction);
    return material;
}
