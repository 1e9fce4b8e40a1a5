// Reads the G-buffer that `gbuffer/texels.glsl` describes.

#include "common/camera.glsl"
#include "gbuffer/texels.glsl"

layout(binding = 50, r32f) uniform readonly image2D depths;
layout(binding = 51, rg32ui) uniform readonly uimage2D guides;
layout(binding = 52, rg32ui) uniform readonly uimage2D shadings;
layout(binding = 53, r32ui) uniform readonly uimage2D emissions;
layout(binding = 54, rgba32ui) uniform readonly uimage2D points;
layout(binding = 55, rg32ui) uniform readonly uimage2D glosses;
layout(binding = 56, r32ui) uniform readonly uimage2D gloss_weights;

Guide load_guide(ivec2 pixel) { return unpack_guide(imageLoad(guides, pixel)); }

// These three are not stored for open sky.
float load_depth(ivec2 pixel) { return imageLoad(depths, pixel).x; }
Shading load_shading(ivec2 pixel) { return unpack_shading(imageLoad(shadings, pixel).xy); }
vec3 load_emission(ivec2 pixel) { return unpack_radiance(imageLoad(emissions, pixel).x); }

// To the first hit; 0 on a miss.
float load_depth(ivec2 pixel, Guide guide) { return is_open_sky(guide) ? 0.0 : load_depth(pixel); }

Gloss load_gloss(ivec2 pixel) { return unpack_gloss(imageLoad(glosses, pixel).xy); }
vec3 load_gloss_weight(ivec2 pixel) { return unpack_fractions(imageLoad(gloss_weights, pixel).x); }

Point load_point(ivec2 pixel, Guide guide, float depth) {
    if (has(guide, GUIDE_POINT)) return unpack_point(imageLoad(points, pixel));
    Ray view = primary_ray(pixel);
    if (guide.surface == NO_SURFACE) return Point(view.origin, view.direction, frame.eye_medium);
    return point_on_view(view, depth, face_normal(id_face(guide.surface)));
}
Point load_point(ivec2 pixel, Guide guide) { return load_point(pixel, guide, load_depth(pixel)); }
