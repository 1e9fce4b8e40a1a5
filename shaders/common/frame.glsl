// What every pass knows about the frame. Positions are relative to `origin`, a block near the eye,
// so floats are as precise ten million blocks out as at home.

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
    // The radiance of 1 in the colour of a texel, and in its alpha, which holds the sun.
    float unit;
    vec3 sun_unit;
    // In whole turns.
    float turn;
    // Of its table of odds, and the share of bounces that follow that.
    ivec2 cells;
    float chance;
};

layout(binding = 0) uniform FrameConstants {
    View view;
    View previous_view;
    // The part of the whole picture that this frame covers, as a corner and a size from 0 to 1.
    vec4 window;
    ivec3 origin;
    // Pixels of the G-buffer, and where in them the primary rays pass, from their centres. Images
    // may be larger, and are then drawn in their top left corner.
    ivec2 size;
    vec2 jitter;
    ivec2 previous_size;
    vec2 previous_jitter;
    uint tile_pitch;
    uint index;
    // The bits below, and one of `common/camera.glsl`'s projections.
    uint features;
    uint projection;
    // A pixel's width at the eye, and its growth with each block of distance.
    vec2 pixel_cone;
    // How far a turn through all animation loops has come, from 0 to 1.
    float phase;

    // The sun by day, the moon by night.
    vec3 light_direction;
    float light_tan_radius;
    vec3 sun_direction;
    SkyImageConstants sky_image;
    // As `post/backdrop.glsl` names it.
    uint backdrop;

    float ground_height;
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
    // The fog is lit by the open sky, so it keeps this far from the eye, and out of rooms.
    float fog_start;
    float cloud_coverage;
    // The most sunlight that a cloud takes from the ground.
    float cloud_shade;
    vec2 cloud_offset;
    // How far the clouds have drifted since the frame before.
    vec2 cloud_step;

    // Rays from the eye leave the chunks for the horizon at this level distance.
    float chunk_reach;
    float cutout_distance;
    uint relief_mode;
    float relief_distance;
    float relief_depth;
    uint relief_iterations;
    // Of the march, for a view from straight ahead and for a grazing one.
    vec2 relief_steps;
    float relief_shadow_steps;
    // The link to the tree of all lamps.
    uint lamp_root;
    // Lamps that give less than this share of the light around a point are not worth a ray.
    float faint_lamps;
    uint specular_depth;
    // What is stored in place of a NaN: 0, or in tests the NaN, so that it shows.
    float instead_of_nan;
} frame;

// What the scene holds and the settings ask for. These are values and not variants of the shaders,
// so no switch and no new kind of block ever waits for a compiler.
const uint FEATURE_ATMOSPHERE = 1u;
const uint FEATURE_HORIZON = 2u;
const uint FEATURE_CACHE = 4u;
const uint FEATURE_SHADOWS = 8u;
const uint FEATURE_SILHOUETTES = 16u;
const uint FEATURE_WATER = 32u;
// Without these, the frame has no room for a cover of boxes, for glosses, or for ids.
const uint FEATURE_COVER = 64u;
const uint FEATURE_SPECULAR = 128u;
const uint FEATURE_IDS = 256u;

bool has(uint feature) { return (frame.features & feature) != 0u; }

// A ray's medium is the height of the surface of the cells of water that it is in, or else this.
const float AIR = -1e12;

struct Ray {
    vec3 origin;
    vec3 direction;
};

// A place that light is gathered at.
struct Point {
    // Just off its surface.
    vec3 position;
    // The true one.
    vec3 normal;
    float medium;
};

// By the bits, because a driver may assume that `isnan` is never true.
bvec3 is_nan(vec3 v) { return greaterThan(floatBitsToUint(v) & 0x7fffffffu, uvec3(0x7f800000u)); }

// One NaN or infinity would stay in a history for good, and spread.
vec3 storable(vec3 light) {
    return mix(clamp(light, 0.0, MAX_RADIANCE), vec3(frame.instead_of_nan), is_nan(light));
}

// Patterns that are fixed to the world repeat after this many blocks.
const int WORLD_PERIOD = 4096;

vec3 wrapped_world(vec3 position) { return position + vec3(frame.origin & (WORLD_PERIOD - 1)); }
float world_height(vec3 position) { return position.y + float(frame.origin.y); }
float pixel_footprint(float travelled) {
    return frame.pixel_cone.x + frame.pixel_cone.y * travelled;
}

// The texels of something that has one for each square of `stride` pixels.
ivec2 strided(ivec2 size, int stride) { return (size + stride - 1) / stride; }

// A bilinear sample at `place`, in texels, of the corner of `size` texels that has been drawn.
// Beyond it lies garbage. A sampler may tap that with a weight of 0, which would let a NaN in.
vec4 sample_drawn(sampler2D image, vec2 place, ivec2 size) {
    place = clamp(place - 0.5, vec2(0.0), vec2(size - 1));
    ivec2 low = ivec2(place);
    ivec2 high = min(low + 1, size - 1);
    vec2 share = fract(place);
    return mix(
        mix(texelFetch(image, low, 0), texelFetch(image, ivec2(high.x, low.y), 0), share.x),
        mix(texelFetch(image, ivec2(low.x, high.y), 0), texelFetch(image, high, 0), share.x),
        share.y);
}
