//! Safe owners of Vulkan objects.
