// Rasterises boxes into `light/moving_shadows.glsl`, one workgroup for each.

#define WRITES_MOVING_SHADOWS
#include "light/moving_shadows.glsl"
#include "scene/boxes.glsl"

layout(binding = 21) buffer MovingShadows { uint words[]; } moving_shadows;

// Boxes grow by the width of their penumbra at this distance. A wider penumbra is still found,
// because its edge is traced anyway.
const float PENUMBRA_DISTANCE = 8.0;

void main() {
    Box box;
    if (!workgroup_box(box)) return;
    vec2 reach = abs(in_shadow_cells(box.axes[0])) + abs(in_shadow_cells(box.axes[1]))
        + abs(in_shadow_cells(box.axes[2]))
        + SHADOW_CELLS_PER_BLOCK * (box.speed + PENUMBRA_DISTANCE * frame.light_tan_radius);
    reach = min(reach, 0.5 * float(SHADOW_MAP_SIDE));
    vec2 centre = mod(in_shadow_cells(box.centre), float(SHADOW_MAP_SIDE));
    ivec2 first = ivec2(floor(centre - reach));
    ivec2 last = ivec2(floor(centre + reach));
    for (int y = first.y; y <= last.y; y++) {
        for (int x = first.x + int(gl_LocalInvocationIndex); x <= last.x; x += 32) {
            uint bit = shadow_bit(ivec2(x, y));
            atomicOr(moving_shadows.words[bit / 32u], 1u << bit % 32u);
        }
    }
}
