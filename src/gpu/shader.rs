//! Compiled shaders and their interfaces, as the build script reflects them.

use ash::vk;

/// One SPIR-V module.
pub struct Shader {
    pub name: &'static str,
    pub spirv: &'static [u8],
    /// The workgroup size of a compute shader.
    pub group: [u32; 2],
    /// Bytes of push constants.
    pub constants: usize,
    pub bindings: &'static [Binding],
    /// Specialisation constants, by name and id.
    pub options: &'static [(&'static str, u32)],
}

/// A resource that a shader uses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Binding {
    pub name: &'static str,
    pub slot: u32,
    pub kind: vk::DescriptorType,
    pub read: bool,
    pub written: bool,
}

/// What shaders call a resource. The build script declares one for each name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BindingName(pub &'static str);

/// What shaders call a specialisation constant. The build script declares one for each name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OptionName(pub &'static str);

/// One source, compiled for both ways to trace rays.
pub struct RayShader {
    /// The ray generation stage of a pipeline.
    pub pipeline: Shader,
    /// A compute shader with ray queries.
    pub query: Shader,
}

/// The stages that all ray-tracing pipelines share, in the order of the shader binding table.
pub struct HitShaders {
    pub misses: &'static [&'static Shader],
    pub groups: &'static [HitGroup],
}

/// What runs when one kind of ray meets one kind of primitive.
pub struct HitGroup {
    /// `None` for triangles.
    pub intersection: Option<&'static Shader>,
    pub closest: Option<&'static Shader>,
    pub any: Option<&'static Shader>,
}
