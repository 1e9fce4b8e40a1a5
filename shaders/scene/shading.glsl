// The material at one point of a surface, with maps, relief and waves applied.

#include "common/noise.glsl"
#include "scene/mapping.glsl"
#include "scene/relief.glsl"
#include "scene/surface.glsl"
#include "water/water.glsl"
#include "water/waves.glsl"

struct Material {
    uint kind;
    uint foliage;
    vec3 albedo;
    vec3 emission;
    vec3 normal;
    float roughness;
    // The far side's index of refraction over the near side's.
    float ior;
    // The relief's self-shadowing of the sun, and its occlusion: 1 is unshadowed.
    float relief_sun;
    float relief_ao;
    // From the hit on the flat face to the hit on the relief.
    vec3 parallax_offset;
    ReliefPoint relief_point;
};

// With the means of its textures, which is enough after a diffuse bounce.
Material mean_material(Surface surface) {
    FaceMaterial face = face_materials(surface.paint.material);
    uint kind = has(FEATURE_SPECULAR) ? face.surface : SURFACE_MATTE;
    float ior = surface.front ? face.ior : 1.0 / face.ior;
    // From inside a crown, a face is a single layer of leaves.
    uint foliage = face.foliage == FOLIAGE_CROWN && !surface.front ? FOLIAGE_BLADE : face.foliage;
    return Material(
        kind, foliage, face.albedo * surface.water_tint, frame.lamp_strength * face.emission,
        surface.normal, face.roughness, ior, 1.0, 1.0, vec3(0.0), NO_RELIEF);
}

// Broad patches of warmer and cooler colour hide the tiling of the maps.
vec3 world_tint(vec3 position, float variation) {
    vec3 world = wrapped_world(position);
    vec2 patches = noise((world.xz + world.y * vec2(0.5, 0.25)) / 256.0).xy - 0.5;
    return 1.0 + variation * (patches.x * vec3(1.6, 0.7, -0.2) + 0.9 * patches.y);
}

// A texel that is smoother than this has a clear coat.
const float GLOSSY_ROUGHNESS = 0.45;

void apply_sprite(
    inout Material material, FaceMaterial face, SpriteImage image, vec2 place, float level) {
    Texel texel = sprite_texel(image, place, level);
    material.albedo = min(face.colour * texel.colour.rgb, 1.0);
    material.emission = frame.lamp_strength * face.glow * texel.colour.rgb * texel.glow;
    if (face.surface == SURFACE_GLASS) {
        // The finest level decides between frame and glass, as it does for shadow rays.
        vec4 exact = unpack_colour(packed_texel(image, place, 0u).x);
        if (exact.a >= FRAME_ALPHA) material.kind = SURFACE_MATTE;
        else material.albedo = face.colour * mix(vec3(1.0), exact.rgb, min(2.0 * exact.a, 1.0));
    } else if (has(FEATURE_SPECULAR) && image.has_finish) {
        material.roughness = max(texel.relief.w, 0.08);
        material.kind = material.roughness < GLOSSY_ROUGHNESS ? SURFACE_POLISHED : SURFACE_MATTE;
        if (texel.is_metal) material.kind = SURFACE_METAL;
    }
}

void apply_map(
    inout Material material, FaceMaterial face, Surface surface, vec2 place, float level) {
    vec3 colour =
        face.colour * textureLod(colour_maps, map_coordinate(place, face.layer), level).rgb;
    // Emission follows the texture, scaled so that its mean is what the lamps are sampled with.
    material.emission *= colour / max(face.albedo, 1e-3);
    if (face.tint_variation > 0.0 && !is_instance(surface)) {
        colour *= world_tint(surface.position, face.tint_variation);
    }
    material.albedo = clamp(colour, 0.0, 1.0);
}

// Of a surface with a map or a sprite.
void apply_texture(inout Material material, Surface surface, vec3 direction, float travelled) {
    FaceMaterial face = face_materials(surface.paint.material);
    bool is_sprite = has_sprite(surface.paint);
    Mapping mapping = is_sprite
        ? sprite_mapping(surface.form, surface.pose, surface.paint)
        : mapping_at(surface.form, surface.pose, surface.face, surface.position);
    mat3 axes = mat3(mapping.gradients[0], mapping.gradients[1], surface.normal);
    float footprint = pixel_footprint(travelled);
    if (is_instance(surface) || is_sprite || surface.is_facet) {
        axes = tangent_frame(mapping, surface.normal);
        footprint *= dot(axes[0], mapping.gradients[0]);
    }
    vec3 view = direction * axes;
    vec3 point = vec3(mapping.place, 0.0);
    // The footprint is stretched at grazing angles. The mip level takes a mean of both axes, and
    // TAA resolves the longer one.
    footprint *= 0.55 * inversesqrt(max(abs(view.z), 0.02));
    SpriteImage image = is_sprite ? current_image(face.sprite) : NO_RELIEF.relief.image;
    // Point-sampled sprites need a coarser level than filtered maps.
    float level = is_sprite ? sprite_level(image, 1.6 * footprint) : map_level(footprint);

    uint mode = relief_mode(face.relief);
    float fade = 1.0 - smoothstep(0.5, 1.0, travelled / frame.relief_distance);
    if (mode != RELIEF_FLAT && fade > 0.0 && surface.front) {
        float depth = max(face.relief_depth * frame.relief_depth * fade, 1e-5);
        Relief relief = Relief(mode, face.layer, image, level, depth);
        // Leaves have no depth: their holes are tested at the flat hit, so their maps must not
        // shift.
        if (face.relief_depth > 0.0) {
            vec3 entry = point;
            point = relief_hit(relief, point.xy, view);
            material.parallax_offset = axes * (point - entry);
            material.relief_point = ReliefPoint(relief, point, axes);
            material.relief_sun = relief_shadow(material.relief_point, frame.light_direction);
        }
        vec4 texel = relief_texel(relief, point.xy);
        material.normal = normalize(mix(axes[2], axes * relief_normal(texel), fade));
        material.relief_ao = relief_occlusion(relief, texel);
        if (!is_sprite) material.roughness *= mix(1.0, texel.w / face.mean_roughness, fade);
    }
    if (is_sprite) apply_sprite(material, face, image, point.xy, level);
    else apply_map(material, face, surface, point.xy, level);
}

// An approximation of the light that a bubble's rim reflects from above, which one ray would miss.
vec3 bubble_glow(Surface surface, vec3 direction) {
    float rim = square(1.0 + dot(surface.normal, direction)) * (1.0 + 0.7 * surface.normal.y);
    vec3 sun = sunlight_through_water(frame.sea_height - surface.position.y);
    return (0.05 + 0.6 * rim) * (daylight.ambient + daylight.irradiance * sun / PI);
}

Material water_material(Surface surface, vec3 direction, float travelled) {
    float footprint = wave_footprint(travelled, direction);
    vec3 normal = wave_normal(surface.position, footprint) * surface.normal.y;
    if (surface.normal.y == 0.0) {
        footprint = pixel_footprint(travelled);
        normal = falling_normal(surface.position, surface.normal, footprint);
    }
    float ior = surface.front ? WATER_IOR : 1.0 / WATER_IOR;
    Material water = Material(
        SURFACE_WATER, FOLIAGE_NONE, surface.water_tint, vec3(0.0), normal,
        wave_roughness(footprint), ior, 1.0, 1.0, vec3(0.0), NO_RELIEF);
    // Water that shows its side to the air is falling. It is cloudy with air, and streaked with
    // foam.
    if (surface.normal.y == 0.0 && surface.front && surface.is_open_water) {
        float foam = falling_foam(surface.position, surface.normal);
        water.albedo = FALLING_WATER_TINT;
        if (foam > 0.0) {
            water.kind = SURFACE_MATTE;
            water.albedo = mix(THIN_FOAM, THICK_FOAM, foam);
            water.normal = surface.normal;
        }
    }
    return water;
}

// A stage's light is brightest around its model. Darkening the floor elsewhere looks the same.
float light_pool(vec3 position) {
    vec2 offset = (position.xz - frame.light_pool.xy) * frame.light_pool.z;
    return mix(0.3, 1.0, 1.0 / (1.0 + dot(offset, offset)));
}

// Bends a shading normal that would reflect the view into the geometric surface.
void keep_reflection_outside(inout Material material, Surface surface, vec3 direction) {
    vec3 reflected = reflect(direction, material.normal);
    float shortfall = -0.2 * dot(direction, surface.normal) - dot(reflected, surface.normal);
    if (dot(direction, surface.normal) < 0.0 && shortfall > 0.0) {
        material.normal = normalize(normalize(reflected + shortfall * surface.normal) - direction);
    }
}

// With textures, relief and waves, for a ray along `direction` that has come `travelled` blocks.
Material material_at(Surface surface, vec3 direction, float travelled) {
    Material material = mean_material(surface);
    if (material.kind == SURFACE_WATER) {
        material = water_material(surface, direction, travelled);
    } else if (material.kind == SURFACE_BUBBLE) {
        if (surface.front) material.emission += bubble_glow(surface, direction);
    } else if (face_materials(surface.paint.material).layer >= 0 || has_sprite(surface.paint)) {
        apply_texture(material, surface, direction, travelled);
    }
    if (surface.block == BLOCK_GROUND) material.albedo *= light_pool(surface.position);
    if (material.kind != SURFACE_MATTE) keep_reflection_outside(material, surface, direction);
    return material;
}
