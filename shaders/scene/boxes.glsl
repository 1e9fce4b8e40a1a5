// Boxes around instances and chunks, which tell passes where something has changed.

struct Box {
    vec3 centre;
    // Half of each edge.
    vec3 axes[3];
    // The size of its smallest detail, and how far it has moved since the previous frame.
    float detail_size;
    float speed;
};

layout(local_size_x = 32) in;
layout(push_constant) uniform BoxConstants { uint count; } pass;
layout(binding = 20) table Box boxes;

// The box of this workgroup, if it has one.
bool workgroup_box(out Box box) {
    uint index = gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x;
    if (index >= pass.count) return false;
    box = boxes(index);
    return true;
}
