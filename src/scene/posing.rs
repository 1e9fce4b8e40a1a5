//! A scene in one of its poses.

use super::Scene;
use super::animation::Animation;
use super::instances::Shape;
use super::poses::Poses;
use crate::Result;
use crate::cells::{BlockId, CheckedSource, Model};
use crate::settings::Settings;

impl Scene {
    /// The frames of the file's animation, which `scene.pose` chooses among; 1 if it has none.
    pub fn poses(&self) -> u32 {
        self.poses.count()
    }

    /// The pose that `scene.pose` and `scene.pose_rate` give at a time on the frame's clock.
    pub fn pose_at(&self, settings: &Settings, seconds: f64) -> u32 {
        self.poses.at(settings, seconds)
    }

    /// A handle to this scene whose moving parts are instances in every pose, the first too. A
    /// renderer changes to one by itself when it needs another pose than 0; starting with one
    /// draws all poses of a film alike.
    pub fn rigged(&self) -> Result<Self> {
        let Some(Animation { still, .. }) = self.poses.animation() else { return Ok(self.clone()) };
        let poses = self.poses.rigged(|part| Shape::voxels(&Self::from_model(part)))?;
        // Frames then have the passes for all poses at once. The model's own blocks come last.
        let own = Model::new().blocks().len()..still.blocks().len();
        self.ground.blocks().mark_in_use(own.map(|id| id as BlockId))?;
        let mut source = CheckedSource::new(still.clone(), self.ground.blocks().clone());
        source.offer = self.offer();
        Ok(Self { ground: self.ground.with_source(source), poses, ..self.clone() })
    }

    /// `animation` has this scene's cells as its pose 0.
    pub(crate) fn animated(mut self, animation: Animation) -> Self {
        self.poses = Poses::new(animation);
        // No pose sinks into the floor.
        let lowest = self.poses.boxes().map(|region| region.min.y).min().unwrap_or(i32::MAX);
        let floor = &mut self.ground.content.source.offer.floor;
        *floor = floor.map(|floor| floor.min(lowest));
        self
    }

    /// A scene that stands still in this pose, with the edits that this one has now.
    pub(crate) fn baked(&self, pose: u32) -> Self {
        let Some(animation) = self.poses.animation().filter(|_| pose > 0) else {
            return self.clone();
        };
        let mut baked = Self::from_model(animation.bake(pose));
        baked.ground.content.source.blocks = self.ground.blocks().clone();
        Self { edits: self.edits.snapshot(), warnings: self.warnings.clone(), ..baked }
    }

    /// A rigged handle in `scene.pose`, if this one cannot show that.
    pub(super) fn in_pose_of(&self, settings: &Settings) -> Result<Option<Self>> {
        let pose = self.pose_at(settings, 0.0);
        let rigged = (pose > 0 && !self.poses.is_rigged()).then(|| self.rigged()).transpose()?;
        Ok(rigged.inspect(|rigged| rigged.poses.show(pose)))
    }
}
