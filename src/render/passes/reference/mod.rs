//! The reference path tracer.

mod denoise;
mod guided;

pub use self::denoise::FILTER_REACH;
use super::sky::Sky;
use crate::gpu::{Format, Graph, ImageId};
use crate::render::context::{COLOUR, Context, EXACT};
use crate::render::ray_list::bands;
use crate::render::shaders::{self, Exposing, ReferenceConstants, bind};

/// A path has no fixed length, and this is a long one.
const RAYS_PER_PATH: u32 = 128;
const SCALAR: Format = Format::R32_SFLOAT;

/// The picture from all samples so far.
pub struct Traced {
    pub exact: ImageId,
    /// In a format that every device can filter.
    pub preview: ImageId,
}

#[derive(Default)]
pub struct Reference {
    samples: u32,
    /// The samples that the filtered picture has.
    filtered: u32,
}

impl Reference {
    pub fn samples(&self) -> u32 {
        self.samples
    }

    /// Adds one path to each pixel, or for a denoised frame as many in all.
    pub fn add_sample(&mut self, graph: &mut Graph, context: &Context, sky: &Sky) -> Traced {
        let traced = Traced {
            exact: graph.image("reference", EXACT, context.size),
            preview: graph.image("reference.preview", COLOUR, context.size),
        };
        let before = self.samples;
        self.samples += 1;
        if !context.frame.is_denoised_reference() {
            add_to_mean(graph, context, sky, before, &traced);
            return traced;
        }
        let sums = guided::add_round(graph, context, sky, before);
        let is_due = match context.frame.last_sample {
            Some(last) => self.samples == last,
            // The filter takes longer than a round, and a few more paths would not show.
            None => self.samples > self.filtered + self.filtered / 4,
        };
        if is_due {
            denoise::filter(graph, context, &sums, self.samples, &traced);
            self.filtered = self.samples;
        }
        traced
    }
}

fn add_to_mean(graph: &mut Graph, context: &Context, sky: &Sky, samples: u32, mean: &Traced) {
    for (first_row, band) in bands(context.size, RAYS_PER_PATH) {
        graph
            .pass("reference")
            .with(&context.scene)
            .with(sky)
            .rays_each(RAYS_PER_PATH)
            .write(bind::MEAN, mean.exact)
            .write(bind::PREVIEW, mean.preview)
            .constants(&ReferenceConstants {
                first_row,
                samples_so_far: samples,
                camera: exposing(context),
            })
            .trace_rays(&shaders::REFERENCE, band);
    }
}

/// The lens and the random numbers that the paths of this frame start from.
pub fn exposing(context: &Context) -> Exposing {
    let frame = context.frame;
    Exposing {
        corner: frame.corner(),
        seed: frame.path_seed,
        aperture: frame.camera.aperture as f32,
        focus_distance: frame.camera.focus_distance as f32,
        has_shafts: frame.settings.water.shafts.into(),
    }
}
