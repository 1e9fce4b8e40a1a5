// Fills the G-buffer from the skybox, and lists the pixels that must be traced: those of live
// texels, and those behind the box of an instance.

#include "sampling/ray_list_write.glsl"
#include "gbuffer/box_depth.glsl"
#include "gbuffer/skybox.glsl"
#include "gbuffer/view.glsl"

layout(push_constant) uniform SkyboxConstants { int side; } pass;
layout(binding = 20, rgba32ui) uniform readonly uimage2D skybox;

void main() {
    ivec2 pixel = invocation();
    if (!inside(pixel, frame.size)) return;
    ViewPath path = start_view(pixel, 0u);
    int face = int(nearest_face(path.ray.direction));
    ivec2 texel = skybox_texel(face, path.ray.direction, pass.side);
    SkyboxTexel baked = unpack_skybox(imageLoad(skybox, skybox_corner(face, pass.side) + texel));
    float distance = baked.depth > 0.0 ? baked.depth : FAR;
    if (baked.depth == SKYBOX_LIVE || box_depth_at(pixel).nearest < distance) {
        request_ray(frame.size);
        return;
    }
    cross_medium(path, distance);
    if (baked.depth == 0.0) {
        end_in_miss(path);
    } else {
        // Uses the texel's ray, since the pixel's own may meet that plane past the edge of the
        // block.
        Ray ray = Ray(path.ray.origin, skybox_direction(face, texel, pass.side));
        path.point = point_on_view(ray, baked.depth, face_normal(id_face(baked.surface)));
        Shading shading = unpack_shading(baked.shading);
        shading.albedo *= path.shading.albedo;
        path.shading = shading;
        path.depth = path.apparent_depth = baked.depth;
        path.guide.surface = baked.surface;
        path.guide.coarseness = coarseness(pixel_footprint(baked.depth));
        uint foliage = face_materials(3u * baked.block).foliage;
        path.guide.flags |= GUIDE_POINT | foliage << GUIDE_FOLIAGE_SHIFT;
        path.ids.x = baked.block;
    }
    store_view(path);
}
