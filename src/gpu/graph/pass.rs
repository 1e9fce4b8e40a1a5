//! Declaring a shader pass: resources bound by name, then one dispatch.

use ash::vk::{AccessFlags2 as Access, DescriptorType, PipelineStageFlags2 as Stage};
use bytemuck::Pod;
use glam::UVec2;

use super::barrier::Usage;
use super::dispatch::Dispatch;
use super::pool::{ADDRESSED, BLASES};
use super::work::{Coverage, Traffic};
use super::{Graph, ResourceId};
use crate::gpu::{Binding, BindingName, Program, RayShader, Shader};

#[derive(Clone, Copy)]
struct Offer {
    name: BindingName,
    resource: ResourceId,
    written: bool,
    /// Shaders touch the resource nowhere else.
    coverage: Option<Coverage>,
}

impl Offer {
    /// For reading anywhere.
    fn new(name: BindingName, resource: impl Into<ResourceId>) -> Self {
        Self { name, resource: resource.into(), written: false, coverage: None }
    }
}

/// Resources that belong together, such as a G-buffer. A shader takes
/// the ones that it declares.
#[derive(Clone, Default)]
pub struct Bindings {
    offers: Vec<Offer>,
}

impl Bindings {
    /// Offers a resource for reading.
    pub fn add(&mut self, name: BindingName, resource: impl Into<ResourceId>) {
        self.add_within(name, resource, None);
    }

    /// Offers an image for reading, of which only `coverage` holds anything.
    pub fn add_within(
        &mut self,
        name: BindingName,
        resource: impl Into<ResourceId>,
        coverage: impl Into<Option<Coverage>>,
    ) {
        self.offers.retain(|other| other.name != name);
        self.offers.push(Offer { coverage: coverage.into(), ..Offer::new(name, resource) });
    }

    pub fn extend(&mut self, other: &Self) {
        self.offers.extend(&other.offers);
    }
}

impl AsRef<Bindings> for Bindings {
    fn as_ref(&self) -> &Self {
        self
    }
}

/// A pass being declared. A name that no shader has does not compile. Leaving out what this shader
/// needs, or reading what it writes, panics whenever the pass runs, and tests run every pass.
#[must_use = "a pass does nothing until it is dispatched"]
pub struct Pass<'g, 'a> {
    graph: &'g mut Graph<'a>,
    name: &'g str,
    /// What the shader must use.
    declared: Vec<Offer>,
    /// What it may use.
    offered: Bindings,
    constants: Vec<u8>,
    coverage: Option<Coverage>,
    rays_each: u64,
    is_late: bool,
}

impl<'a> Graph<'a> {
    /// Starts a pass. Its name labels it in timings, debuggers and the report of a lost device.
    pub fn pass<'g>(&'g mut self, name: &'g str) -> Pass<'g, 'a> {
        Pass {
            graph: self,
            name,
            declared: Vec::new(),
            offered: Bindings::default(),
            constants: Vec::new(),
            coverage: None,
            rays_each: 1,
            is_late: false,
        }
    }
}

impl Pass<'_, '_> {
    pub fn read(self, name: BindingName, resource: impl Into<ResourceId>) -> Self {
        self.declare(Offer::new(name, resource))
    }

    /// Declares a read that happens only inside `coverage`.
    pub fn read_within(
        self,
        name: BindingName,
        resource: impl Into<ResourceId>,
        coverage: Coverage,
    ) -> Self {
        self.declare(Offer { coverage: Some(coverage), ..Offer::new(name, resource) })
    }

    /// Declares a write, which may read as well.
    pub fn write(self, name: BindingName, resource: impl Into<ResourceId>) -> Self {
        self.declare(Offer { written: true, ..Offer::new(name, resource) })
    }

    /// Offers all of `bindings` for reading.
    pub fn with(mut self, bindings: &impl AsRef<Bindings>) -> Self {
        self.offered.extend(bindings.as_ref());
        self
    }

    /// Declares a write to all of `bindings`.
    pub fn write_all(mut self, bindings: &impl AsRef<Bindings>) -> Self {
        let offers = bindings.as_ref().offers.iter();
        self.declared.extend(offers.map(|offer| Offer { written: true, ..*offer }));
        self
    }

    pub fn constants(mut self, constants: &impl Pod) -> Self {
        self.constants = bytemuck::bytes_of(constants).to_vec();
        self
    }

    /// States that the shader returns at once outside `coverage`.
    pub fn within(self, coverage: impl Into<Option<Coverage>>) -> Self {
        Self { coverage: coverage.into(), ..self }
    }

    /// States about how many rays an invocation may trace, so that a long frame can be split.
    pub fn rays_each(self, rays: u32) -> Self {
        Self { rays_each: rays.into(), ..self }
    }

    /// Runs the pass just before its result is needed, which so takes memory for less long.
    pub fn late(self) -> Self {
        self.late_if(true)
    }

    pub fn late_if(self, is_late: bool) -> Self {
        Self { is_late, ..self }
    }

    /// Runs a compute shader over at least `size` invocations.
    pub fn dispatch(self, shader: &'static Shader, size: UVec2) {
        self.rays_each(0).enqueue(Program::compute(shader), size);
    }

    /// Runs a ray shader over at least `size` invocations.
    pub fn trace_rays(self, shader: &'static RayShader, size: UVec2) {
        let program = shader.program(self.graph.hits);
        self.enqueue(program, size);
    }

    fn declare(mut self, offer: Offer) -> Self {
        self.declared.push(offer);
        self
    }

    fn enqueue(self, program: Program, size: UVec2) {
        let (Program { shader, hits }, bindings) = (program, program.bindings());
        assert_eq!(self.constants.len(), shader.constants, "push constants of {}", shader.name);
        for Offer { name, .. } in &self.declared {
            let used = bindings.iter().any(|binding| binding.name == name.0);
            assert!(used, "{} does not use {}", shader.name, name.0);
        }
        let stage =
            if hits.is_some() { Stage::RAY_TRACING_SHADER_KHR } else { Stage::COMPUTE_SHADER };
        let invocations = size.as_u64vec2().element_product();
        let offers: Vec<_> = bindings.iter().map(|it| (*it, self.resolve(it))).collect();
        let traffic =
            offers.iter().filter_map(|(binding, offer)| self.traffic(binding, offer, invocations));
        let traffic: Vec<_> = traffic.collect();
        self.graph.executor.work.traffic.extend(traffic);

        let bound: Vec<_> =
            offers.iter().map(|(binding, offer)| (*binding, offer.resource)).collect();
        for (binding, id) in &bound {
            let is_lost = self.graph.expired.contains(&id.0);
            assert!(!is_lost, "{} of {} has lost its contents", binding.name, self.name);
        }
        let uses = bound.iter().flat_map(|(binding, id)| uses(binding, id.0, stage)).collect();
        self.graph.pending.push(Dispatch {
            name: self.name.to_owned(),
            program,
            bound,
            uses,
            constants: self.constants,
            size,
            rays: invocations * self.rays_each,
            is_late: self.is_late,
        });
    }

    fn resolve(&self, binding: &Binding) -> Offer {
        let mut offers = self.declared.iter().chain(&self.offered.offers);
        let Some(offer) = offers.find(|offer| offer.name.0 == binding.name) else {
            panic!("pass {} does not bind {}", self.name, binding.name);
        };
        assert_eq!(offer.written, binding.written, "whether {} writes {}", self.name, binding.name);
        *offer
    }

    /// Each invocation moves one texel, since its neighbours' are in a cache. A sampler may reach
    /// the whole image.
    fn traffic(&self, binding: &Binding, offer: &Offer, invocations: u64) -> Option<Traffic> {
        let desc = self.graph.entry(offer.resource.0).desc().filter(|desc| desc.is_target())?;
        let is_sampled = binding.kind == DescriptorType::COMBINED_IMAGE_SAMPLER;
        let texels = desc.size.as_u64vec2().element_product();
        let touched = if is_sampled && invocations > 1 { texels } else { texels.min(invocations) };
        let ways = u64::from(binding.read) + u64::from(binding.written);
        let (pass, limits) = (self.name.to_owned(), [self.coverage, offer.coverage]);
        Some(Traffic { pass, bytes: ways * touched * desc.texel_bytes(), limits })
    }
}

/// What a shader touches through one binding. A TLAS leads on to every BLAS and its data.
fn uses(binding: &Binding, id: usize, stage: Stage) -> Vec<(usize, Usage)> {
    let read = Access::SHADER_STORAGE_READ;
    let traced = Access::ACCELERATION_STRUCTURE_READ_KHR;
    let accesses = match binding.kind {
        DescriptorType::ACCELERATION_STRUCTURE_KHR => {
            vec![(id, traced), (BLASES, traced), (ADDRESSED, read)]
        }
        DescriptorType::UNIFORM_BUFFER => vec![(id, Access::UNIFORM_READ)],
        DescriptorType::COMBINED_IMAGE_SAMPLER | DescriptorType::UNIFORM_TEXEL_BUFFER => {
            vec![(id, Access::SHADER_SAMPLED_READ)]
        }
        _ if binding.written => vec![(id, read | Access::SHADER_STORAGE_WRITE)],
        _ => vec![(id, read)],
    };
    accesses.into_iter().map(|(id, access)| (id, Usage::new(stage, access))).collect()
}
