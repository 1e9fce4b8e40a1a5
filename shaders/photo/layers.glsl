// Splits a path's light into layers that are filtered differently, and finds the filter's guides.
//
// A path's *specular chain* runs through mirrors, and through glass and water along their stronger
// lobe, to the first rough or diffuse surface. That *guide surface* is what the pixel shows, so it
// supplies the guides.

#include "light/scatter.glsl"

struct Layers {
    // The sum of all layers, unweighted.
    vec3 radiance;
    // Emission, glints, sky and fog along the chain. Its only noise is that of the lens.
    vec3 crisp;
    // The light that the guide surface reflects. It is filtered without its albedo.
    vec3 lit;
    // The rest: weaker lobes, reflections in a clear coat, and the water's in-scattering.
    vec3 veil;
    // 1 over the probability of the chain, or 0 if the path has left it. `noiseless`, `lit` and
    // `albedo` include it as a factor, so dividing their sums by its sum removes the noise of
    // choosing between lobes.
    float weight;
    vec3 albedo;
    // 0 if the chain has not reached a guide surface.
    vec3 normal;
    // The distance from the eye to that surface's plane, which is constant across a flat face.
    float plane;
    float distance;
    // The radius of the circle of confusion, in pixels.
    float blur;
};

// The distance that the sky is given.
const float FARTHEST_GUIDE = 4096.0;
// Once a chain's weight reaches this, too few paths follow it, and the next glass is the guide
// surface.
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

// Adds light that has Monte Carlo noise.
void add_light(inout Sorter sorter, vec3 light) {
    sorter.layers.radiance += light;
    if (sorter.state == PATH_LANDED) sorter.layers.lit += light;
    else sorter.layers.veil += light;
}

// Adds light that has no noise while the path is on the specular chain.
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

// The path has sampled a specular lobe, with the probability `chance`.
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
