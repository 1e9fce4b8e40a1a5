// The workgroup size and the invocation's pixel, for compute shaders that run over an image.

#include "common/strips.glsl"

// Narrow groups keep the lanes of any subgroup size close together on the screen.
layout(local_size_x = 4, local_size_y = 16) in;

ivec2 invocation() { return place_in_strips(gl_GlobalInvocationID, gl_NumWorkGroups.z); }
ivec2 workgroup_corner() {
    return place_in_strips(gl_WorkGroupID * gl_WorkGroupSize, gl_NumWorkGroups.z);
}
