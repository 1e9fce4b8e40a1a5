//! Bubbles, seaweed and fish: instances of a few shapes, placed by pure functions of the clock.

mod bubbles;
mod colony;
mod fish;
mod seaweed;
mod shapes;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use glam::{DVec3, IVec2, Vec3Swizzles};

pub(crate) use self::colony::Colony;
use self::shapes::Species;
use super::generator::{Survey, Terrain};
use crate::camera::MAX_COORDINATE;
use crate::cells::Area;
use crate::scene::Inhabitants;
use crate::scene::instances::{Instance, InstanceId};
use crate::settings::Settings;

/// From higher above the water than this, nothing in it is large enough to see.
const MAX_HEIGHT: f64 = 16.0;

/// Finds what lives near the eye. It remembers only where the colonies are.
pub struct SeaLife {
    terrain: Terrain,
    colonies: HashMap<IVec2, Option<Colony>>,
}

impl SeaLife {
    pub fn new(terrain: Terrain) -> Self {
        Self { terrain, colonies: HashMap::new() }
    }
}

impl Inhabitants for SeaLife {
    fn instances(&mut self, eye: DVec3, seconds: f64, settings: &Settings) -> Vec<Instance> {
        let (terrain, life, mut instances) = (&self.terrain, &settings.life, Vec::new());
        let surface = f64::from(terrain.sea_level);
        if !life.enabled || eye.y > surface + MAX_HEIGHT || eye.abs().max_element() > MAX_COORDINATE
        {
            return instances;
        }

        let at = eye.xz().floor().as_ivec2();
        let cells = Area::around(at, life.range as i32 + 1).cells(Colony::CELL);
        self.colonies.retain(|&cell, _| cells.grown(1).contains(cell));
        let mut survey = Survey::new(terrain, 1);
        for cell in cells.columns() {
            let find = || Colony::find(terrain, &mut survey, cell);
            let Some(colony) = self.colonies.entry(cell).or_insert_with(find) else { continue };
            if colony.centre.xz().as_dvec2().distance(eye.xz()) > life.range.into() {
                continue;
            }
            // Cells that share these bits are too far apart to be in range together.
            let home = ((cell.x & 31) << 5 | cell.y & 31) as u32;
            let mut add = |serial: u32, species: Species, transform| {
                let id =
                    InstanceId::native(home << 22 | (species as u32) << 19 | serial & 0x7_ffff);
                instances.push(Instance { id, shape: species.shape().clone(), transform });
            };
            seaweed::sway(colony, seconds, surface, life, &mut add);
            bubbles::rise(colony, seconds, surface, life, &mut add);
            fish::swim(colony, seconds, life, &mut add);
        }
        instances
    }
}
