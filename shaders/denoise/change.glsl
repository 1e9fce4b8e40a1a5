// How the light has changed since the previous frame, on a coarse grid over that frame's picture.
// `denoise/measure_change.comp` makes it.

#include "common/frame.glsl"

// More than any history can bear.
const float COMPLETE_CHANGE = 100.0;
// How far averaged light may lag behind a steady change, as a share of the light. The edges of
// lamplight are sharp, so lag shows sooner there.
const float MAX_LAG = 0.15;
const float MAX_LAMP_LAG = 0.04;

// Frames of history gained in each frame. It is below 1 to favour later frames, whose radiance
// cache has had longer to converge.
const float HISTORY_GROWTH = 0.6;

// In place of a replayed path's light, if the view to its start passes cells that have changed.
const float BEHIND_CHANGED_CELLS = -1.0;
// The mean change is summed in fixed point.
const float CHANGE_UNIT = 1.0 / 16777216.0;

struct Change {
    // As shares of the light after it.
    float of_lamps;
    float indirect;
    // The view passes through or close by cells that have changed.
    bool of_geometry;
};

#ifndef WRITES_CHANGES
layout(binding = 29) uniform sampler2D changes;

// `motion` leads from the pixel to where its content was.
Change change_at(ivec2 pixel, vec2 motion) {
    ivec2 cells = textureSize(changes, 0);
    vec2 place = (vec2(pixel) + 0.5 + motion) / vec2(frame.size);
    vec4 found = texelFetch(changes, clamp(ivec2(place * vec2(cells)), ivec2(0), cells - 1), 0);
    return Change(found.x, found.y, found.z > 0.0);
}
#endif
