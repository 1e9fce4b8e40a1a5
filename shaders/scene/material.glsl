// The table of materials, and the maps that they refer to.

#include "common/frame.glsl"
#include "common/faces.glsl"

const uint SURFACE_MATTE = 0u;
const uint SURFACE_POLISHED = 1u;
const uint SURFACE_METAL = 2u;
// From here on, light passes through.
const uint SURFACE_GLASS = 3u;
const uint SURFACE_WATER = 4u;
const uint SURFACE_BUBBLE = 5u;

// The blocks of a scene follow these two.
const uint BLOCK_GROUND = 0u;
const uint BLOCK_WATER = 1u;
const uint FIRST_SCENE_BLOCK = 2u;

// Blocks across one tile of a map, and texels across it.
const uint TILE_BLOCKS = 4u;
const uint TILE_TEXELS = 256u;

// Kinds of foliage, which passes sunlight: a face of a block of leaves, or a single leaf or blade.
const uint FOLIAGE_NONE = 0u;
const uint FOLIAGE_CROWN = 1u;
const uint FOLIAGE_BLADE = 2u;

const uint NO_FACET = 4294967295u;
const uint NO_SPRITE = 4294967295u;

// The material of one facet, or of a cube's top, sides or bottom. Four words are one fetch, so
// fields that are used together lie together.
struct FaceMaterial {
    uint surface;
    // Of a block's sides: where the facets of its form start.
    uint first_facet;
    uint sprite;
    // -1 without maps.
    int layer;

    // Colour times the map's mean: all that a bounce needs.
    vec3 albedo;
    float ior;
    // Also a mean.
    vec3 emission;
    // Includes the map's mean roughness, which `mean_roughness` holds.
    float roughness;

    // Multiplies the map.
    vec3 colour;
    float tint_variation;
    // A mode of its own, or `RELIEF_AS_SET`.
    uint relief;
    float relief_depth;
    float mean_roughness;
    uint foliage;
    // Multiplies the colour and the glow of the sprite's texels.
    vec3 glow;
};

layout(binding = 4) table FaceMaterial face_materials;
// Colour and coverage.
layout(binding = 5) uniform sampler2DArray colour_maps;
// Normal x and y, height and roughness.
layout(binding = 6) uniform sampler2DArray relief_maps;

uint material_index(uint block, uint face) {
    return 3u * block + (face / 2u == 1u ? 2u * (face & 1u) : 1u);
}

// `place` is in blocks along the first two `face_axes`. The origin lies on a tile's corner.
vec3 map_coordinate(vec2 place, int layer) { return vec3(place / float(TILE_BLOCKS), layer); }

float map_level(float footprint) {
    return log2(max(footprint * float(TILE_TEXELS / TILE_BLOCKS), 1.0));
}
