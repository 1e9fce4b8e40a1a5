//! Voxel limbs on a hierarchy of bones, from the files in `assets/figures`.

mod clip;
mod limb;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use glam::{DAffine3, DMat3, DQuat, DVec3};
use serde::Deserialize;

pub use self::clip::{Clip, Pose};
use self::limb::{Limb, Paint, Painted};
use crate::Shape;

/// The side of a figure's voxel, in blocks.
const VOXEL: f64 = 1.0 / 32.0;
const MIRROR: DVec3 = DVec3::new(-1.0, 1.0, 1.0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Mason,
    Skeleton,
}

impl Role {
    pub fn figure(self) -> &'static Figure {
        static FIGURES: LazyLock<[Figure; 2]> = LazyLock::new(|| {
            let files = [
                include_str!("../../../assets/figures/mason.toml"),
                include_str!("../../../assets/figures/skeleton.toml"),
            ];
            files.map(|text| Figure::new(toml::from_str(text).expect(VALID)))
        });
        &FIGURES[self as usize]
    }
}

const VALID: &str = "the embedded figures are valid";

/// `assets/figures/skeleton.toml` explains each field.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    fighter: Stats,
    paints: BTreeMap<String, Paint>,
    bone: Vec<Entry>,
    clip: Clips,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: String,
    parent: Option<String>,
    pivot: DVec3,
    boxes: Vec<Painted>,
    #[serde(default)]
    mirrored: bool,
    #[serde(default)]
    paired: bool,
    #[serde(default)]
    aims: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stats {
    pub health: u32,
    pub attack: u32,
    pub defence: u32,
    pub reach: f64,
    pub arc: f64,
    pub lands: f64,
    pub stride: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Clips {
    pub stand: Clip,
    pub walk: Clip,
    pub attack: Clip,
    pub hurt: Clip,
    pub rise: Clip,
    pub fall: Clip,
}

struct Bone {
    name: String,
    /// It comes earlier in the list.
    parent: Option<usize>,
    pivot: DVec3,
    aims: bool,
    shape: Shape,
    /// From the shape's space to the figure's at rest.
    rest: DAffine3,
}

pub struct Figure {
    pub stats: Stats,
    pub clips: Clips,
    bones: Vec<Bone>,
}

impl Figure {
    fn new(file: File) -> Self {
        let mut bones: Vec<Bone> = Vec::new();
        for entry in file.bone {
            let Limb { shape, middle } =
                Limb::new(&entry.boxes, entry.mirrored, &file.paints).expect(VALID);
            let sides: &[_] = match entry.paired {
                true => &[("left_", DVec3::ONE), ("right_", MIRROR)],
                false => &[("", DVec3::ONE)],
            };
            for &(side, flip) in sides {
                let parent = entry.parent.as_ref().map(|parent| {
                    let is_named = |bone: &Bone| bone.name.trim_start_matches(side) == parent;
                    bones.iter().position(is_named).expect(VALID)
                });
                bones.push(Bone {
                    name: format!("{side}{}", entry.name),
                    parent,
                    pivot: entry.pivot * flip,
                    aims: entry.aims,
                    shape: shape.clone(),
                    rest: DAffine3::from_scale(flip) * DAffine3::from_translation(middle),
                });
            }
        }
        Self { stats: file.fighter, clips: file.clip, bones }
    }

    pub fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.bones.iter().map(|bone| &bone.shape)
    }

    pub fn at_rest(&self) -> Pose<'_> {
        Pose::at_rest(self.bones.iter().map(|bone| &*bone.name))
    }

    /// Stands the figure on `feet`. `yaw` and `pitch` are those of a camera. It gives a
    /// transform for each of [`Self::shapes`].
    pub fn place(&self, pose: &Pose, feet: DVec3, yaw: f64, pitch: f64) -> Vec<DAffine3> {
        let ahead = DVec3::new(yaw.cos(), 0.0, yaw.sin());
        let axes = DMat3::from_cols(DVec3::Y.cross(ahead), DVec3::Y, ahead) * VOXEL;
        let to_world = DAffine3::from_mat3_translation(axes, feet);
        let mut moved = Vec::<DAffine3>::new();
        for (bone, &(_, turn)) in self.bones.iter().zip(&pose.turns) {
            let parent = bone.parent.map_or(DAffine3::from_translation(pose.shift), |it| moved[it]);
            let mut joint = parent * DAffine3::from_rotation_translation(turn, bone.pivot);
            if bone.aims {
                joint.matrix3 = DMat3::from_quat(DQuat::from_rotation_x(-pitch) * turn);
            }
            moved.push(joint * DAffine3::from_translation(-bone.pivot));
        }
        let limbs = self.bones.iter().zip(moved).map(|(bone, moved)| to_world * moved * bone.rest);
        limbs.collect()
    }

    /// The pivot of the bone that aims, if there is one, in a figure that has been placed.
    #[cfg(feature = "window")]
    pub fn eye(&self, limbs: &[DAffine3]) -> Option<DVec3> {
        let (bone, limb) = self.bones.iter().zip(limbs).rfind(|(bone, _)| bone.aims)?;
        Some((*limb * bone.rest.inverse()).transform_point3(bone.pivot))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clips_name_only_bones_and_no_pose_tears_a_joint() {
        for figure in [Role::Mason, Role::Skeleton].map(Role::figure) {
            let Clips { stand, walk, attack, hurt, rise, fall } = &figure.clips;
            assert!(figure.stats.lands < attack.seconds);
            for clip in [stand, walk, attack, hurt, rise, fall] {
                for name in clip.turn.keys() {
                    assert!(figure.bones.iter().any(|bone| bone.name == *name), "{name}");
                }
                let mut pose = figure.at_rest();
                pose.blend(clip, 0.37 * clip.seconds, 0.8);
                let limbs = figure.place(&pose, DVec3::new(5.0, 6.0, 7.0), 2.0, 0.4);
                for (index, bone) in figure.bones.iter().enumerate() {
                    let [own, parents] = [index, bone.parent.unwrap_or(index)].map(|it| {
                        (limbs[it] * figure.bones[it].rest.inverse()).transform_point3(bone.pivot)
                    });
                    assert!(own.distance(parents) < 1e-9, "{}", bone.name);
                }
            }
        }
    }
}
