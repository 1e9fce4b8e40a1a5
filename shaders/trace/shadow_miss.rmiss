// A shadow ray that gets through keeps what it has.

#extension GL_EXT_ray_tracing : require

void main() {}
