// A path's light, sorted by how it may be filtered, and the guides for that filter.
//
// A path is *followed* through mirrors, and through glass and water along their stronger lobe, to
// the first surface that scatters it. That surface gives the guides, so they are those of what the
// pixel shows, through the same lens as its light.

#include "light/scatter.glsl"

struct Layers {
    // All of the light, whatever the sorting makes of it.
    vec3 radiance;
    // Emission, glints, sky and fog on the followed way. It has no noise but that of the lens.
    vec3 crisp;
    // What the guiding surface scatters. It is filtered without its albedo.
    vec3 lit;
    // The rest: weaker lobes, reflections in polish, and the glow of water.
    vec3 veil;
    // 1 over the chance of the followed way, or 0 if the path has left it. Its mean is 1, and
    // `crisp`, `lit` and `albedo` have it as a factor. So dividing their sums by its own takes out
    // the noise of choosing between lobes.
    float weight;
    vec3 albedo;
    // 0 if the followed way has met no surface that scatters.
    vec3 normal;
    // From the eye to the plane of the face, which is the same all over that.
    float plane;
    float distance;
    // The radius of the circle of confusion, in pixels.
    float blur;
};

// Stands for the distance of the sky.
const float FARTHEST_GUIDE = 4096.0;
// Glass that so few paths reach guides the filter itself.
const float HEAVIEST_FOLLOWED = 2.0;

const uint PATH_FOLLOWED = 0u;
const uint PATH_LANDED = 1u;
const uint PATH_STRAYED = 2u;

struct Sorter {
    Layers layers;
    uint state;
};

Sorter start_sorting() {
    vec3 none = vec3(0.0);
    return Sorter(
        Layers(none, none, none, none, 1.0, none, none, 0.0, FARTHEST_GUIDE, 0.0), PATH_FOLLOWED);
}

// Light that was found by chance.
void add_light(inout Sorter sorter, vec3 light) {
    sorter.layers.radiance += light;
    if (sorter.state == PATH_LANDED) sorter.layers.lit += light;
    else sorter.layers.veil += light;
}

// Light that a surface or the sky shows. On the followed way it owes nothing to chance.
void add_seen(inout Sorter sorter, vec3 light) {
    if (sorter.state == PATH_FOLLOWED) {
        sorter.layers.radiance += light;
        sorter.layers.crisp += light;
    } else {
        add_light(sorter, light);
    }
}

void meet_surface(
    inout Sorter sorter, Surface surface, Material material, Lobes lobes, vec3 throughput,
    float travelled) {
    bool is_smooth = material.kind >= SURFACE_GLASS || is_mirror(material);
    if (sorter.state != PATH_FOLLOWED || is_smooth && sorter.layers.weight < HEAVIEST_FOLLOWED)
        return;
    sorter.state = PATH_LANDED;
    sorter.layers.albedo = throughput
        * (material.kind <= SURFACE_POLISHED ? lobes.diffuse : lobes.reflected + lobes.transmitted);
    sorter.layers.normal = material.normal;
    sorter.layers.plane = dot(surface.normal, frame.view.eye - surface.position);
    sorter.layers.distance = min(travelled, FARTHEST_GUIDE);
}

// The path has taken a lobe that is not diffuse, which it does with this `chance`.
void take_lobe(inout Sorter sorter, float chance, bool is_coat) {
    if (sorter.state == PATH_FOLLOWED) {
        bool is_stronger = chance > 0.5;
        float factor = is_stronger ? 1.0 / chance : 0.0;
        sorter.layers.weight *= factor;
        sorter.layers.crisp *= factor;
        if (!is_stronger) sorter.state = PATH_STRAYED;
    } else if (is_coat) {
        sorter.state = PATH_STRAYED;
    }
}

void play_roulette(inout Sorter sorter, float factor) {
    if (sorter.state != PATH_FOLLOWED) return;
    sorter.layers.weight *= factor;
    sorter.layers.crisp *= factor;
}

void veil_in_fog(inout Layers layers, vec3 passed, vec3 haze) {
    layers.radiance = passed * layers.radiance + haze;
    layers.crisp = passed * layers.crisp + layers.weight * haze;
    layers.lit *= passed;
    layers.albedo *= passed;
    layers.veil *= passed;
}
