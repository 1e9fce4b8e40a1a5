//! Models that move: parts that are placed anew in each pose.

mod grid;
mod track;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use self::grid::GridTransform;
pub use self::track::Track;
use crate::cells::{BlockId, Model, Region};

/// A piece that is meshed once, however many poses and actors show it.
pub struct Part {
    pub voxels: Vec<([u8; 3], BlockId)>,
    /// The lowest and the highest cell of their tight box.
    pub ends: Option<[[u8; 3]; 2]>,
    /// From the cells of the part to the space of an actor.
    pub pivot: GridTransform,
}

/// Something that moves, or changes its part.
pub struct Actor {
    /// From the outermost transform inwards.
    pub joints: Vec<Arc<Track<GridTransform>>>,
    pub parts: Arc<Track<usize>>,
}

/// Where one actor shows which part.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Placement {
    pub actor: usize,
    pub part: usize,
    pub transform: GridTransform,
}

pub struct Animation {
    pub poses: u32,
    /// All that never moves. Its blocks are those of the parts too.
    pub still: Arc<Model>,
    pub parts: BTreeMap<usize, Part>,
    pub actors: Vec<Actor>,
    /// From the space of the outermost joints to the world.
    pub to_world: GridTransform,
}

impl Actor {
    pub fn last_pose(&self) -> u32 {
        self.joints.iter().map(|joint| joint.last_pose()).fold(self.parts.last_pose(), u32::max)
    }
}

impl Animation {
    pub fn placements(&self, pose: u32) -> impl Iterator<Item = Placement> {
        self.actors.iter().enumerate().map(move |(actor, Actor { joints, parts })| {
            let joints = joints.iter().map(|joint| joint.interpolated(pose));
            let outer = joints.fold(self.to_world, |outer, joint| outer.after(&joint));
            let part = parts.stepped(pose);
            Placement { actor, part, transform: outer.after(&self.parts[&part].pivot) }
        })
    }

    /// The box of each actor in each pose.
    pub fn boxes(&self) -> impl Iterator<Item = Region> {
        (0..self.poses).flat_map(|pose| self.placements(pose)).filter_map(|placed| {
            let [one, other] = self.parts[&placed.part].ends?.map(|end| placed.transform.cell(end));
            Some(Region::between(one, other))
        })
    }

    /// One pose as cells.
    pub fn bake(&self, pose: u32) -> Model {
        let mut model = Model::clone(&self.still);
        for Placement { part, transform, .. } in self.placements(pose) {
            for &(voxel, block) in &self.parts[&part].voxels {
                model.set(transform.cell(voxel), block);
            }
        }
        model
    }
}
