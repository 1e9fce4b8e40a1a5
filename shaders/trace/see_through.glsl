// The alpha test and the transmittance of leaves, cut-outs and glass. Any-hit shaders and ray
// queries share it.

#include "light/bsdf.glsl"
#include "scene/mapping.glsl"
#include "scene/sprite.glsl"

// A candidate hit on a part that is not opaque.
struct Crossing {
    vec3 position;
    uint form;
    uint pose;
    uint face;
    SurfacePaint paint;
    bool is_facet;
    bool is_one_sided;
};

Crossing crossing_at(Ray ray, Hit hit, uvec2 bits) {
    Quad quad = unpack_quad(bits);
    Part part = parts(hit.part);
    vec3 position = ray.origin + hit.distance * ray.direction;
    return Crossing(
        position, part.form, part.pose, quad.face,
        paint_at(hit.part, bits, part.first_block + quad.block, position), is_facet(bits),
        has_flag(bits, QUAD_ONE_SIDED));
}

float alpha_at(Crossing at) {
    return sprite_alpha(face_materials(at.paint.material).sprite, sprite_place(at.paint));
}

// The holes in leaves shrink with distance, so that far chunks can be traced as opaque.
bool is_hole(Crossing at) {
    float away = distance(at.position, frame.view.eye) / frame.cutout_distance;
    float openness = 1.0 - smoothstep(0.6, 1.0, away);
    if (has_sprite(at.paint)) return (at.is_facet || away < 0.9) && alpha_at(at) < HOLE_ALPHA;
    int layer = face_materials(at.paint.material).layer;
    if (openness <= 0.0 || layer < 0) return false;
    vec2 place = mapping_at(at.form, at.pose, at.face, at.position).place;
    return textureLod(colour_maps, map_coordinate(place, layer), 1.0).a < 0.5 * openness;
}

// The outward normal in the world, of any length.
vec3 outward_at(Crossing at) {
    vec3 normal = at.is_facet ? facets(at.paint.facet).normal : face_normal(at.face);
    if (at.form == FORM_CHUNK) return normal;
    if (is_sphere(at.form)) normal = in_mesh(at.pose, at.position);
    return transposed(poses(at.pose).to_mesh) * normal;
}

bool passes_back(Crossing at, vec3 direction) {
    return at.is_one_sided && dot(outward_at(at), direction) > 0.0;
}

bool stops_view(Ray ray, Hit hit, uvec2 bits) {
    Crossing at = crossing_at(ray, hit, bits);
    if (passes_back(at, ray.direction)) return false;
    return face_materials(at.paint.material).surface >= SURFACE_GLASS || !is_hole(at);
}
bool stops_view(Ray ray, Hit hit) { return stops_view(ray, hit, quad_bits(hit)); }

// Shadow rays go straight through glass, which dims and tints them at each face.
vec3 shadow_transmittance(Ray ray, Hit hit) {
    Crossing at = crossing_at(ray, hit, quad_bits(hit));
    uint kind = face_materials(at.paint.material).surface;
    // The light goes against the ray.
    if (kind == SURFACE_BUBBLE || passes_back(at, -ray.direction)) return vec3(1.0);
    if (kind != SURFACE_GLASS) return vec3(is_hole(at));
    if (has_sprite(at.paint) && alpha_at(at) >= FRAME_ALPHA) return vec3(0.0);
    vec3 normal = normalize(outward_at(at));
    float reflected = fresnel(
        min(abs(dot(ray.direction, normal)), 1.0), face_materials(at.paint.material).ior);
    return glass_tint(face_materials(at.paint.material).albedo) * (1.0 - reflected);
}

// Below this, a shadow ray is as good as blocked.
const float OPAQUE_ENOUGH = 1e-3;

// The payload of a shadow ray.
struct Shadow {
    vec3 passed;
    // The speed of the fastest instance in its way.
    float blocker_speed;
    // The distance to the occluder, or 0.
    float blocker_distance;
};

const Shadow UNSHADOWED = Shadow(vec3(1.0), 0.0, 0.0);

void occlude(inout Shadow shadow, Hit hit) {
    shadow = Shadow(vec3(0.0), max(shadow.blocker_speed, speed_of(hit.part)), hit.distance);
}

void attenuate(inout Shadow shadow, Ray ray, Hit hit) {
    shadow.passed *= shadow_transmittance(ray, hit);
    shadow.blocker_speed = max(shadow.blocker_speed, speed_of(hit.part));
    if (max3(shadow.passed) <= OPAQUE_ENOUGH) occlude(shadow, hit);
}
