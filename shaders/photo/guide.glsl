// The edge-stopping features of the photograph's filter. Each is a mean over a pixel's paths, so at
// an edge or out of focus it is a mixture. Its standard deviation, the spread, widens its
// tolerance.

#include "common/camera.glsl"

struct PhotoGuide {
    vec3 normal;
    float plane;
    float plane_spread;
    // In logarithms.
    float distance;
    float distance_spread;
    // For each channel: near 0 where the albedo is so dark that demodulated light is unreliable.
    vec3 reliability;
    bool is_lit;
};

uvec4 pack_photo_guide(PhotoGuide guide) {
    return uvec4(
        packSnorm4x8(vec4(guide.normal, guide.is_lit)),
        packHalf2x16(vec2(guide.plane, guide.plane_spread)),
        packHalf2x16(vec2(guide.distance, guide.distance_spread)),
        packUnorm4x8(vec4(guide.reliability, 0.0)));
}

PhotoGuide unpack_photo_guide(uvec4 bits) {
    vec4 normal = unpackSnorm4x8(bits.x);
    vec2 plane = unpackHalf2x16(bits.y);
    vec2 distance = unpackHalf2x16(bits.z);
    return PhotoGuide(
        normal.xyz, plane.x, plane.y, distance.x, distance.y, unpackUnorm4x8(bits.w).rgb,
        normal.w > 0.0);
}

// The pixel at `offset` from another. It wraps around a panorama, and fails outside the picture or
// on another face of a cube map.
bool neighbour(ivec2 pixel, ivec2 offset, out ivec2 found) {
    found = pixel + offset;
    if (frame.projection == PROJECTION_PANORAMA && frame.window.z == 1.0) {
        found.x += found.x < 0 ? frame.size.x : found.x >= frame.size.x ? -frame.size.x : 0;
    }
    vec2 faces = floor(
        6.0
        * (frame.window.x + frame.window.z * (vec2(pixel.x, found.x) + 0.5) / float(frame.size.x)));
    bool is_seen =
        inside(found, frame.size) && (frame.projection != PROJECTION_CUBEMAP || faces.x == faces.y);
    if (!is_seen) found = pixel;
    return is_seen;
}
