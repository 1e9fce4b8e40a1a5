// Splits a material into diffuse, reflected and transmitted lobes, for real time and the reference.

#include "light/bsdf.glsl"
#include "scene/shading.glsl"

// The three shares never add up to more than 1, so no material gains energy.
struct Lobes {
    vec3 diffuse;
    vec3 reflected;
    vec3 transmitted;
};

Lobes lobes_of(Material material, vec3 direction) {
    vec3 none = vec3(0.0);
    if (material.kind == SURFACE_MATTE) return Lobes(material.albedo, none, none);
    float cosine = saturate(-dot(direction, material.normal));
    if (material.kind == SURFACE_METAL) {
        return Lobes(none, metal_reflectance(material.albedo, cosine), none);
    }
    float reflected = fresnel(cosine, material.ior);
    if (material.kind == SURFACE_POLISHED) {
        return Lobes(material.albedo * (1.0 - reflected), vec3(reflected), none);
    }
    return Lobes(none, vec3(reflected), glass_tint(material.albedo) * (1.0 - reflected));
}

// The far wall of a bubble neither reflects nor refracts.
bool is_bubble_exit(Surface surface, Material material) {
    return material.kind == SURFACE_BUBBLE && !surface.front;
}

// Snell's law.
Ray transmitted_ray(Surface surface, Material material, vec3 direction) {
    vec3 bent = refract(direction, material.normal, 1.0 / material.ior);
    // A panel is thin, so the refractions at its two sides cancel.
    bool crosses = material.kind != SURFACE_BUBBLE && surface.form != FORM_PANEL
        && dot(bent, surface.normal) < 0.0;
    return Ray(origin_beyond(surface), crosses ? normalize(bent) : direction);
}

float lobe_width(float roughness) { return roughness * roughness; }

bool is_mirror(Material material) {
    return material.kind == SURFACE_METAL && material.roughness < MIRROR_ROUGHNESS;
}

// A floor on GGX's alpha, which stands for the light's size and keeps the peak finite.
float highlight_width(float roughness) { return max(lobe_width(roughness), 0.015); }

// The peak is clamped, because a glint is far smaller than a pixel and would flash with the jitter.
vec3 sun_highlight(vec3 irradiance, vec3 to_sun, vec3 normal, vec3 view, float roughness) {
    return min(irradiance * ggx(normal, view, to_sun, highlight_width(roughness)), 200.0);
}
