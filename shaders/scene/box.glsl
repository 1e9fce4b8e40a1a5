// Boxes around instances and chunks, which tell passes where something has changed.

struct Box {
    vec3 centre;
    // Half of each edge.
    vec3 axes[3];
    // The size of its smallest detail, and how far it has moved since the previous frame.
    float detail_size;
    float speed;
};

layout(binding = 20) table Box boxes;

// The slab test: where a ray enters the box from `-bound` to `bound`, or `FAR` if it misses.
float box_entry(vec3 origin, vec3 direction, vec3 bound) {
    vec3 reciprocal = 1.0 / mix(direction, vec3(1e-20), lessThan(abs(direction), vec3(1e-20)));
    float entry = max(max3(-origin * reciprocal - bound * abs(reciprocal)), 0.0);
    return entry <= -max3(origin * reciprocal - bound * abs(reciprocal)) ? min(entry, FAR) : FAR;
}
