// The traced air reaches from the eye to `frame.fog_start`. A view is cut into slices that grow
// with their distance.
//
// In real time the picture is cut into columns too, which makes a volume of froxels (Wronski 2014).
// Its image holds the slices side by side, in a square.

#include "common/frame.glsl"

const uint AIR_SLICES = 16u;
const uint SLICES_ACROSS = 4u;

// A whole `slice` gives the distance at which that one starts.
float slice_distance(float slice) {
    return frame.air_slices.x * (exp2(frame.air_slices.y * slice) - 1.0);
}
float slice_at(float distance) {
    return log2(1.0 + distance / frame.air_slices.x) / frame.air_slices.y;
}

ivec2 slice_corner(uint slice, ivec2 columns) {
    return columns * ivec2(slice % SLICES_ACROSS, slice / SLICES_ACROSS);
}

// A bilinear sample of one slice. `place` is from 0 to 1 over the picture.
vec4 sample_slice(sampler2D volume, vec2 place, uint slice) {
    ivec2 size = textureSize(volume, 0);
    ivec2 columns = size / int(SLICES_ACROSS);
    place = clamp(place * vec2(columns), vec2(0.5), vec2(columns) - 0.5);
    return textureLod(volume, (place + vec2(slice_corner(slice, columns))) / vec2(size), 0.0);
}

// The light that the air adds before `distance`, and in alpha its opacity. `integrated` holds those
// for the far end of each slice.
vec4 air_before(sampler2D integrated, vec2 place, float distance) {
    uint slice = min(uint(slice_at(distance)), AIR_SLICES - 1u);
    float start = slice_distance(float(slice));
    float share = saturate((distance - start) / (slice_distance(float(slice + 1u)) - start));
    vec4 before = slice == 0u ? vec4(0.0) : sample_slice(integrated, place, slice - 1u);
    return mix(before, sample_slice(integrated, place, slice), share);
}
