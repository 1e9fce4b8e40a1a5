//! The reference path tracer.

mod denoise;
mod guided;

pub use self::denoise::FILTER_REACH;
use super::sky::Sky;
use crate::gpu::{FRAMES_IN_FLIGHT, Format, Graph, ImageId, RAYS_PER_MILLISECOND};
use crate::render::context::{COLOUR, Context, EXACT};
use crate::render::ray_list::bands;
use crate::render::shaders::{self, PathCamera, ReferenceConstants, bind};

/// A path has no fixed length. Until paths have been timed, each is assumed to cost this many rays.
const RAYS_PER_UNTIMED_PATH: u32 = 128;
/// One band of rows may take this much longer than the mean.
const BAND_MARGIN: f64 = 2.0;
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
    /// The number of samples at which the picture was last denoised.
    filtered: u32,
    /// The measured cost of a path, in rays.
    rays_per_path: Option<u32>,
}

impl Reference {
    pub fn samples(&self) -> u32 {
        self.samples
    }

    /// Takes the time of the last finished frame, which traced one path for each of `pixels`. Bands
    /// are then as large as this device allows, and need as few barriers as possible.
    pub fn observe(&mut self, milliseconds: f64, pixels: u32) {
        // Before that, the last finished frame may not have been one of the reference.
        if self.samples as usize > FRAMES_IN_FLIGHT && milliseconds > 0.0 {
            let rays = BAND_MARGIN * milliseconds * RAYS_PER_MILLISECOND / f64::from(pixels);
            self.rays_per_path = Some(rays.ceil() as u32);
        }
    }

    /// Adds one path to each pixel; for a denoised frame, one on average.
    pub fn add_sample(&mut self, graph: &mut Graph, context: &Context, sky: &Sky) -> Traced {
        let traced = Traced {
            exact: graph.image("reference", EXACT, context.size),
            preview: graph.image("reference.preview", COLOUR, context.size),
        };
        let (before, rays) = (self.samples, self.rays_per_path.unwrap_or(RAYS_PER_UNTIMED_PATH));
        self.samples += 1;
        if !context.frame.is_denoised_reference() {
            add_to_mean(graph, context, sky, before, rays, &traced);
            return traced;
        }
        let sums = guided::add_round(graph, context, sky, before, rays);
        let is_due = match context.frame.last_sample {
            Some(last) => self.samples == last,
            // The filter takes longer than a round, so it runs only once the samples have grown by
            // a quarter.
            None => self.samples > self.filtered + self.filtered / 4,
        };
        if is_due {
            denoise::filter(graph, context, &sums, self.samples, &traced);
            self.filtered = self.samples;
        }
        traced
    }
}

fn add_to_mean(
    graph: &mut Graph,
    context: &Context,
    sky: &Sky,
    samples: u32,
    rays: u32,
    mean: &Traced,
) {
    for (first_row, band) in bands(context.size, rays, graph.device().threads()) {
        graph
            .pass("reference")
            .with(&context.scene)
            .with(sky)
            .rays_each(rays)
            .write(bind::MEAN, mean.exact)
            .write(bind::PREVIEW, mean.preview)
            .constants(&ReferenceConstants {
                first_row,
                samples_so_far: samples,
                camera: path_camera(context),
            })
            .trace_rays(&shaders::REFERENCE, band);
    }
}

/// The lens and the random seed of this frame's paths.
pub fn path_camera(context: &Context) -> PathCamera {
    let frame = context.frame;
    PathCamera {
        corner: frame.corner(),
        seed: frame.path_seed,
        aperture: frame.camera.aperture as f32,
        focus_distance: frame.camera.focus_distance as f32,
        has_shafts: frame.settings.water.shafts.into(),
    }
}

#[test]
fn a_fast_device_gets_one_band_and_a_slow_one_many() {
    let size = glam::UVec2::new(1920, 1080);
    let bands_after = |samples, milliseconds| {
        let mut reference = Reference { samples, ..Default::default() };
        reference.observe(milliseconds, size.element_product());
        bands(size, reference.rays_per_path.unwrap_or(RAYS_PER_UNTIMED_PATH), 1).count()
    };
    let untimed = bands_after(1, 5.0);
    assert!(untimed > 1 && untimed == bands_after(8, 0.0));
    assert_eq!(bands_after(8, 5.0), 1);
    assert!(bands_after(8, 20_000.0) > untimed);
}
