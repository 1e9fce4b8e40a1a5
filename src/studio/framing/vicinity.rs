//! The part of an endless world that an overview shows.

use std::collections::BTreeMap;

use glam::{IVec3, Vec3Swizzles};

use super::Subject;
use crate::cells::{CHUNK_HEIGHT, Region, chunk_size};
use crate::scene::visit::VISITED_WIDTH;
use crate::{Camera, Projection, Scene, Settings};

/// The radius of that part, as a share of `world.radius`. In perspective its far side must lie
/// within that radius from the eye.
const SHARE: f64 = 0.33;
const ORTHOGRAPHIC_SHARE: f64 = 0.5;

/// The surface of the land in a disc around what `view` looks at. `None` if there is none.
pub fn vicinity(
    scene: &Scene,
    view: &Camera,
    projection: Projection,
    settings: &Settings,
) -> Option<Subject> {
    let share = if projection == Projection::Orthographic { ORTHOGRAPHIC_SHARE } else { SHARE };
    let radius = share * 16.0 * f64::from(settings.world.radius);
    let hit = scene.voxels(settings).cast(view.eye, view.forward(), radius);
    let ahead = hit.map_or(view.focus_distance.min(radius), |hit| hit.distance);
    let middle = (view.eye + view.forward() * ahead).floor().as_ivec3();

    let reach = IVec3::new(radius as i32, 2 * CHUNK_HEIGHT, radius as i32);
    let around = Region::around(middle, reach).shared_with(scene.offer().bounds)?;
    let (cells, cut) = (scene.edited(settings), settings.scene.cut().unwrap_or(i32::MAX));
    let mut tops = BTreeMap::new();
    // Chunks and their cells come from the bottom up, so the last in a column is its top.
    for origin in around.grid(chunk_size(VISITED_WIDTH)) {
        let mut columns = [[None; VISITED_WIDTH as usize]; VISITED_WIDTH as usize];
        let note = |cell: IVec3, block| {
            let (x, z) = ((cell.x - origin.x) as usize, (cell.z - origin.z) as usize);
            columns[z][x] = (cell.y < cut).then_some((cell, block)).or(columns[z][x]);
        };
        // A source that fails here is reported when it is drawn.
        cells.visit(origin, note).ok();
        let found = columns.into_iter().flatten().flatten();
        let near = found.filter(|(cell, _)| (*cell - middle).xz().as_dvec2().length() <= radius);
        tops.extend(near.map(|top| (top.0.xz().to_array(), top)));
    }
    let bounds = Region::enclosing(tops.values().map(|(cell, _)| *cell))?;
    let mut subject = Subject::new(bounds, &scene.blocks());
    tops.into_values().for_each(|(cell, block)| subject.add_voxel(cell, block));
    Some(subject)
}
