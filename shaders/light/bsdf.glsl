// Fresnel terms and the GGX microfacet model.

#include "common/random.glsl"

// The share of unpolarised light that a boundary reflects. `ior` is the far side's index over the
// near side's. It is 1 beyond the critical angle.
float fresnel(float cosine, float ior) {
    float refracted_squared = 1.0 - (1.0 - cosine * cosine) / (ior * ior);
    if (refracted_squared <= 0.0) return 1.0;
    float refracted = sqrt(refracted_squared);
    float across = (cosine - ior * refracted) / (cosine + ior * refracted);
    float along = (ior * cosine - refracted) / (ior * cosine + refracted);
    return 0.5 * (across * across + along * along);
}

// Schlick's approximation, for metal.
vec3 metal_reflectance(vec3 colour, float cosine) {
    return mix(colour, vec3(1.0), square(square(1.0 - cosine)) * (1.0 - cosine));
}

// Light crosses two faces of a glass block, which together give it the block's colour.
vec3 glass_tint(vec3 colour) { return sqrt(colour); }

// Below this roughness, metal is a mirror.
const float MIRROR_ROUGHNESS = 0.05;

// Smith's masking function for GGX.
float ggx_lambda(float cosine, float alpha) {
    return 0.5 * (sqrt(1.0 + alpha * alpha * (1.0 / max(cosine * cosine, 1e-8) - 1.0)) - 1.0);
}

// The GGX lobe without its Fresnel factor, times the cosine of `light`.
float ggx(vec3 normal, vec3 view, vec3 light, float alpha) {
    float to_view = dot(normal, view);
    float to_light = dot(normal, light);
    if (to_view <= 0.0 || to_light <= 0.0) return 0.0;
    float to_half = dot(normal, normalize(view + light));
    float facets = alpha * alpha / (PI * square(to_half * to_half * (alpha * alpha - 1.0) + 1.0));
    return facets
        / (4.0 * to_view * (1.0 + ggx_lambda(to_view, alpha) + ggx_lambda(to_light, alpha)));
}

// Samples GGX's visible normals (Dupuy and Benyoub 2023). Returns the reflected direction, and in W
// the sample's weight: `ggx` over its density, at most 1.
vec4 sample_ggx(vec3 normal, vec3 view, float alpha, vec2 u) {
    mat3 axes = basis_around(normal);
    vec3 local = view * axes;
    vec3 stretched = normalize(vec3(alpha * local.xy, max(local.z, 1e-4)));
    float z = (1.0 - u.x) * (1.0 + stretched.z) - stretched.z;
    vec3 facet = stretched + vec3(sample_disc(vec2(saturate(1.0 - z * z), u.y)), z);
    vec3 light = reflect(-local, normalize(vec3(alpha * facet.xy, max(facet.z, 1e-6))));
    float masking = 1.0 + ggx_lambda(local.z, alpha);
    return vec4(
        axes * light, light.z > 0.0 ? masking / (masking + ggx_lambda(light.z, alpha)) : 0.0);
}
