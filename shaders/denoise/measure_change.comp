// Turns the replayed paths into `denoise/change.glsl`.

#define WRITES_CHANGES
#include "common/compute.glsl"
#include "denoise/change.glsl"

layout(push_constant) uniform MeasureChangeConstants { ivec2 paths; } pass;
layout(binding = 21) table vec4 gradients;
layout(binding = 23, rgba16f) uniform writeonly image2D changes;
// Means over the grid, in units of `CHANGE_UNIT`: the change of indirect light up to 1, and its
// gain in stops.
layout(binding = 24) buffer MeanChange {
    int size;
    int stops;
} mean_change;

// Cells around each that are summed: for lamps, and for indirect light, which is noisier.
const ivec2 RADIUS = ivec2(2, 4);

// Of lamps and of indirect light, as signed shares of the light now.
vec2 relative_change(ivec2 cell) {
    vec4 sums = vec4(0.0);
    vec2 largest = vec2(0.0);
    for (int y = -RADIUS.y; y <= RADIUS.y; y++) {
        for (int x = -RADIUS.y; x <= RADIUS.y; x++) {
            ivec2 near = cell + ivec2(x, y);
            if (!inside(near, pass.paths)) continue;
            vec2 counts = vec2(lessThanEqual(ivec2(max(abs(x), abs(y))), RADIUS));
            vec4 found = counts.xyxy * max(gradients(uint(near.y * pass.paths.x + near.x)), 0.0);
            sums += found;
            largest = max(largest, abs(found.zw - found.xy));
        }
    }
    // One path may meet a small thing by chance, so it takes two that agree.
    vec2 change = max(abs(sums.zw - sums.xy) - largest, 0.0);
    return sign(sums.zw - sums.xy) * min(change / (sums.zw + 1e-12), COMPLETE_CHANGE);
}

// A path starts at one pixel of its cell, so its neighbours' stand for the others.
bool sees_changed_cells(ivec2 cell) {
    bool is_seen = false;
    for (int index = 0; index < 9; index++) {
        ivec2 near = clamp(cell + ivec2(index % 3, index / 3) - 1, ivec2(0), pass.paths - 1);
        is_seen =
            is_seen || gradients(uint(near.y * pass.paths.x + near.x)).x == BEHIND_CHANGED_CELLS;
    }
    return is_seen;
}

void main() {
    ivec2 cell = invocation();
    if (!inside(cell, pass.paths)) return;
    vec2 change = relative_change(cell);
    imageStore(changes, cell, vec4(abs(change), float(sees_changed_cells(cell)), 0.0));
    if (change.y == 0.0) return;
    float share = 1.0 / (CHANGE_UNIT * float(pass.paths.x * pass.paths.y));
    atomicAdd(mean_change.size, int(share * min(abs(change.y), 1.0)));
    atomicAdd(mean_change.stops, int(share * -log2(max(1.0 - change.y, 1.0 / COMPLETE_CHANGE))));
}
