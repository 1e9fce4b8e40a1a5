//! Finding a way. A move counts as possible if a body that tries it arrives, so routes agree with
//! collisions, whatever the shapes of the blocks.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use glam::{DVec2, DVec3, IVec2, IVec3, Vec3Swizzles};

use crate::{Result, Scene, Settings};

/// The highest step up and the deepest drop, in blocks.
pub const STEP_UP: f64 = 1.0;
const DROP: f64 = 3.0;
/// A search gives up after this many places.
const MOST_PLACES: usize = 1500;
const WAYS: [IVec2; 4] = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y];

/// Where each of the four ways leads from a place. Searches share it until it is cleared.
pub type Exits = HashMap<[u64; 3], [Option<DVec3>; 4]>;

pub struct Ground<'a> {
    pub scene: &'a Scene,
    pub settings: &'a Settings,
}

/// The places to pass, the next one last.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Route {
    pub places: Vec<DVec3>,
    /// Otherwise it ends as near to the goal as the search came.
    pub arrives: bool,
}

impl Ground<'_> {
    pub fn move_body(&self, feet: DVec3, motion: DVec3, step: f64) -> Result<DVec3> {
        self.scene.move_body(feet, motion, step, self.settings)
    }

    pub fn is_clear(&self, from: DVec3, to: DVec3) -> Result<bool> {
        self.scene.is_clear(from, to, self.settings)
    }

    /// Where a short move ends, unless it is stopped or drops too far.
    fn stride(&self, from: DVec3, to: DVec2) -> Result<Option<DVec3>> {
        let end = self.move_body(from, (to - from.xz()).extend(-DROP - 0.5).xzy(), STEP_UP)?;
        Ok((end.xz().distance(to) < 1e-3 && end.y > from.y - DROP - 0.1).then_some(end))
    }

    /// Whether walking straight leads there.
    pub fn is_open(&self, from: DVec3, to: DVec3) -> Result<bool> {
        let (count, mut at) = ((from.xz().distance(to.xz()) / 0.4).ceil(), from);
        for done in 1..=count as u32 {
            match self.stride(at, from.xz().lerp(to.xz(), f64::from(done) / count))? {
                Some(next) => at = next,
                None => return Ok(false),
            }
        }
        Ok(is_level_with(at, to))
    }

    /// A* over the middles of cells.
    pub fn search(&self, from: DVec3, goal: DVec3, exits: &mut Exits) -> Result<Route> {
        let cell = |feet: DVec3| (feet + DVec3::Y * 1e-3).floor().as_ivec3();
        let left = |feet: DVec3| {
            let IVec3 { x, y, z } = (cell(goal) - cell(feet)).abs();
            x + z + if is_level_with(feet, goal) { 0 } else { y.max(1) }
        };
        // Each place that was reached, with the one before it and the moves so far.
        let mut places = vec![(from, 0, 0)];
        let mut fewest_moves = HashMap::from([(cell(from), 0)]);
        let mut open = BinaryHeap::from([Reverse((left(from), left(from), 0))]);
        let mut nearest = (left(from), 0);
        while let Some(Reverse((_, distance, index))) = open.pop() {
            nearest = nearest.min((distance, index));
            if distance == 0 || places.len() > MOST_PLACES {
                break;
            }
            let (feet, _, moves) = places[index];
            for next in self.exits(feet, exits)?.into_iter().flatten() {
                let known = fewest_moves.entry(cell(next)).or_insert(i32::MAX);
                if moves + 1 < *known {
                    *known = moves + 1;
                    open.push(Reverse((moves + 1 + left(next), left(next), places.len())));
                    places.push((next, index, moves + 1));
                }
            }
        }
        let back = std::iter::successors(Some(nearest.1), |&index| Some(places[index].1));
        let places = back.take_while(|&index| index > 0).map(|index| places[index].0).collect();
        Ok(Route { places, arrives: nearest.0 == 0 })
    }

    fn exits(&self, feet: DVec3, known: &mut Exits) -> Result<[Option<DVec3>; 4]> {
        let key = feet.to_array().map(f64::to_bits);
        if let Some(&exits) = known.get(&key) {
            return Ok(exits);
        }
        let mut exits = [None; 4];
        for (exit, way) in exits.iter_mut().zip(WAYS) {
            let to = feet.xz().floor() + 0.5 + way.as_dvec2();
            *exit = self.stride(feet, to)?.map(|end| to.extend(end.y).xzy());
        }
        known.insert(key, exits);
        Ok(exits)
    }
}

/// Whether `goal` is on the floor of `feet`, or in a jump above it.
fn is_level_with(feet: DVec3, goal: DVec3) -> bool {
    (-0.6..1.6).contains(&(goal.y - feet.y))
}
