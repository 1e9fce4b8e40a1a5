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
    vec3 noiseless;
    // The light that the guide surface reflects. It is filtered without its albedo.
    vec3 lit;
    // The rest: weaker lobes, reflections in a clear coat, and what water and air scatter.
    vec3 residual;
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
const float SKY_DISTANCE = 4096.0;
// Once a chain's weight reaches this, too few paths follow it, and the next glass is the guide
// surface.
const float MAX_CHAIN_WEIGHT = 2.0;

const uint PATH_ON_CHAIN = 0u;
const uint PATH_PAST_GUIDE = 1u;
const uint PATH_OFF_CHAIN = 2u;

struct LayerState {
    Layers layers;
    uint stage;
};

LayerState start_layers() {
    vec3 none = vec3(0.0);
    return LayerState(
        Layers(none, none, none, none, 1.0, none, none, 0.0, SKY_DISTANCE, 0.0), PATH_ON_CHAIN);
}

// Adds light that has Monte Carlo noise.
void add_noisy(inout LayerState state, vec3 light) {
    state.layers.radiance += light;
    if (state.stage == PATH_PAST_GUIDE) state.layers.lit += light;
    else state.layers.residual += light;
}

// Adds light that has no noise while the path is on the specular chain.
void add_noiseless(inout LayerState state, vec3 light) {
    if (state.stage == PATH_ON_CHAIN) {
        state.layers.radiance += light;
        state.layers.noiseless += light;
    } else {
        add_noisy(state, light);
    }
}

void record_guides(
    inout LayerState state, Surface surface, Material material, Lobes lobes, vec3 throughput,
    float travelled) {
    bool is_smooth = material.kind >= SURFACE_GLASS || is_mirror(material);
    if (state.stage != PATH_ON_CHAIN || is_smooth && state.layers.weight < MAX_CHAIN_WEIGHT)
        return;
    state.stage = PATH_PAST_GUIDE;
    state.layers.albedo = throughput
        * (material.kind <= SURFACE_POLISHED ? lobes.diffuse : lobes.reflected + lobes.transmitted);
    state.layers.normal = material.normal;
    state.layers.plane = dot(surface.normal, frame.view.eye - surface.position);
    state.layers.distance = min(travelled, SKY_DISTANCE);
}

// The path has sampled a specular lobe, with the probability `chance`.
void take_lobe(inout LayerState state, float chance, bool is_coat) {
    if (state.stage == PATH_ON_CHAIN) {
        bool is_stronger = chance > 0.5;
        float factor = is_stronger ? 1.0 / chance : 0.0;
        state.layers.weight *= factor;
        state.layers.noiseless *= factor;
        if (!is_stronger) state.stage = PATH_OFF_CHAIN;
    } else if (is_coat) {
        state.stage = PATH_OFF_CHAIN;
    }
}

void apply_roulette(inout LayerState state, float factor) {
    if (state.stage != PATH_ON_CHAIN) return;
    state.layers.weight *= factor;
    state.layers.noiseless *= factor;
}

void apply_fog(inout Layers layers, vec3 passed, vec3 haze) {
    layers.radiance = passed * layers.radiance + haze;
    layers.noiseless = passed * layers.noiseless + layers.weight * haze;
    layers.lit *= passed;
    layers.albedo *= passed;
    layers.residual *= passed;
}
