//! The sky's table of radiance, the daylight that follows from it, and the tile of noise.

use glam::{UVec2, Vec3};

use crate::gpu::{Bindings, Graph, ImageDesc, ImageId};
use crate::render::context::{COLOUR, Context, or_placeholder};
use crate::render::shaders::{self, Daylight, SkyConstants, bind};
use crate::sky_image::SkyImage;

const TABLE_SIZE: UVec2 = UVec2::new(64, 48);
const NOISE_SIZE: UVec2 = UVec2::splat(512);

/// The bindings of the sky, the daylight, the noise and the caustics.
pub struct Sky(Bindings);

impl AsRef<Bindings> for Sky {
    fn as_ref(&self) -> &Bindings {
        &self.0
    }
}

pub fn prepare(graph: &mut Graph, context: &Context, caustics: Option<ImageId>) -> Sky {
    let mut sky = Bindings::default();
    sky.add(bind::CAUSTIC_TILE, or_placeholder(graph, caustics, COLOUR));
    let noise = graph.texture("noise_tile", ImageDesc::target(COLOUR, NOISE_SIZE).tiling());
    if graph.is_new(noise) {
        graph.pass("noise").write(bind::TILE, noise).dispatch(&shaders::NOISE_TILE, NOISE_SIZE);
    }
    sky.add(bind::NOISE_TILE, noise);

    let settings = context.settings;
    if context.sky_image.is_none() {
        sky.add(bind::SKY_CDF, graph.scratch_buffer("blank.cdf", 0));
    }
    if !context.features.atmosphere {
        let (table, irradiance, ambient) = match &context.sky_image {
            Some(image) => {
                let sun = image.sun.map_or(Vec3::ZERO, |sun| sun.irradiance);
                let (table, brightness) = (upload(graph, image, &mut sky), settings.sky.brightness);
                (table, sun * brightness, image.ambient * brightness)
            }
            None => (
                or_placeholder(graph, None, COLOUR),
                settings.sun.colour.linear() * settings.sun.irradiance,
                settings.sky.colour.linear() * settings.sky.radiance,
            ),
        };
        let daylight = Daylight { irradiance, cloud_irradiance: irradiance, ambient };
        sky.add(bind::DAYLIGHT, graph.upload("setup", "daylight", &[daylight]));
        sky.add(bind::SKY_TABLE, table);
        return Sky(sky);
    }

    let constants = SkyConstants { haze: settings.sky.haze };
    let table = graph.image("sky_table", COLOUR, TABLE_SIZE);
    let daylight = graph.buffer("daylight", size_of::<Daylight>() as u64);
    graph
        .pass("sky")
        .with(&context.scene)
        .write(bind::TABLE, table)
        .constants(&constants)
        .dispatch(&shaders::SKY_TABLE, TABLE_SIZE);
    graph
        .pass("sky.daylight")
        .with(&context.scene)
        .read(bind::TABLE, table)
        .write(bind::DAYLIGHT, daylight)
        .constants(&constants)
        .dispatch(&shaders::SUM_DAYLIGHT, UVec2::ONE);
    sky.add(bind::SKY_TABLE, table);
    sky.add(bind::DAYLIGHT, daylight);
    Sky(sky)
}

/// Uploads the image and its CDF, unless they are there. The renderer drops both for another image.
fn upload(graph: &mut Graph, image: &SkyImage, sky: &mut Bindings) -> ImageId {
    let texture = graph.texture("sky_image", ImageDesc::target(COLOUR, image.size).tiling());
    let mut cdf = graph.kept_buffer("sky_image.cdf");
    if graph.is_new(texture) || graph.is_new(cdf) {
        graph.upload_texels("setup", texture, &[(0, 0, bytemuck::cast_slice(&image.texels))]);
        cdf = graph.upload("setup", "sky_image.cdf", &image.distribution.sums);
    }
    sky.add(bind::SKY_CDF, cdf);
    texture
}
