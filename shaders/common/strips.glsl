// A dispatch is cut into strips of rows, which are dealt out to its layers in turn. A GPU gets one
// layer. A software driver gives each thread an equal run of the workgroups, so it gets a layer for
// each: otherwise one thread would have the sky, and wait for the one that has the ground.

const uint STRIP_ROWS = 16u;

ivec2 place_in_strips(uvec3 id, uint layers) {
    return ivec2(id.x, (id.y / STRIP_ROWS * layers + id.z) * STRIP_ROWS + id.y % STRIP_ROWS);
}
