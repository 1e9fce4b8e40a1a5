//! A tour's objects as instances of a scene.

use std::sync::Arc;

use super::Object;
use crate::studio::tour::INSTANT;
use crate::{InstanceId, Result, Scene};

/// Keeps the objects in the scene for as long as it exists.
pub struct Props {
    scene: Scene,
    objects: Arc<[Object]>,
    /// When each object appears or vanishes, in order of time.
    cues: Vec<Cue>,
    /// How many of them have been followed.
    followed: usize,
    instances: Vec<Option<InstanceId>>,
}

struct Cue {
    time: f64,
    object: usize,
    visible: bool,
}

impl Props {
    pub(in crate::studio::tour) fn new(objects: Arc<[Object]>, scene: Scene) -> Self {
        let mut cues = Vec::new();
        for (object, Object { path, .. }) in objects.iter().enumerate() {
            let runs = path.chunk_by(|one, next| one.visible == next.visible);
            cues.extend(runs.enumerate().map(|(index, run)| {
                let time = if index == 0 { f64::NEG_INFINITY } else { run[0].time };
                Cue { time, object, visible: run[0].visible }
            }));
        }
        cues.sort_by(|a, b| a.time.total_cmp(&b.time));
        Self { scene, instances: vec![None; objects.len()], objects, cues, followed: 0 }
    }

    /// Puts everything where it is at `time`. No cue on the way is skipped, so the instances have
    /// the same ids and order whichever frames came before.
    pub fn show(&mut self, time: f64) -> Result<()> {
        let due = self.cues.partition_point(|cue| cue.time <= time + INSTANT);
        if due < self.followed {
            self.clear();
        }
        for cue in &self.cues[self.followed..due] {
            let (object, instance) = (&self.objects[cue.object], &mut self.instances[cue.object]);
            if cue.visible {
                *instance =
                    Some(self.scene.add_instance(&object.shape, object.transform_at(time))?);
            } else if let Some(id) = instance.take() {
                self.scene.remove_instance(id);
            }
            self.followed += 1;
        }
        let mut shown = self.objects.iter().zip(&self.instances);
        shown.try_for_each(|(object, instance)| {
            instance.map_or(Ok(()), |id| self.scene.move_instance(id, object.transform_at(time)))
        })
    }

    fn clear(&mut self) {
        for id in self.instances.iter_mut().filter_map(Option::take) {
            self.scene.remove_instance(id);
        }
        self.followed = 0;
    }
}

impl Drop for Props {
    fn drop(&mut self) {
        self.clear();
    }
}
