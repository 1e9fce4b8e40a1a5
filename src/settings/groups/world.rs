//! What the world holds.

use crate::settings::{Colour, choice, settings_group};

settings_group! {
    /// The world and how much of it is loaded.
    WorldSettings {
        /// Picks the world: the same seed always gives the same terrain.
        seed: u64 = 1 => Light;
        /// How far blocks are loaded, in units of 16 blocks. Memory grows with its square.
        radius: u32 = 13, 1..=64 => Light;
        /// The width of a chunk in blocks. Wider chunks trace faster but take longer to rebuild.
        chunk_width: u32 = 32, [16, 32] => Light;
        /// Joins neighbouring faces into larger quads, for fewer triangles.
        merge_faces: bool = true => Light;
        /// The height of the sea's surface, in blocks.
        sea_level: u32 = 62, 0..=200 => Light;
    }
}

settings_group! {
    /// The shape of the procedural terrain. A saved world keeps its own, with its seed and sea level.
    TerrainSettings {
        /// The generator. 2 adds villages, caves, varied ruins and tufts to the same heights.
        version: u32 = 2, [1, 2] => Light;
        /// Layers of noise in the heights. More give finer detail and take longer to generate.
        octaves: u32 = 5, 1..=10 => Light;
        /// Hills per block in the broadest layer. Higher gives narrower, steeper hills and ridges.
        frequency: f32 = 0.005, 0.001..=0.02 => Light;
        /// The strength of each layer against the one before. Higher is rougher.
        persistence: f32 = 0.42, 0.1..=0.7 => Light;
        /// Scales heights and depths. 0 is a plain at the default sea level.
        amplitude: f32 = 1.0, 0.0..=2.0 => Light;
        /// The width of a biome's cells, in blocks. Smaller ones give variety and steeper borders.
        biome_size: u32 = 420, 128..=2048 => Light;
        /// Scales the number of trees and cacti, and up to 1 that of tufts. More of them cost triangles.
        tree_density: f32 = 1.0, 0.0..=4.0 => Light;
        /// The share of suitable sites that have a ruin.
        ruins: f32 = 0.4, 0.0..=1.0 => Light;
        /// The share of suitable sites that have a village. Generator 1 has none.
        villages: f32 = 0.6, 0.0..=1.0 => Light;
        /// The share of suitable sites that have a cave or an overhang. Generator 1 has none.
        caves: f32 = 0.6, 0.0..=1.0 => Light;
    }
}

settings_group! {
    /// Things that move under water.
    LifeSettings {
        /// Shows bubbles, seaweed and fish, and the plants of the stage `meadow`.
        enabled: bool = true => Light;
        /// How far from the eye they appear, in blocks. Their number grows with its square.
        range: f32 = 30.0, 8.0..=96.0 => Light;
        /// Stalks in a cluster of seaweed.
        seaweed: u32 = 12, 0..=24 => Light;
        /// The height of the tallest seaweed, in blocks.
        seaweed_height: f32 = 6.5, 1.0..=12.0 => Light;
        /// Bubbles that a vent releases in a second.
        bubbles: f32 = 3.0, 0.0..=8.0 => Light;
        /// The mean radius of a new bubble, in blocks. Larger ones rise faster.
        bubble_radius: f32 = 0.12, 0.02..=0.3 => Light;
        /// Fish in a school.
        fish: u32 = 22, 0..=48 => Light;
        /// The mean length of a fish, in blocks.
        fish_length: f32 = 0.9, 0.2..=1.5 => Light;
    }
}

choice! {
    /// What surrounds a model or a build.
    Stage {
        /// A floor of one colour.
        Plain = "plain",
        /// A floor of one colour, with a pool of light around the model.
        Studio = "studio",
        /// Grass, flowers and some trees.
        Meadow = "meadow",
        /// Water up to `scene.waterline`.
        Sea = "sea",
        /// No floor, and clouds far below.
        Sky = "sky",
    }
}

settings_group! {
    /// How a model is staged.
    SceneSettings {
        /// What surrounds it. The option `--stage` also sets a light that suits.
        stage: Stage = Stage::Plain => Light;
        /// On the stage `sea`: the layers of the model that are under water.
        waterline: u32 = 1, 0..=4096 => Light;
        /// Puts a floor under a model.
        ground: bool = true => Light;
        /// The colour of that floor.
        ground_colour: Colour = Colour([173, 172, 168]) => Light;
        /// A plain colour to show in place of the sky, which still gives the light.
        background: Option<Colour> = None => Light;
        /// Before a plain or transparent background, the floor keeps only its shadow.
        shadow_catcher: bool = true => Light;
        /// How dark that shadow is. 1 takes as much light as the floor has lost.
        shadow: f32 = 0.75, 0.0..=1.0 => Light;
        /// Blocks from this height up are not drawn, which cuts roofs off. The highest value cuts none.
        height_limit: f32 = 4096.0, -2048.0..=4096.0 => Light;
        /// Shows the mobs, frames, paintings and other entities of Minecraft.
        entities: bool = true => Light;
        /// The frame of a model's animation. Past the last, the last.
        pose: u32 = 0, 0..=99_999 => Light;
        /// Poses for each second of the clock, in a loop; 0 holds still.
        pose_rate: f32 = 0.0, 0.0..=1000.0 => Light;
    }
}

settings_group! {
    /// The stonemason against the skeletons.
    GameSettings {
        /// Skeletons rise and fight, and the eye is the player.
        enabled: bool = false => NoLight;
        /// How far a skeleton sees, in blocks.
        sight: f32 = 32.0, 0.0..=96.0 => NoLight;
        /// Scales the skeletons' attack. At 0 their blows do no harm.
        ferocity: f32 = 1.0, 0.0..=4.0 => NoLight;
        /// The loudness of all sound. At 0 no audio device is opened.
        volume: f32 = 0.7, 0.0..=1.0 => NoLight;
        /// The loudness of the music against the rest.
        music: f32 = 0.7, 0.0..=1.0 => NoLight;
    }
}

impl SceneSettings {
    /// The lowest layer of cells that is not drawn, if there is one.
    pub(crate) fn cut(&self) -> Option<i32> {
        (self.height_limit < Self::default().height_limit).then(|| self.height_limit.ceil() as i32)
    }
}
