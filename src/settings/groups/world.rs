//! What the world holds.

use crate::settings::settings_group;

settings_group! {
    /// The world and how much of it is loaded.
    WorldSettings {
        /// Picks the world: the same seed always gives the same terrain.
        seed: u64 = 1;
        /// How far blocks are loaded, in units of 16 blocks. Memory grows with its square.
        radius: u32 = 13, 1..=64;
        /// The width of a chunk in blocks. Wider chunks trace faster but take longer to rebuild.
        chunk_width: u32 = 32, [16, 32];
        /// Joins neighbouring faces into larger quads, for fewer triangles.
        merge_faces: bool = true;
        /// The height of the sea's surface, in blocks.
        sea_level: u32 = 62, 0..=200;
    }
}

settings_group! {
    /// The shape of the procedural terrain.
    TerrainSettings {
        /// Layers of noise in the heights. More give finer detail and take longer to generate.
        octaves: u32 = 5, 1..=10;
    }
}

settings_group! {
    /// Things that move under water.
    LifeSettings {
        /// Shows bubbles, seaweed and fish.
        enabled: bool = true;
    }
}

settings_group! {
    /// How a model is staged.
    SceneSettings {
        /// Puts a floor under a `.vox` model.
        ground: bool = true;
    }
}
