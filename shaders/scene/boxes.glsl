// For passes that give each box a workgroup.

#include "scene/box.glsl"

layout(local_size_x = 32) in;
layout(push_constant) uniform BoxConstants { uint count; } pass;

// The box of this workgroup, if it has one.
bool workgroup_box(out Box box) {
    uint index = gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x;
    if (index >= pass.count) return false;
    box = boxes(index);
    return true;
}
