//! What a scene has from its file beside its cells: warnings, a look, and poses.
//!
//! A scene's cells are its pose 0. For any other, a *rigged* handle to it has only the still cells,
//! and an instance for each thing that moves.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DVec3, IVec3, U8Vec3};

use super::Scene;
use super::animation::{Animation, Part, Placement};
use super::instances::{Instance, InstanceId, Shape};
use crate::Result;
use crate::cells::{BlockId, CheckedSource, Model, Region};
use crate::formats::{Extras, Import};
use crate::settings::{Change, Settings};

#[derive(Clone, Default)]
pub(crate) struct FromFile {
    extras: Arc<Extras>,
    rig: Option<Arc<Rig>>,
    /// The pose of a rigged handle.
    shown: Option<Arc<AtomicU32>>,
    /// Of a baked scene: see [`Scene::baked_pose`].
    baked: Option<[u32; 2]>,
}

struct Rig {
    animation: Animation,
    /// For each part that has voxels, its shape and the middle of that among its cells.
    shapes: OnceLock<Result<BTreeMap<usize, (Shape, DVec3)>>>,
}

impl Scene {
    /// What was assumed in reading the scene's file, and why nothing of it is visible.
    pub fn warnings(&self) -> &[String] {
        &self.file.extras.warnings
    }

    /// For a scene that has just been opened, and has no other handle yet.
    pub(crate) fn add_warning(&mut self, warning: String) {
        Arc::get_mut(&mut self.file.extras).expect("it is not shared").warnings.push(warning);
    }

    /// The frames of the file's animation, which `scene.pose` chooses among; 1 if it has none.
    pub fn poses(&self) -> u32 {
        self.file.rig.as_ref().map_or(1, |rig| rig.animation.poses)
    }

    /// The settings for the light, ground and background that the file was saved with.
    pub(crate) fn own_look(&self) -> &[Change] {
        &self.file.extras.look
    }

    /// Of a Minecraft build: the blocks whose looks were guessed from their names.
    pub(crate) fn unknown_blocks(&self) -> Option<&[String]> {
        self.file.extras.unknown_blocks.as_deref()
    }

    /// Where the origin of the file lies in the scene.
    pub(crate) fn file_origin(&self) -> IVec3 {
        self.file.extras.origin
    }

    /// The pose at a time on the frame's clock.
    pub(crate) fn pose_at(&self, settings: &Settings, seconds: f64) -> u32 {
        // A frame that falls on the start of a pose shows it, however its time was rounded.
        let played = (f64::from(settings.scene.pose_rate) * seconds + 1e-4).floor();
        let first = settings.scene.pose.min(self.poses() - 1);
        (f64::from(first) + played).rem_euclid(self.poses().into()) as u32
    }

    /// A scene that stands still in this pose, with the edits that this one has now.
    pub(crate) fn baked(&self, pose: u32) -> Self {
        let Some(rig) = self.file.rig.as_ref().filter(|_| pose > 0) else { return self.clone() };
        let materials = self.info().map(|info| info.materials).unwrap_or_default();
        let mut baked =
            Self::from_import(Import { materials, ..Import::new(rig.animation.bake(pose)) });
        (baked.source.blocks, baked.file.baked) =
            (self.source.blocks.clone(), Some([pose, self.poses()]));
        baked.publish(self.edits(), None);
        baked
    }

    /// The pose that the cells are in, and how many the file has.
    pub(crate) fn baked_pose(&self) -> [u32; 2] {
        self.file.baked.unwrap_or([0, self.poses()])
    }

    /// A handle that shows any pose without meshing anything again. Parts are meshed for the first.
    pub(crate) fn rigged(&self) -> Result<Self> {
        let Some(rig) = &self.file.rig else { return Ok(self.clone()) };
        let Animation { still, parts, .. } = &rig.animation;
        let mesh = || {
            let filled = parts.iter().filter_map(|(&key, part)| Some((key, part, part.ends?)));
            let shapes = filled.map(|(key, part, ends)| {
                let [low, high] = ends.map(|end| U8Vec3::from(end).as_dvec3());
                Ok((key, (shape_of(part, still)?, (low + high + 1.0) / 2.0)))
            });
            shapes.collect()
        };
        rig.shapes.get_or_init(mesh).as_ref().map_err(Clone::clone)?;
        // Frames then have the passes for all poses at once. The model's own blocks come last.
        let own = Model::new().blocks().len()..still.blocks().len();
        self.source.blocks.mark_in_use(own.map(|id| id as BlockId))?;
        let mut source = CheckedSource::new(still.clone(), self.source.blocks.clone());
        source.offer = self.source.offer;
        let file = FromFile { shown: Some(Arc::default()), ..self.file.clone() };
        Ok(Self { source, file, cache: Arc::default(), ..self.clone() })
    }

    pub(crate) fn is_rigged(&self) -> bool {
        self.file.shown.is_some()
    }

    /// Only a rigged handle follows this.
    pub(crate) fn show_pose(&self, pose: u32) {
        self.file.shown.iter().for_each(|shown| shown.store(pose, Ordering::Relaxed));
    }

    /// A rigged handle in `scene.pose`, if this one cannot show that.
    pub(crate) fn in_pose_of(&self, settings: &Settings) -> Result<Option<Self>> {
        let pose = self.pose_at(settings, 0.0);
        let rigged = (pose > 0 && !self.is_rigged()).then(|| self.rigged()).transpose()?;
        Ok(rigged.inspect(|rigged| rigged.show_pose(pose)))
    }

    /// The moving things of a rigged handle.
    pub(crate) fn posed_instances(&self) -> Vec<Instance> {
        let Some((rig, pose)) = self.file.rig.as_ref().zip(self.file.shown.as_ref()) else {
            return Vec::new();
        };
        let instance = |Placement { actor, part, transform }| {
            let (shape, middle) = rig.shapes.get()?.as_ref().ok()?.get(&part)?;
            let transform = transform.affine() * DAffine3::from_translation(*middle);
            Some(Instance { id: InstanceId::posed(actor, part), shape: shape.clone(), transform })
        };
        rig.animation.placements(pose.load(Ordering::Relaxed)).filter_map(instance).collect()
    }

    /// The box of each moving thing in each pose.
    pub(crate) fn posed_boxes(&self) -> impl Iterator<Item = Region> {
        self.file.rig.iter().flat_map(|rig| rig.animation.boxes())
    }

    pub(crate) fn with_file(mut self, extras: Extras, animation: Option<Animation>) -> Self {
        let rig = animation.map(|animation| Arc::new(Rig { animation, shapes: OnceLock::new() }));
        self.file = FromFile { extras: Arc::new(extras), rig, ..FromFile::default() };
        // No pose sinks into the floor.
        let lowest = self.posed_boxes().map(|region| region.min.y).min().unwrap_or(i32::MAX);
        self.source.offer.floor = self.source.offer.floor.map(|floor| floor.min(lowest));
        self
    }
}

fn shape_of(part: &Part, still: &Model) -> Result<Shape> {
    let (mut model, mut ids) = (Model::new(), BTreeMap::new());
    for &(voxel, block) in &part.voxels {
        let add = || model.add_block(still.blocks()[usize::from(block)].clone());
        let id = *ids.entry(block).or_insert_with(add);
        model.set(U8Vec3::from(voxel).as_ivec3(), id);
    }
    Shape::voxels(&Scene::from_model(model))
}
