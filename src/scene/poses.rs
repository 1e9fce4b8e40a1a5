//! The poses of an animated scene.
//!
//! A scene's cells are its pose 0. For any other, a *rigged* handle to it has only the still cells,
//! and an instance for each thing that moves.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DVec3, U8Vec3};

use super::animation::{Animation, Part, Placement};
use super::instances::{Instance, InstanceId, Shape};
use crate::Result;
use crate::cells::{Model, Region};
use crate::settings::Settings;

/// By default, those of a scene that stands still.
#[derive(Clone, Default)]
pub struct Poses {
    rig: Option<Arc<Rig>>,
    /// The pose of a rigged handle.
    shown: Option<Arc<AtomicU32>>,
}

struct Rig {
    animation: Animation,
    /// For each part that has voxels, its shape and the middle of that among its cells.
    shapes: OnceLock<Result<BTreeMap<usize, (Shape, DVec3)>>>,
}

impl Poses {
    pub fn new(animation: Animation) -> Self {
        Self { rig: Some(Arc::new(Rig { animation, shapes: OnceLock::new() })), shown: None }
    }

    pub fn animation(&self) -> Option<&Animation> {
        self.rig.as_ref().map(|rig| &rig.animation)
    }

    pub fn count(&self) -> u32 {
        self.animation().map_or(1, |animation| animation.poses)
    }

    /// The pose at a time on the frame's clock.
    pub fn at(&self, settings: &Settings, seconds: f64) -> u32 {
        // A frame that falls on the start of a pose shows it, however its time was rounded.
        let played = (f64::from(settings.scene.pose_rate) * seconds + 1e-4).floor();
        let first = settings.scene.pose.min(self.count() - 1);
        (f64::from(first) + played).rem_euclid(self.count().into()) as u32
    }

    /// The box of each moving thing in each pose.
    pub fn boxes(&self) -> impl Iterator<Item = Region> {
        self.animation().into_iter().flat_map(Animation::boxes)
    }

    /// Those of a rigged handle. The first call makes each part a shape, with `shape_of`.
    pub(super) fn rigged(&self, shape_of: fn(Model) -> Result<Shape>) -> Result<Self> {
        let Some(rig) = &self.rig else { return Ok(self.clone()) };
        let Animation { still, parts, .. } = &rig.animation;
        let mesh = || {
            let filled = parts.iter().filter_map(|(&key, part)| Some((key, part, part.ends?)));
            let shapes = filled.map(|(key, part, ends)| {
                let [low, high] = ends.map(|end| U8Vec3::from(end).as_dvec3());
                Ok((key, (shape_of(model_of(part, still))?, (low + high + 1.0) / 2.0)))
            });
            shapes.collect()
        };
        rig.shapes.get_or_init(mesh).as_ref().map_err(Clone::clone)?;
        Ok(Self { shown: Some(Arc::default()), ..self.clone() })
    }

    pub fn is_rigged(&self) -> bool {
        self.shown.is_some()
    }

    /// Only a rigged handle follows this.
    pub fn show(&self, pose: u32) {
        self.shown.iter().for_each(|shown| shown.store(pose, Ordering::Relaxed));
    }

    /// The moving things of a rigged handle.
    pub(super) fn instances(&self) -> Vec<Instance> {
        let Some((rig, pose)) = self.rig.as_ref().zip(self.shown.as_ref()) else {
            return Vec::new();
        };
        let instance = |Placement { actor, part, transform }| {
            let (shape, middle) = rig.shapes.get()?.as_ref().ok()?.get(&part)?;
            let transform = transform.affine() * DAffine3::from_translation(*middle);
            Some(Instance { id: InstanceId::posed(actor, part), shape: shape.clone(), transform })
        };
        rig.animation.placements(pose.load(Ordering::Relaxed)).filter_map(instance).collect()
    }
}

/// With only the blocks of `still` that the part has.
fn model_of(part: &Part, still: &Model) -> Model {
    let (mut model, mut ids) = (Model::new(), BTreeMap::new());
    for &(voxel, block) in &part.voxels {
        let add = || model.add_block(still.blocks()[usize::from(block)].clone());
        let id = *ids.entry(block).or_insert_with(add);
        model.set(U8Vec3::from(voxel).as_ivec3(), id);
    }
    model
}
