//! Fighters as instances of a scene.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3};

use super::clock::STEP;
use super::fight::{EYE_HEIGHT, Fight, Fighter, Life};
use super::figure::{Clip, Pose, Role};
use crate::{Camera, InstanceId, Result, Scene};
#[cfg(feature = "window")]
use crate::{Marker, MarkerKind};

/// Seconds in which one clip takes over from another.
const FADE: f64 = 0.12;
/// A skeleton that waits further away than this holds still, and so costs the frame nothing.
const STILL_BEYOND: f64 = 24.0;

/// Keeps figures in the scene for as long as it exists. A limb keeps its instance, from which the
/// renderer knows its motion.
pub struct Cast {
    scene: Scene,
    figures: BTreeMap<u32, (Role, Vec<InstanceId>)>,
}

impl Cast {
    pub fn new(scene: Scene) -> Self {
        Self { scene, figures: BTreeMap::new() }
    }

    /// Shows the fight at a `share` of its last step, with the player's head behind `camera`.
    pub fn show(&mut self, fight: &Fight, share: f64, camera: &Camera) -> Result<()> {
        let seconds = (fight.time as f64 + share) * STEP;
        let skeletons = fight.skeletons().map(|fighter| {
            let stance = fighter.before.lerp(fighter.now, share);
            let nearness = (STILL_BEYOND - stance.feet.distance(camera.eye)).clamp(0.0, 1.0);
            let mut pose = fighter.role.figure().at_rest();
            let stand = &fighter.role.figure().clips.stand;
            pose.blend(stand, f64::from(fighter.id), 1.0);
            pose.blend(stand, f64::from(fighter.id) + seconds, nearness);
            animate(&mut pose, fighter, share);
            let feet = stance.feet - DVec3::Y * stance.sag;
            (fighter.id, fighter.role, fighter.role.figure().place(&pose, feet, stance.yaw, 0.0))
        });
        let player = (0, Role::Mason, player(fight, share, camera));
        self.replace(skeletons.chain([player]))
    }

    /// Shows who would stand at each marker.
    #[cfg(feature = "window")]
    pub fn show_markers(&mut self, markers: &[Marker]) -> Result<()> {
        self.replace(markers.iter().map(|marker| {
            let role = if marker.kind == MarkerKind::Start { Role::Mason } else { Role::Skeleton };
            let (figure, mut pose) = (role.figure(), role.figure().at_rest());
            pose.blend(&figure.clips.stand, 0.0, 1.0);
            // The lowest bits of the cell tell apart all markers that are shown together.
            let [x, y, z] = marker.cell.to_array().map(|it| it as u32 & 1023);
            (x << 20 | y << 10 | z, role, figure.place(&pose, marker.feet(), marker.yaw, 0.0))
        }))
    }

    /// Where the player's eye is once they have fallen, and the body has the view.
    #[cfg(feature = "window")]
    pub fn fallen_eye(fight: &Fight, share: f64, camera: &Camera) -> Option<DVec3> {
        let has_fallen = matches!(fight.player.life, Life::Dying | Life::Gone);
        has_fallen.then(|| Role::Mason.figure().eye(&player(fight, share, camera)))?
    }

    fn replace(&mut self, figures: impl Iterator<Item = (u32, Role, Vec<DAffine3>)>) -> Result<()> {
        // It takes with it whoever is not shown again.
        let mut earlier =
            Self { scene: self.scene.clone(), figures: std::mem::take(&mut self.figures) };
        for (id, role, limbs) in figures {
            let is_known = earlier.figures.get(&id).is_some_and(|(known, _)| *known == role);
            let known = is_known.then(|| earlier.figures.remove(&id)).flatten();
            let (_, instances) =
                self.figures.entry(id).or_insert(known.unwrap_or((role, Vec::new())));
            for (index, (shape, limb)) in role.figure().shapes().zip(limbs).enumerate() {
                match instances.get(index) {
                    Some(&instance) => self.scene.move_instance(instance, limb)?,
                    None => instances.push(self.scene.add_instance(shape, limb)?),
                }
            }
        }
        Ok(())
    }
}

impl Drop for Cast {
    fn drop(&mut self) {
        for &instance in self.figures.values().flat_map(|(_, instances)| instances) {
            self.scene.remove_instance(instance);
        }
    }
}

/// The player's figure under the eye of `camera`, as if standing.
fn player(fight: &Fight, share: f64, camera: &Camera) -> Vec<DAffine3> {
    let (figure, fighter) = (Role::Mason.figure(), &fight.player);
    let mut pose = figure.at_rest();
    pose.blend(&figure.clips.stand, (fight.time as f64 + share) * STEP, 1.0);
    animate(&mut pose, fighter, share);
    figure.place(&pose, camera.eye - DVec3::Y * EYE_HEIGHT, camera.yaw, camera.pitch)
}

/// Lays over a standing pose what the fighter is doing.
fn animate(pose: &mut Pose, fighter: &Fighter, share: f64) {
    let (clips, stance) = (&fighter.role.figure().clips, fighter.before.lerp(fighter.now, share));
    let seconds = |steps: u32| (f64::from(steps) + share) * STEP;
    let fade = |seconds: f64| (seconds / FADE).clamp(0.0, 1.0);
    let fade_out = |clip: &Clip, steps| fade(clip.seconds - seconds(steps));
    // The ground that has been covered drives the walk, so that feet do not slide.
    pose.blend(&clips.walk, stance.strides * clips.walk.seconds, stance.pace);
    for (clip, timer, haste) in
        [(&clips.attack, fighter.swing, 1.0), (&clips.hurt, fighter.wound, 3.0)]
    {
        if let Some(steps) = timer {
            pose.blend(
                clip,
                seconds(steps),
                fade(haste * seconds(steps)).min(fade_out(clip, steps)),
            );
        }
    }
    let age = seconds(fighter.age);
    match fighter.life {
        Life::Appearing => pose.blend(&clips.rise, age, fade_out(&clips.rise, fighter.age)),
        Life::Alive => {}
        Life::Dying => pose.blend(&clips.fall, age, fade(age)),
        Life::Gone => pose.blend(&clips.fall, clips.fall.seconds, 1.0),
    }
}
