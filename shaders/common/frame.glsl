// The constants of a frame. Positions are relative to `origin`, a block near the eye, so their
// precision does not depend on the distance from the world's origin.

struct View {
    vec3 eye;
    vec3 right;
    vec3 up;
    vec3 forward;
    // Half the picture's width and height: tangents in perspective, blocks in orthographic.
    vec2 extent;
};

// All 0 unless an image is the sky.
struct SkyImageConstants {
    // Scale a texel's RGB, and its alpha, which holds the sun, to radiance.
    float unit;
    vec3 sun_unit;
    // Rotation about Y, from 0 to 1.
    float turn;
    // The size of the grid for importance sampling, and the share of bounces that sample it.
    ivec2 cells;
    float chance;
};

layout(binding = 0) uniform FrameConstants {
    View view;
    View previous_view;
    // For tiled rendering: the corner and the size of this tile in the whole picture, from 0 to 1.
    vec4 window;
    ivec3 origin;
    // The size of the G-buffer, and the sub-pixel offset of the primary rays. Images may be
    // allocated larger; only their top left corner is used then.
    ivec2 size;
    vec2 jitter;
    ivec2 previous_size;
    vec2 previous_jitter;
    uint tile_pitch;
    uint index;
    // `FEATURE_` bits, and a `PROJECTION_` value of `common/camera.glsl`.
    uint features;
    uint projection;
    // The ray cone of a pixel: its width at the eye, and its growth with each block of distance.
    vec2 pixel_cone;
    // The clock of waves, caustics and sprites, from 0 to 1. They all loop when it wraps.
    float phase;

    // The sun by day, the moon by night.
    vec3 light_direction;
    float light_tan_radius;
    vec3 sun_direction;
    SkyImageConstants sky_image;
    // A `BACKDROP_` value of `post/backdrop.glsl`.
    uint backdrop;

    float ground_height;
    // A stage's pool of light on the floor: its X and Z, and one over its radius or 0.
    vec3 light_pool;
    // Of the sea beyond the chunks, or `AIR`.
    float sea_height;
    float eye_medium;
    vec3 water_extinction;
    float wave_steepness;
    float caustics;
    // 0 while both the clock and the camera stand still.
    uint ripples_move;

    float fog_density;
    float fog_height;
    float fog_base;
    // From this distance on, fog is lit by the open sky. Nearer air is traced, if there is any.
    float fog_start;
    // The slices of `air/slices.glsl`: their scale in blocks, and their growth in stops.
    vec2 air_slices;
    // Mist on the land: its density as a multiple of the fog's, and the height at which it thins.
    float mist_density;
    float mist_height;
    // The height in the world of the clouds' underside.
    float cloud_base;
    float cloud_coverage;
    // The largest share of the sunlight that a cloud's shadow takes.
    float cloud_shade;
    vec2 cloud_offset;
    // How far the clouds have drifted since the previous frame.
    vec2 cloud_step;

    // The horizontal distance at which view rays leave the chunks for the far view's height field.
    // In an orthographic view it is measured along the camera's heading.
    float chunk_reach;
    float cutout_distance;
    uint relief_mode;
    float relief_distance;
    float relief_depth;
    uint relief_iterations;
    // Steps of parallax occlusion mapping, for a head-on and for a grazing view.
    vec2 relief_steps;
    float relief_shadow_steps;
    // The root of the light tree, or `NO_LAMPS`.
    uint lamp_root;
    // The origin of the tree's coordinates.
    vec3 lamp_anchor;
    // Lamps are skipped where they would add less than this share to the other light.
    float lamp_cutoff;
    // Multiplies all emission.
    float lamp_strength;
    uint specular_depth;
    // 0 for users. Tests set it to NaN, so that a NaN reaches the picture and fails them.
    float nan_replacement;
} frame;

// These are run-time flags and not specialisation constants, so that changing a setting or adding a
// kind of block never compiles a shader.
const uint FEATURE_ATMOSPHERE = 1u;
const uint FEATURE_HORIZON = 2u;
const uint FEATURE_CACHE = 4u;
const uint FEATURE_SHADOWS = 8u;
const uint FEATURE_SILHOUETTES = 16u;
const uint FEATURE_WATER = 32u;
// Without these, the box depths, the gloss images and the id image are not allocated.
const uint FEATURE_BOX_DEPTH = 64u;
const uint FEATURE_SPECULAR = 128u;
const uint FEATURE_IDS = 256u;
// The scene has just been edited, so what is known of hidden lamps may be wrong.
const uint FEATURE_EDITED = 512u;
const uint FEATURE_AIR = 1024u;
const uint FEATURE_RIM_LIGHT = 2048u;
// There is no land at all, so the sky goes on below the horizon.
const uint FEATURE_SKY_BELOW = 4096u;

bool has(uint feature) { return (frame.features & feature) != 0u; }

// The medium of a ray is one float: the height of the water's surface above it, or `AIR`.
const float AIR = -1e12;

struct Ray {
    vec3 origin;
    vec3 direction;
};

// A shading point.
struct Point {
    // Offset from its surface, so that rays can start there.
    vec3 position;
    // The geometric normal, without normal mapping.
    vec3 normal;
    float medium;
};

// Tests the bits, because a driver may optimise `isnan` away.
bvec3 is_nan(vec3 v) { return greaterThan(floatBitsToUint(v) & 0x7fffffffu, uvec3(0x7f800000u)); }

// Removes NaNs and infinities, which would stay in a history for ever and spread through filters.
vec3 sanitize(vec3 light) {
    return mix(clamp(light, 0.0, MAX_RADIANCE), vec3(frame.nan_replacement), is_nan(light));
}

// Patterns that are fixed to the world repeat after this many blocks.
const int WORLD_PERIOD = 4096;

// The position in the world modulo `WORLD_PERIOD`, which keeps it precise.
vec3 wrapped_world(vec3 position) { return position + vec3(frame.origin & (WORLD_PERIOD - 1)); }
float world_height(vec3 position) { return position.y + float(frame.origin.y); }
// The width of a pixel's ray cone after `travelled` blocks.
float pixel_footprint(float travelled) {
    return frame.pixel_cone.x + frame.pixel_cone.y * travelled;
}

// The size of an image with one texel for each square of `stride` pixels.
ivec2 strided(ivec2 size, int stride) { return (size + stride - 1) / stride; }

// A bilinear sample of an image of which only `size` texels are valid. It filters by hand, because
// a sampler may read an invalid texel with a weight of 0, and 0 times NaN is NaN.
vec4 sample_bilinear(sampler2D image, vec2 place, ivec2 size) {
    place = clamp(place - 0.5, vec2(0.0), vec2(size - 1));
    ivec2 low = ivec2(place);
    ivec2 high = min(low + 1, size - 1);
    vec2 share = fract(place);
    return mix(
        mix(texelFetch(image, low, 0), texelFetch(image, ivec2(high.x, low.y), 0), share.x),
        mix(texelFetch(image, ivec2(low.x, high.y), 0), texelFetch(image, high, 0), share.x),
        share.y);
}
