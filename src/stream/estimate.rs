//! How many triangles a model has, without meshing all of it.

use crate::cells::Block;
use crate::mesh::{Mesher, TriangleOrder};
use crate::random::Seed;
use crate::scene::Scene;
use crate::settings::Settings;

/// Bricks that are meshed. The densest take some tens of milliseconds each.
const SAMPLES: u64 = 48;

/// An estimate of the triangles of a model, if there are surely more than `most`.
pub fn triangles_beyond(scene: &Scene, most: u64, settings: &Settings) -> Option<u64> {
    let model = scene.model()?;
    let voxels = model.extent().voxels;
    let quads = |it: &Block| it.form.as_ref().map_or(6, |form| form.facets.len() as u64);
    if 2 * scene.blocks_in_use().iter().map(quads).max()? * voxels <= most {
        return None;
    }
    let mesher = Mesher::new(scene.blocks(), settings.world.merge_faces);
    let (mesher, mut dice) = (mesher.in_order(TriangleOrder::AsFound), Seed::new(0).dice());
    // One voxel of each stretch of the model, at a random place so as to follow no pattern.
    let for_each_voxel = Vec::from_iter((0..SAMPLES).filter_map(|stretch| {
        let share = (stretch as f64 + f64::from(dice.unit())) / SAMPLES as f64;
        let (mut brick, voxels) = model.brick_of_voxel((share * voxels as f64) as u64)?;
        settings.scene.cut().inspect(|height| brick.cut_off(*height));
        Some(mesher.mesh(&brick).triangles().count() as f64 / voxels as f64)
    }));
    let count = for_each_voxel.len() as f64;
    let mean = for_each_voxel.iter().sum::<f64>() / count;
    let error = for_each_voxel.iter().map(|it| (it - mean).powi(2)).sum::<f64>().sqrt() / count;
    let voxels = voxels as f64;
    ((mean - 3.0 * error) * voxels > most as f64).then_some((mean * voxels) as u64)
}
