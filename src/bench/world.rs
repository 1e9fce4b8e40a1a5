//! The measurements of the world that `voxray bench` reports.
//!
//! All use the chunks around the origin of the terrain, which is a forest. Rivals take turns
//! within each round, and times are medians over the rounds.

use std::hint::black_box;
use std::time::Instant;

use block_mesh::ndshape::ConstShape3u32;
use block_mesh::{GreedyQuadsBuffer, MergeVoxel, RIGHT_HANDED_Y_UP_CONFIG, Voxel, VoxelVisibility};
use glam::{DVec3, IVec2, IVec3, Vec3Swizzles};
use serde::Serialize;

use crate::Result;
use crate::cells::Area;
use crate::cells::{AIR, BlockId, Volume, blocks};
use crate::mesh::{Mesher, Opacity, Row, TriangleOrder};
use crate::scene::Recipe;
use crate::scene::Scene;
use crate::settings::Settings;
use crate::stream::Streamer;
use crate::stream::workers::Workers;
use crate::terrain::generator::Terrain;

/// The side of the cubes that all three meshers can take.
const SIDE: i32 = 32;
const PADDED: u32 = SIDE as u32 + 2;

/// The triangles of the same chunks, without and with merging.
#[derive(Clone, Debug, Serialize)]
pub struct Triangles {
    pub unmerged: usize,
    pub merged: usize,
}

/// The time from block ids to merged quads for the same cubes of 32 voxels, on one thread.
#[derive(Clone, Debug, Serialize)]
pub struct Meshing {
    pub cubes: usize,
    pub voxray: MesherResult,
    pub block_mesh: MesherResult,
    /// Its fast path, with the masks that it needs made by our code.
    pub binary_greedy_meshing: MesherResult,
}

/// One mesher's work on all cubes.
#[derive(Clone, Debug, Serialize)]
pub struct MesherResult {
    pub ms: f64,
    pub quads: usize,
}

/// The time from block ids to the triangles that the renderer gets, in each order, on one thread.
#[derive(Clone, Debug, Serialize)]
pub struct Production {
    pub chunks: usize,
    pub as_found_ms: f64,
    pub spatial_ms: f64,
}

/// The time to generate and mesh every chunk within the radius.
#[derive(Clone, Debug, Serialize)]
pub struct Scaling {
    pub chunks: usize,
    pub one_worker_ms: f64,
    pub two_workers_ms: f64,
}

pub fn triangles(settings: &Settings) -> Triangles {
    let volumes = volumes(settings);
    let [unmerged, merged] = [false, true].map(|merge| {
        let mesher = Mesher::new(blocks::standard().clone(), merge);
        volumes.iter().map(|(_, volume)| 2 * mesher.quads(volume).len()).sum()
    });
    Triangles { unmerged, merged }
}

pub fn meshing(settings: &Settings, rounds: usize) -> Meshing {
    let cubes: Vec<_> =
        volumes(settings).iter().flat_map(|(at, volume)| cubes(*at, volume)).collect();
    let opacities = Opacity::table(blocks::standard());

    let mesher = Mesher::new(blocks::standard().clone(), true);
    let mut ours = || cubes.iter().map(|cube| black_box(mesher.quads(cube)).len()).sum();

    let tag = |&block: &BlockId| Tagged(block, opacities[usize::from(block)]);
    let tagged: Vec<Vec<_>> =
        cubes.iter().map(|cube| cube.cells().iter().map(tag).collect()).collect();
    let mut buffer = GreedyQuadsBuffer::new(PADDED.pow(3) as usize);
    let mut block_mesh = || {
        let (shape, faces) =
            (ConstShape3u32::<PADDED, PADDED, PADDED>, &RIGHT_HANDED_Y_UP_CONFIG.faces);
        let count = |cube: &Vec<_>| {
            block_mesh::greedy_quads(cube, &shape, [0; 3], [PADDED - 1; 3], faces, &mut buffer);
            black_box(&buffer).quads.num_quads()
        };
        tagged.iter().map(count).sum()
    };

    let mut rival = binary_greedy_meshing::Mesher::<{ SIDE as usize }>::new();
    let mut binary_greedy = || {
        let count = |cube: &Volume| {
            let rows =
                cube.cells().chunks_exact(PADDED as usize).map(|row| Row::new(row, &opacities));
            let (opaque, clear): (Vec<_>, Vec<_>) =
                rows.map(|row| (row.opaque, row.cutout | row.glass)).unzip();
            rival.clear();
            rival.fast_mesh(cube.cells(), &opaque, &clear);
            black_box(&rival).quads.iter().map(Vec::len).sum::<usize>()
        };
        cubes.iter().map(count).sum()
    };

    let [voxray, block_mesh, binary_greedy_meshing] =
        race(rounds, [&mut ours, &mut block_mesh, &mut binary_greedy])
            .map(|(ms, quads)| MesherResult { ms, quads });
    Meshing { cubes: cubes.len(), voxray, block_mesh, binary_greedy_meshing }
}

pub fn production(settings: &Settings, rounds: usize) -> Production {
    let volumes = &volumes(settings);
    let [mut found, mut spatial] = [TriangleOrder::AsFound, TriangleOrder::Spatial].map(|order| {
        let mesher = Mesher::new(blocks::standard().clone(), true).in_order(order);
        move || volumes.iter().for_each(|(_, volume)| drop(black_box(mesher.mesh(volume))))
    });
    let [as_found_ms, spatial_ms] = race(rounds, [&mut found, &mut spatial]).map(|(ms, ())| ms);
    Production { chunks: volumes.len(), as_found_ms, spatial_ms }
}

pub fn scaling(settings: &Settings, order: TriangleOrder, rounds: usize) -> Result<Scaling> {
    let [mut one, mut two] = [1, 2].map(Workers::new).map(|workers| {
        move || -> Result<usize> {
            let mut streamer = Streamer::with_workers(Scene::procedural(), order, workers.clone());
            streamer.update(DVec3::ZERO, None, settings);
            while streamer.wait()?.is_some() {}
            Ok(streamer.progress().0)
        }
    });
    let [(one_worker_ms, first), (two_workers_ms, second)] = race(rounds, [&mut one, &mut two]);
    Ok(Scaling { chunks: first.and(second)?, one_worker_ms, two_workers_ms })
}

/// Each rival's median time in milliseconds, and its result from a round that warms it up.
fn race<T, const N: usize>(rounds: usize, mut rivals: [&mut dyn FnMut() -> T; N]) -> [(f64, T); N] {
    let mut records = rivals.each_mut().map(|rival| (Vec::new(), rival()));
    for _ in 0..rounds.max(1) {
        for (rival, (times, _)) in rivals.iter_mut().zip(&mut records) {
            let start = Instant::now();
            black_box(rival());
            times.push(start.elapsed());
        }
    }
    records.map(|(mut times, result)| {
        times.sort_unstable();
        (times[times.len() / 2].as_secs_f64() * 1000.0, result)
    })
}

/// Eight by eight chunks and their origins.
fn volumes(settings: &Settings) -> Vec<(IVec3, Volume)> {
    // The rivals know only cubes, which is all that the first generator makes.
    let mut settings = settings.clone();
    settings.terrain.version = 1;
    let source = Terrain::new(Recipe::new(&settings));
    let chunks = Area { min: IVec2::splat(-4), max: IVec2::splat(4) }.columns();
    let origins = chunks.map(|chunk| chunk.extend(0).xzy() * SIDE);
    origins.map(|origin| (origin, source.volume(origin, SIDE))).collect()
}

/// Cuts the layers of a chunk that have faces into cubes.
fn cubes(origin: IVec3, volume: &Volume) -> impl Iterator<Item = Volume> {
    let floor = volume.corner().y + 1;
    (floor..floor + volume.size().y - 2).step_by(SIDE as usize).map(move |floor| {
        let mut cube = Volume::new(origin.with_y(floor), SIDE, 0..SIDE, AIR);
        for at in (Area { min: origin.xz() - 1, max: origin.xz() + SIDE + 1 }).columns() {
            for cell in (floor - 1..=floor + SIDE).map(|y| at.extend(y).xzy()) {
                cube.set(cell, volume.get(cell));
            }
        }
        cube
    })
}

/// A block as `block-mesh` wants it.
#[derive(Clone, Copy)]
struct Tagged(BlockId, Opacity);

impl Voxel for Tagged {
    fn get_visibility(&self) -> VoxelVisibility {
        match self.1 {
            Opacity::Air => VoxelVisibility::Empty,
            Opacity::Opaque => VoxelVisibility::Opaque,
            Opacity::Cutout | Opacity::Glass => VoxelVisibility::Translucent,
        }
    }
}

impl MergeVoxel for Tagged {
    type MergeValue = BlockId;

    fn merge_value(&self) -> BlockId {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::settings;

    #[test]
    fn the_rivals_do_the_same_work() {
        let Meshing { voxray, block_mesh, binary_greedy_meshing, .. } = meshing(&settings(""), 1);
        for quads in
            [block_mesh.quads, binary_greedy_meshing.quads, triangles(&settings("")).merged / 2]
        {
            assert!(voxray.quads.abs_diff(quads) < quads / 8, "{} and {quads}", voxray.quads);
        }
        assert_eq!(
            scaling(&settings("world.radius=1"), TriangleOrder::AsFound, 1).unwrap().chunks,
            4
        );
    }

    #[test]
    fn merging_halves_the_triangles_of_a_forest() {
        let Triangles { unmerged, merged } = triangles(&settings(""));
        assert!(unmerged > 2 * merged, "{unmerged} / {merged}");
    }
}
