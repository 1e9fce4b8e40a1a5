//! Primary rays. `gbuffer/texels.glsl` describes the G-buffer's formats.

use glam::UVec2;

use super::sky::Sky;
use crate::gpu::{Bindings, BufferId, Format, Graph, History, Pass};
use crate::render::context::{Context, FOUR_WORDS, ONE_WORD, TWO_WORDS};
use crate::render::ray_list::{RayList, Rays, bands};
use crate::render::shaders::{self, GBufferConstants, bind};
use crate::render::signal::unskippable_tiles;
use crate::render::tiles::{self, Tiles};

pub struct GBuffer {
    /// Its images and its tiles, for reading.
    read: Bindings,
    /// The same for the passes that fill it.
    written: Bindings,
    pub tiles: BufferId,
    /// Each pixel's first hit, which the end of a frame stores for the next one's subsampling.
    pub last_surfaces: History,
}

impl AsRef<Bindings> for GBuffer {
    fn as_ref(&self) -> &Bindings {
        &self.read
    }
}

impl GBuffer {
    /// Starts a pass that fills some of its pixels.
    pub fn filled_by<'g, 'a>(
        &self,
        pass: Pass<'g, 'a>,
        context: &Context,
        sky: &Sky,
    ) -> Pass<'g, 'a> {
        pass.with(&context.scene).with(sky).write_all(&self.written)
    }
}

/// Allocates the G-buffer and clears its tiles.
pub fn prepare(graph: &mut Graph, context: &Context) -> GBuffer {
    let (specular, keeps_ids) = (context.features.specular, context.frame.keeps_ids());
    let mut read = Bindings::default();
    for (name, format, is_needed, tiles) in [
        (bind::DEPTHS, Format::R32_SFLOAT, true, Some(Tiles::Shaded)),
        (bind::GUIDES, TWO_WORDS, true, None),
        (bind::SHADINGS, TWO_WORDS, true, Some(Tiles::Shaded)),
        (bind::EMISSIONS, ONE_WORD, true, Some(Tiles::Shaded)),
        (bind::POINTS, FOUR_WORDS, true, Some(Tiles::Points)),
        (bind::GLOSSES, TWO_WORDS, specular, Some(Tiles::Gloss)),
        (bind::GLOSS_WEIGHTS, ONE_WORD, specular, Some(Tiles::Gloss)),
        (bind::IDS, TWO_WORDS, keeps_ids, None),
    ] {
        let size = if is_needed { context.allocated_size } else { UVec2::ONE };
        let image = graph.transient(&context.name(name.0), format, size);
        read.add_within(name, image, tiles.map(Tiles::coverage));
    }
    let tiles = tiles::start(graph, context, Tiles::Surface, unskippable_tiles(context));
    let mut written = read.clone();
    written.add(bind::MARKED_TILES, tiles);
    read.add(bind::TILES, tiles);

    let size = if context.frame.subsamples() { context.allocated_size } else { UVec2::ONE };
    let last_surfaces = graph.history_in_place(&context.name("history.surfaces"), ONE_WORD, size);
    GBuffer { read, written, tiles, last_surfaces }
}

/// Traces the pixels that subsampling or the skybox has listed, or all if there is no list.
pub fn trace(
    graph: &mut Graph,
    context: &Context,
    sky: &Sky,
    gbuffer: GBuffer,
    to_trace: Option<RayList>,
) -> GBuffer {
    let rays_each = if context.features.specular { context.settings.reflections.depth } else { 1 };
    let is_listed = to_trace.is_some().into();
    let finish = |pass: Pass, first_row, size| {
        gbuffer
            .filled_by(pass, context, sky)
            .constants(&GBufferConstants { is_listed, first_row })
            .trace_rays(&shaders::GBUFFER, size);
    };
    if let Some(list) = to_trace {
        list.trace(graph, "gbuffer", rays_each, finish);
        return gbuffer;
    }
    // The shader declares a list even if it reads none, so it gets the smallest one.
    let unread = RayList::new(graph, context, Rays::Primary, context.allocated_size.max_element());
    for (first_row, size) in bands(context.size, rays_each, graph.device().threads()) {
        finish(graph.pass("gbuffer").with(&unread).rays_each(rays_each), first_row, size);
    }
    gbuffer
}
