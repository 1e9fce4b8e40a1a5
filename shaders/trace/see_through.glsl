// What happens when a ray meets leaves or glass. Any-hit shaders and ray queries share it.

#include "scene/geometry.glsl"
#include "scene/material.glsl"
#include "light/bsdf.glsl"

// Holes close with distance, so that far chunks can skip this test altogether.
bool is_hole(Quad quad, uint material, vec3 position) {
    float openness =
        1.0 - smoothstep(0.6, 1.0, distance(position, frame.view.eye) / frame.cutout_distance);
    int layer = materials.all[material].layer;
    if (!HAS_TEXTURES || openness <= 0.0 || layer < 0) return false;
    vec2 place = (position * face_axes(quad.face)).xy;
    return textureLod(colour_maps, map_coordinate(place, layer), 1.0).a < 0.5 * openness;
}

uint quad_material(Quad quad) { return material_index(FIRST_SCENE_BLOCK + quad.block, quad.face); }

bool stops_view(Ray ray, Hit hit) {
    Quad quad = hit_quad(hit);
    uint material = quad_material(quad);
    if (materials.all[material].surface >= SURFACE_GLASS) return true;
    return !is_hole(quad, material, ray.origin + hit.distance * ray.direction);
}

// Shadow rays go straight through glass, which dims and tints them at each face.
vec3 shadow_transmittance(Ray ray, Hit hit) {
    Quad quad = hit_quad(hit);
    uint material = quad_material(quad);
    uint kind = materials.all[material].surface;
    if (kind == SURFACE_BUBBLE) return vec3(1.0);
    if (kind != SURFACE_GLASS) {
        return vec3(is_hole(quad, material, ray.origin + hit.distance * ray.direction));
    }
    float cosine = abs(dot(ray.direction, face_normal(quad.face)));
    return glass_tint(materials.all[material].albedo)
        * (1.0 - fresnel(cosine, materials.all[material].ior));
}

// Below this, a shadow ray is as good as blocked.
const float OPAQUE_ENOUGH = 1e-3;
