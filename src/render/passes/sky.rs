//! The sky's table of radiance, the daylight that follows from it, and the tile of noise.

use glam::{UVec2, Vec3};

use crate::gpu::{Graph, ImageDesc};
use crate::render::context::{COLOUR, Context, or_blank};
use crate::render::shaders::{self, Daylight, SkyConstants};

const TABLE_SIZE: UVec2 = UVec2::new(64, 48);
const NOISE_SIZE: UVec2 = UVec2::splat(512);

pub fn prepare(graph: &mut Graph, context: &mut Context) {
    let noise = graph.texture("noise_tile", ImageDesc::target(COLOUR, NOISE_SIZE).tiling());
    if graph.is_new(noise) {
        graph.pass("setup").write("tile", noise).dispatch(&shaders::NOISE_TILE, NOISE_SIZE);
    }
    context.shared.add("noise_tile", noise);

    let settings = context.settings;
    if !context.features.atmosphere {
        let irradiance = Vec3::splat(settings.sun.irradiance);
        let ambient = Vec3::splat(settings.sky.radiance);
        let daylight = Daylight { irradiance, cloud_irradiance: irradiance, ambient };
        context.shared.add("daylight", graph.upload("setup", "daylight", &[daylight]));
        context.shared.add("sky_table", or_blank(graph, None, COLOUR));
        return;
    }

    let constants = SkyConstants { haze: settings.sky.haze };
    let table = graph.image("sky_table", COLOUR, TABLE_SIZE);
    let daylight = graph.buffer("daylight", size_of::<Daylight>() as u64);
    graph
        .pass("sky")
        .with(&context.shared)
        .write("table", table)
        .constants(&constants)
        .dispatch(&shaders::SKY_TABLE, TABLE_SIZE);
    graph
        .pass("sky")
        .with(&context.shared)
        .read("table", table)
        .write("daylight", daylight)
        .constants(&constants)
        .dispatch(&shaders::SUM_DAYLIGHT, UVec2::ONE);
    context.shared.add("sky_table", table);
    context.shared.add("daylight", daylight);
}
