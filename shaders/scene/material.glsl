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

// The blocks of a scene follow those of the two endless planes.
const uint BLOCK_GROUND = 0u;
const uint BLOCK_WATER = 1u;
const uint FIRST_SCENE_BLOCK = 2u;

// Blocks across one tile of a map, and texels across it.
const uint TILE_BLOCKS = 4u;
const uint TILE_TEXELS = 256u;

const uint NO_FACET = 4294967295u;
const uint NO_SPRITE = 4294967295u;

// One facet, or one side of a plain cube: top, side or bottom.
struct FaceMaterial {
    // Multiplies the map.
    vec3 colour;
    // Colour times the map's mean: all that a bounce needs.
    vec3 albedo;
    // Also a mean.
    vec3 emission;
    uint surface;
    // With the map's mean, which is kept to scale the map by.
    float roughness;
    float mean_roughness;
    float ior;
    // -1 without maps.
    int layer;
    float relief_depth;
    float tint_variation;
    // A mode of its own, or `RELIEF_AS_SET`.
    uint relief;
    // Of a block's sides: where the facets of its form start.
    uint first_facet;
    uint sprite;
    // Multiplies the colour and the glow of the sprite's texels.
    vec3 glow;
};

layout(binding = 4) readonly buffer FaceMaterials { FaceMaterial all[]; } face_materials;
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
