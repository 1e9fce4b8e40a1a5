//! Entities as files store them, in every version, and as a scene holds them.

mod pose;
mod state;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3, IVec3};
use serde_json::{Value, json};

use super::limits;
use super::look::Looks;
use super::tag::{Tag, Tags, items, numbers};
use crate::cells::State;
use crate::scene::instances::{Billboard, Entity};

/// A rider that is stored further from its mount has kept the place that it had in some world.
const RIDER_REACH: f64 = 8.0;

/// One entity before it has a look.
#[derive(Clone, Debug)]
pub struct Stored {
    /// Its kind, with all that its look depends on.
    pub state: State,
    pub position: DVec3,
    /// From its model, which faces north, to the world around its position.
    pose: DAffine3,
    billboard: Option<[Option<f64>; 2]>,
}

/// Those of a chunk or a build.
#[derive(Clone, Default)]
pub struct Crowd {
    pub all: Vec<Stored>,
    /// How many were past a limit, or far outside their build.
    pub left_out: usize,
}

impl Crowd {
    /// Takes `list` with all riders, until it has `most`. Its positions count from `origin`.
    pub fn add(&mut self, list: &Tags, origin: IVec3, version: i32, most: usize) {
        self.left_out += list.past_limit;
        let mut waiting = Vec::from_iter(list.kept.iter().rev().map(|tag| (tag, None, 0)));
        while let Some((tag, mount, depth)) = waiting.pop() {
            let Some(position) = position(tag, origin, mount) else { continue };
            if self.all.len() >= most || depth > limits::RIDERS {
                self.left_out += 1;
                continue;
            }
            let state = state::read(tag, version);
            let (pose, billboard) = pose::read(&state, tag, version);
            self.all.push(Stored { state, position, pose, billboard });
            waiting
                .extend(items(&tag["Passengers"]).iter().map(|it| (it, Some(position), depth + 1)));
        }
    }

    /// Those that show. `first_key` and the numbers after it must belong to no other crowd.
    pub fn entities(&self, looks: &Looks, first_key: u64) -> Vec<Entity> {
        let keyed = (first_key..).zip(&self.all);
        keyed.filter_map(|(key, stored)| stored.entity(looks, key)).collect()
    }
}

fn position(tag: &Tag, origin: IVec3, mount: Option<DVec3>) -> Option<DVec3> {
    let own = numbers(&tag["Pos"]).map(|place| origin.as_dvec3() + DVec3::from(place));
    let own = own.filter(|it| it.abs().max_element() < 2.0 * f64::from(limits::OFFSET));
    let Some(mount) = mount else { return own };
    Some(own.filter(|own| own.distance(mount) < RIDER_REACH).unwrap_or(mount + 0.5 * DVec3::Y))
}

impl Stored {
    fn entity(&self, looks: &Looks, key: u64) -> Option<Entity> {
        let (cell, shape) = (self.position.floor().as_ivec3(), looks.of_entity(&self.state)?);
        let entity =
            Entity::new(key, cell, shape, DAffine3::from_translation(self.position) * self.pose)?;
        Some(
            entity.on_billboard(
                self.billboard.map(|angles| Billboard { pivot: self.position, angles }),
            ),
        )
    }
}

/// How many there are of each kind.
#[derive(Clone, Default)]
pub struct Tally {
    drawn: BTreeMap<String, usize>,
    not_drawn: BTreeMap<String, usize>,
}

impl Tally {
    pub fn add(&mut self, crowd: &Crowd, looks: &Looks) {
        for stored in &crowd.all {
            let is_drawn = stored.entity(looks, 0).is_some();
            let counts = if is_drawn { &mut self.drawn } else { &mut self.not_drawn };
            *counts.entry(stored.state.name.clone()).or_default() += 1;
        }
        if crowd.left_out > 0 {
            *self.not_drawn.entry("out of bounds".to_owned()).or_default() += crowd.left_out;
        }
    }

    pub fn joined(mut self, other: Self) -> Self {
        for (own, more) in [(&mut self.drawn, other.drawn), (&mut self.not_drawn, other.not_drawn)]
        {
            more.into_iter().for_each(|(name, count)| *own.entry(name).or_default() += count);
        }
        self
    }

    pub fn drawn(&self) -> usize {
        self.drawn.values().sum()
    }

    /// Adds its figures to those of `voxray info`.
    pub fn describe(&self, facts: &mut Value) {
        (facts["entities"], facts["not_drawn"]) = (json!(self.drawn), json!(self.not_drawn));
    }
}
