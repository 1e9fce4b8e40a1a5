//! The settings that shape generated cells.

use crate::settings::{Field, Settings, TerrainSettings};

/// All that a generated source depends on: equal recipes give equal cells.
#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    pub seed: u64,
    pub sea_level: i32,
    pub terrain: TerrainSettings,
}

impl Recipe {
    pub fn new(settings: &Settings) -> Self {
        let (seed, sea_level) = (settings.world.seed, settings.world.sea_level as i32);
        let mut terrain = settings.terrain.clone();
        if terrain.version == 1 {
            // Saved worlds of that version do not name these.
            let usual = TerrainSettings::default();
            (terrain.villages, terrain.caves) = (usual.villages, usual.caves);
        }
        Self { seed, sea_level, terrain }
    }

    /// Whether a recipe holds this setting.
    pub fn holds(field: &Field) -> bool {
        field.group == "terrain" || ["world.seed", "world.sea_level"].contains(&&*field.key)
    }

    pub fn write_to(&self, settings: &mut Settings) {
        (settings.world.seed, settings.world.sea_level) = (self.seed, self.sea_level as u32);
        settings.terrain.clone_from(&self.terrain);
    }
}
