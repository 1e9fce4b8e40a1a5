//! What the passes that light a G-buffer read.

use super::gbuffer::GBuffer;
use super::sky::Sky;
use crate::gpu::{Bindings, BufferId, Graph, ImageId};
use crate::render::context::{COLOUR, Context, or_placeholder};
use crate::render::shaders::bind;

/// What `gradients.rs` has measured.
#[derive(Clone, Copy)]
pub struct Changes {
    /// As `denoise/change.glsl` describes it.
    pub image: ImageId,
    /// Of indirect light, over the whole picture.
    pub mean: BufferId,
}

/// The scene, the sky, the G-buffer, the light cache and what has changed. A shader takes what it
/// declares.
pub struct Inputs<'a> {
    pub gbuffer: &'a GBuffer,
    /// Only in a frame that has measured any.
    pub changes: Option<Changes>,
    all: Bindings,
}

impl<'a> Inputs<'a> {
    pub fn new(
        graph: &mut Graph,
        context: &Context,
        sky: &Sky,
        gbuffer: &'a GBuffer,
        cache: &impl AsRef<Bindings>,
        changes: Option<Changes>,
    ) -> Self {
        let mut all = context.scene.clone();
        [sky.as_ref(), gbuffer.as_ref(), cache.as_ref()]
            .into_iter()
            .for_each(|part| all.extend(part));
        all.add(bind::CHANGES, or_placeholder(graph, changes.map(|it| it.image), COLOUR));
        Self { gbuffer, changes, all }
    }
}

impl AsRef<Bindings> for Inputs<'_> {
    fn as_ref(&self) -> &Bindings {
        &self.all
    }
}
