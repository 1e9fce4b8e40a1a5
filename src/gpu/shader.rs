//! Compiled shaders and their interfaces, as the build script reflects them.

use ash::vk;

/// One SPIR-V module.
pub struct Shader {
    pub name: &'static str,
    /// The folder that its source lies in.
    pub folder: &'static str,
    pub spirv: &'static [u8],
    /// The workgroup size of a compute shader.
    pub group: [u32; 2],
    /// The rows of the strips that it deals out to the layers of a dispatch, if it does that.
    pub strip: Option<u32>,
    /// Bytes of push constants.
    pub constants: usize,
    pub bindings: &'static [Binding],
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

/// One source, compiled for both ways to trace rays.
pub struct RayShader {
    /// The ray generation stage of a pipeline.
    pub pipeline: Shader,
    /// A compute shader with ray queries.
    pub query: Shader,
}

impl RayShader {
    /// Without `hits`, it traces by ray queries.
    pub fn program(&'static self, hits: Option<&'static HitShaders>) -> Program {
        Program { shader: if hits.is_some() { &self.pipeline } else { &self.query }, hits }
    }
}

/// What becomes one pipeline. A shader has no variants, so their number is bounded.
#[derive(Clone, Copy)]
pub struct Program {
    pub shader: &'static Shader,
    /// `None` for a compute shader.
    pub hits: Option<&'static HitShaders>,
}

impl Program {
    pub fn compute(shader: &'static Shader) -> Self {
        Self { shader, hits: None }
    }

    /// Tells it from every other program.
    pub(super) fn key(self) -> usize {
        std::ptr::from_ref(self.shader).addr()
    }

    pub(super) fn stages(self) -> impl Iterator<Item = &'static Shader> {
        let others = self.hits.into_iter().flat_map(|hits| {
            let groups = hits.groups.iter().flat_map(|it| [it.intersection, it.closest, it.any]);
            hits.misses.iter().copied().chain(groups.flatten())
        });
        others.chain([self.shader])
    }

    /// What any of its stages binds, by slot.
    pub(super) fn bindings(self) -> Vec<Binding> {
        let mut all: Vec<_> = self.stages().flat_map(|it| it.bindings).copied().collect();
        all.sort_by_key(|binding| binding.slot);
        all.dedup();
        all
    }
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
