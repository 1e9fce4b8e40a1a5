// Load balancing for software drivers, which give each thread an equal run of workgroups: one would
// get the sky, and wait for the one with the ground. So a dispatch has one layer along Z for each
// thread, and strips of rows are interleaved among the layers. A GPU gets a single layer.

const uint STRIP_ROWS = 16u;

ivec2 place_in_strips(uvec3 id, uint layers) {
    return ivec2(id.x, (id.y / STRIP_ROWS * layers + id.z) * STRIP_ROWS + id.y % STRIP_ROWS);
}
