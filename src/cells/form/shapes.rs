//! The built-in families of shapes, from `assets/shapes.toml`, which explains the fields.

use std::collections::BTreeMap;
use std::f32::consts::FRAC_PI_2;
use std::sync::LazyLock;

use glam::{Affine3A, Quat, Vec2, Vec3};
use serde::Deserialize;

use super::element::{Element, Elements, Face, Stance, around};
use super::facet::Presence;
use crate::cells::paint::Paint;
use crate::cells::state::State;

/// Clockwise from above, with their sides.
pub const COMPASS: [(&str, u8); 4] = [("north", 5), ("east", 0), ("south", 4), ("west", 1)];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Family {
    parts: Vec<Part>,
    flip: Option<String>,
    #[serde(default)]
    upright: bool,
    #[serde(default)]
    locked: bool,
    #[serde(default)]
    fixed: bool,
    /// Bodies pass through it.
    #[serde(default)]
    pub passable: bool,
    /// It passes sunlight.
    #[serde(default)]
    pub plant: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Part {
    #[serde(rename = "box")]
    corners: [f32; 6],
    #[serde(default)]
    when: String,
    paint: Option<String>,
    sides: Option<[f32; 4]>,
    ends: Option<[f32; 4]>,
    #[serde(default)]
    turns: Vec<f32>,
    tilt: Option<(f32, Vec3)>,
    arm: Option<String>,
}

pub fn family(name: &str) -> Option<&'static Family> {
    all().get(name)
}

pub fn all() -> &'static BTreeMap<String, Family> {
    static ALL: LazyLock<BTreeMap<String, Family>> = LazyLock::new(|| {
        toml::from_str(include_str!("../../../assets/shapes.toml"))
            .expect("the embedded table of shapes is valid")
    });
    &ALL
}

fn clockwise(quarters: f32) -> Quat {
    Quat::from_rotation_y(-quarters * FRAC_PI_2)
}

impl Family {
    /// The elements of one state. `paint` gets a part's own name for its paint, or else `top`,
    /// `bottom`, `front` or `side`.
    pub fn elements(&self, state: &State, paint: &mut dyn FnMut(&str) -> Paint) -> Elements {
        let is_flipped = self.flip.as_ref().is_some_and(|when| state.matches(when));
        let mut elements = Vec::new();
        for part in self.parts.iter().filter(|part| state.matches(&part.when)) {
            let element = part.element(is_flipped, paint);
            for (turn, joint) in part.places(state) {
                let presence = Presence { joint, ..Presence::ALWAYS };
                let stance =
                    Stance { turn: self.turn(state) * turn, locks_sprites: self.locked, presence };
                elements.push((element.clone(), stance));
            }
        }
        elements
    }

    /// How a state turns it around the middle of its cell.
    pub fn turn(&self, state: &State) -> Quat {
        let north_to_up = Quat::from_rotation_x(FRAC_PI_2);
        let facing = match (state.get("facing"), state.get("axis")) {
            _ if self.fixed => return Quat::IDENTITY,
            (Some("up"), _) => north_to_up,
            (Some("down"), _) => north_to_up.inverse(),
            (Some(facing), _) => {
                clockwise(COMPASS.iter().position(|it| it.0 == facing).unwrap_or(0) as f32)
            }
            (None, Some("x")) if self.upright => clockwise(1.0),
            (None, Some("z")) if self.upright => Quat::IDENTITY,
            _ if state.get("rotation").is_some() => {
                return clockwise(2.0 + f32::from(state.number("rotation")) / 4.0);
            }
            _ => return Quat::IDENTITY,
        };
        if self.upright { facing * north_to_up.inverse() } else { facing }
    }
}

impl Part {
    fn element(&self, is_flipped: bool, paint: &mut dyn FnMut(&str) -> Paint) -> Element {
        let [mut low, mut high] =
            [0, 3].map(|first| Vec3::from_slice(&self.corners[first..]) / 16.0);
        if is_flipped {
            (low.y, high.y) = (1.0 - high.y, 1.0 - low.y);
        }
        let face = |side: usize| {
            let role = ["side", "side", "top", "bottom", "side", "front"][side];
            let part = if side / 2 == 1 { self.ends } else { self.sides };
            let part = part.map(|it| [0, 2].map(|first| Vec2::from_slice(&it[first..]) / 16.0));
            let paint = paint(self.paint.as_deref().unwrap_or(role));
            Some(Face::new(paint, part))
        };
        let pose = self.tilt.map_or(Affine3A::IDENTITY, |(degrees, pivot)| {
            around(pivot / 16.0, Affine3A::from_rotation_x(degrees.to_radians()))
        });
        Element { corners: [low, high], pose, faces: std::array::from_fn(face) }
    }

    /// How each of its copies is turned, and the joint that it depends on.
    fn places(&self, state: &State) -> Vec<(Quat, Option<(u8, bool)>)> {
        let Some(values) = &self.arm else {
            let turns = if self.turns.is_empty() { &[0.0][..] } else { &self.turns };
            return turns.iter().map(|degrees| (clockwise(degrees / 90.0), None)).collect();
        };
        let joins_by_itself = COMPASS.iter().all(|(name, _)| state.get(name).is_none());
        let arms = (0_u8..).zip(COMPASS).filter(|(_, (name, _))| match joins_by_itself {
            true => values.split('|').any(|value| value == "true"),
            false => state.is(name, values),
        });
        let arm = |(turns, (_, side)): (u8, _)| {
            (clockwise(turns.into()), joins_by_itself.then_some((side, true)))
        };
        arms.map(arm).collect()
    }
}
