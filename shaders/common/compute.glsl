// Narrow groups keep the lanes of any subgroup size close together on the screen.
layout(local_size_x = 4, local_size_y = 16) in;

ivec2 invocation() { return ivec2(gl_GlobalInvocationID.xy); }
