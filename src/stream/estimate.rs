//! How many triangles a scene that is shown whole has, without meshing all of it.

use crate::cells::{Block, Model, Volume};
use crate::mesh::{Mesher, TriangleOrder};
use crate::random::Seed;
use crate::scene::Scene;
use crate::scene::visit::{MOST_VISITED, VISITED_WIDTH};
use crate::settings::Settings;

/// Bricks or chunks that are meshed. The densest take some tens of milliseconds each.
const SAMPLES: u64 = 48;

/// An estimate of the triangles of such a scene, if there are surely more than `most`.
pub fn triangles_beyond(scene: &Scene, most: u64, settings: &Settings) -> Option<u64> {
    let triangles = |mut volume: Volume| {
        settings.scene.cut().inspect(|height| volume.cut_off(*height));
        let mesher = Mesher::new(scene.blocks(), settings.world.merge_faces);
        mesher.in_order(TriangleOrder::AsFound).mesh(&volume).triangles().count() as f64
    };
    if let Some(model) = scene.model() {
        return may_have_more(scene, model, most).then(|| {
            sum_beyond(model.extent().voxels, most, |number| {
                let (brick, voxels) = model.brick_of_voxel(number)?;
                Some(triangles(brick) / voxels as f64)
            })
        })?;
    }
    let cells = scene.offer().whole.then(|| scene.edited(settings))?;
    let origins = cells.chunks(VISITED_WIDTH).ok().filter(|all| all.len() > MOST_VISITED)?;
    sum_beyond(origins.len() as u64, most, |number| {
        cells.volume(origins[number as usize], VISITED_WIDTH).ok().map(triangles)
    })
}

fn may_have_more(scene: &Scene, model: &Model, most: u64) -> bool {
    let quads = |it: &Block| it.form.as_ref().map_or(6, |form| form.facets.len() as u64);
    2 * scene.blocks_in_use().iter().map(quads).max().unwrap_or(0) * model.extent().voxels > most
}

/// An estimate of the sum of `term` over the numbers below `count`, if that is surely past `most`.
fn sum_beyond(count: u64, most: u64, term: impl Fn(u64) -> Option<f64>) -> Option<u64> {
    let (count, mut dice) = (count as f64, Seed::new(0).dice());
    // One term of each stretch, at a random place so as to follow no pattern.
    let terms = Vec::from_iter((0..SAMPLES).filter_map(|stretch| {
        term(((stretch as f64 + f64::from(dice.unit())) / SAMPLES as f64 * count) as u64)
    }));
    let taken = terms.len() as f64;
    let mean = terms.iter().sum::<f64>() / taken;
    let error = terms.iter().map(|it| (it - mean).powi(2)).sum::<f64>().sqrt() / taken;
    ((mean - 3.0 * error) * count > most as f64).then_some((mean * count) as u64)
}
