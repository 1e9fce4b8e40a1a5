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
