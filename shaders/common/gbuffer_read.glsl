// The G-buffer as later passes see it.

#include "common/gbuffer.glsl"

layout(binding = 15, rgba32ui) uniform readonly uimage2D points;
layout(binding = 16, rgba32ui) uniform readonly uimage2D shadings;
layout(binding = 17, rgba32ui) uniform readonly uimage2D glosses;
layout(binding = 18, rg32ui) uniform readonly uimage2D motions;

Point load_point(ivec2 pixel) { return unpack_point(imageLoad(points, pixel)); }
Shading load_shading(ivec2 pixel) { return unpack_shading(imageLoad(shadings, pixel)); }
Gloss load_gloss(ivec2 pixel) { return unpack_gloss(imageLoad(glosses, pixel)); }
Motion load_motion(ivec2 pixel) { return unpack_motion(imageLoad(motions, pixel)); }

// At an edge the pixel follows the nearer side, which is the one that moves more.
Motion foremost_motion(ivec2 pixel) {
    Motion motion = load_motion(pixel);
    [[unroll]] for (int corner = 0; corner < 4; corner++) {
        ivec2 near =
            clamp(pixel + 2 * ivec2(corner & 1, corner >> 1) - 1, ivec2(0), imageSize(motions) - 1);
        vec2 pixels = load_motion(near).pixels;
        if (distance(pixels, motion.pixels) > 0.25 && length(pixels) > length(motion.pixels)) {
            motion.pixels = pixels;
        }
    }
    return motion;
}
