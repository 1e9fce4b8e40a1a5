//! What the passes that light a G-buffer read.

use super::cache::LightCache;
use super::gbuffer::GBuffer;
use super::sky::Sky;
use crate::gpu::Bindings;
use crate::render::context::Context;

/// The scene, the sky, the G-buffer and the light cache. A shader takes what it declares.
pub struct Inputs<'a> {
    pub gbuffer: &'a GBuffer,
    all: Bindings,
}

impl<'a> Inputs<'a> {
    pub fn new(context: &Context, sky: &Sky, gbuffer: &'a GBuffer, cache: &LightCache) -> Self {
        let mut all = context.scene.clone();
        [sky.as_ref(), gbuffer.as_ref(), cache.as_ref()]
            .into_iter()
            .for_each(|part| all.extend(part));
        Self { gbuffer, all }
    }
}

impl AsRef<Bindings> for Inputs<'_> {
    fn as_ref(&self) -> &Bindings {
        &self.all
    }
}
