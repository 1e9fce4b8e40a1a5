// Where the light that meets a surface goes. Real-time passes and the reference share this split.

#include "light/bsdf.glsl"
#include "scene/look.glsl"

// The three shares never add up to more than 1, so no material gains energy.
struct Split {
    vec3 diffuse;
    vec3 reflected;
    vec3 transmitted;
};

Split split_light(Look look, vec3 direction) {
    vec3 none = vec3(0.0);
    if (look.kind == SURFACE_MATTE) return Split(look.albedo, none, none);
    float cosine = saturate(-dot(direction, look.normal));
    if (look.kind == SURFACE_METAL) {
        return Split(none, metal_reflectance(look.albedo, cosine), none);
    }
    float reflected = fresnel(cosine, look.ior);
    if (look.kind == SURFACE_POLISHED) {
        return Split(look.albedo * (1.0 - reflected), vec3(reflected), none);
    }
    return Split(none, vec3(reflected), glass_tint(look.albedo) * (1.0 - reflected));
}

// The view out of a bubble is taken as unbent, and its far wall as clear.
bool is_unseen(Surface surface, Look look) {
    return HAS_MOVERS && look.kind == SURFACE_BUBBLE && !surface.front;
}

// Snell's law.
Ray transmitted_ray(Surface surface, Look look, vec3 direction) {
    vec3 bent = refract(direction, look.normal, 1.0 / look.ior);
    bool crosses = look.kind != SURFACE_BUBBLE && dot(bent, surface.normal) < 0.0;
    return Ray(lift(surface.position, -surface.normal), crosses ? normalize(bent) : direction);
}

float lobe_width(float roughness) { return roughness * roughness; }

bool is_mirror(Look look) {
    return look.kind == SURFACE_METAL && look.roughness < MIRROR_ROUGHNESS;
}

// A light's own size widens its highlight. A lobe of no width would have an infinite peak.
float highlight_width(float roughness) { return max(lobe_width(roughness), 0.015); }

// The peak is capped: a glint is far smaller than a pixel, and would flash as the pixel's sample
// moves.
vec3 sun_highlight(vec3 irradiance, vec3 to_sun, vec3 normal, vec3 view, float roughness) {
    return min(irradiance * ggx(normal, view, to_sun, highlight_width(roughness)), 200.0);
}
