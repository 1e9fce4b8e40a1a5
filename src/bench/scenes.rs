//! The project's own test scenes, built in code.

use std::sync::Arc;

use glam::{DVec3, IVec3};

use crate::cells::{Block, BlockId, Model};
use crate::settings::SkyModel;
use crate::{Camera, Frame, Result, Scene, Settings, Spot};

/// A scene with its camera and its light.
#[derive(Clone)]
pub struct Shot {
    pub name: &'static str,
    pub scene: Scene,
    pub camera: Camera,
    /// Sets the light, on top of any preset.
    pub light: fn(&mut Settings),
    /// Of the procedural world.
    pub seed: u64,
    /// Blocks that the eye can fly to either side without meeting a wall. At 0 it only turns.
    pub leeway: f64,
    /// Puts the scene's instances where they are at a time on the frame's clock.
    pub animation: Option<Arc<dyn Fn(f64) -> Result<()>>>,
}

impl Shot {
    /// The shot as `settings` draw it.
    pub fn frame(&self, size: [u32; 2], mut settings: Settings) -> Frame {
        (self.light)(&mut settings);
        settings.world.seed = self.seed;
        Frame::new(self.camera, size, settings)
    }

    pub fn animate(&self, seconds: f64) -> Result<()> {
        self.animation.as_ref().map_or(Ok(()), |animation| animation(seconds))
    }
}

/// Builds a model from boxes, each given by its lowest cell and the cell past its highest.
pub struct Builder {
    model: Model,
    at: IVec3,
}

impl Builder {
    /// `at` is added to every position.
    pub fn new(at: IVec3) -> Self {
        Self { model: Model::new(), at }
    }

    pub fn block(&mut self, block: Block) -> BlockId {
        self.model.add_block(block)
    }

    pub fn matte(&mut self, colour: [f32; 3]) -> BlockId {
        self.block(Block::matte(colour))
    }

    pub fn lamp(&mut self, radiance: [f32; 3]) -> BlockId {
        self.block(Block { emission: radiance.into(), ..Block::matte([0.2; 3]) })
    }

    /// One of the terrain's blocks.
    pub fn standard(&self, name: &str) -> BlockId {
        self.model.block_named(name).expect("the name is in the table of blocks")
    }

    pub fn fill(&mut self, low: [i32; 3], end: [i32; 3], block: BlockId) {
        self.model.fill(self.at + IVec3::from(low), self.at + IVec3::from(end), block);
    }

    /// A closed box with walls one block thick.
    pub fn room(&mut self, low: [i32; 3], end: [i32; 3], block: BlockId) {
        self.fill(low, end, block);
        self.fill(low.map(|side| side + 1), end.map(|side| side - 1), 0);
    }

    pub fn shot(
        self,
        name: &'static str,
        eye: [f64; 3],
        target: [f64; 3],
        light: fn(&mut Settings),
    ) -> Shot {
        let place = |point| self.at.as_dvec3() + DVec3::from(point);
        let camera = Camera::look_at(place(eye), place(target)).expect("the eye is not the target");
        let (scene, seed) = (Scene::from_model(self.model), Settings::default().world.seed);
        Shot { name, scene, camera, light, seed, leeway: 3.0, animation: None }
    }
}

/// The uniform sky with its default sun, and no floor but the scene's own.
pub fn studio(settings: &mut Settings) {
    settings.sky.model = SkyModel::Uniform;
    settings.scene.ground = false;
}

pub fn darkness(settings: &mut Settings) {
    studio(settings);
    (settings.sky.radiance, settings.sun.irradiance) = (0.0, 0.0);
}

/// A sunlit courtyard with coloured walls and a colonnade, with its corner at `at`.
pub fn courtyard(at: IVec3) -> Shot {
    let mut builder = Builder::new(at);
    let [floor, white, red, green, blue] =
        [[0.55, 0.52, 0.46], [0.75; 3], [0.7, 0.12, 0.1], [0.15, 0.55, 0.18], [0.15, 0.25, 0.7]]
            .map(|colour| builder.matte(colour));
    builder.fill([0, 0, 0], [48, 1, 48], floor);
    builder.fill([0, 1, 0], [48, 15, 1], white);
    builder.fill([0, 1, 47], [48, 9, 48], white);
    builder.fill([0, 1, 0], [1, 15, 48], red);
    builder.fill([47, 1, 0], [48, 15, 48], green);
    builder.fill([1, 11, 1], [47, 12, 11], white);
    for x in (4..46).step_by(6) {
        builder.fill([x, 1, 9], [x + 2, 11, 11], white);
    }
    for step in 0..4 {
        builder.fill([28 + step, 1 + step, 17 + step], [38 - step, 2 + step, 27 - step], blue);
    }
    builder.fill([12, 1, 22], [14, 10, 24], white);
    builder.fill([20, 1, 27], [23, 4, 30], red);
    builder.shot("courtyard", [20.3, 7.2, 42.6], [22.0, 4.5, 10.0], studio)
}

/// A room whose only light comes through a window.
pub fn interior() -> Shot {
    let mut builder = furnished_room();
    builder.fill([6, 4, 23], [22, 10, 24], 0);
    let frame = builder.matte([0.3, 0.2, 0.1]);
    builder.fill([13, 4, 23], [14, 10, 24], frame);
    builder.shot("interior", [29.2, 6.4, 12.3], [4.0, 4.0, 14.0], studio)
}

/// A closed room with `count` lamps under its ceiling, whose total power is always the same.
pub fn lamp_room(count: usize) -> Shot {
    partly_lit_room(count, count)
}

/// The room of `count` lamps, of which only `lit` glow.
pub fn partly_lit_room(count: usize, lit: usize) -> Shot {
    let mut builder = furnished_room();
    let unlit = builder.lamp([0.0; 3]);
    let radiance = 200.0 / lit as f32;
    let lamps =
        [[1.0, 0.7, 0.4], [0.6, 0.8, 1.0]].map(|tint| builder.lamp(tint.map(|it| it * radiance)));
    // No two lamps touch, so none is merged with another or hidden by it.
    let apart = |cell: &[i32; 3]| cell.iter().sum::<i32>() % 2 == 0;
    let layers =
        (7..11).rev().flat_map(|y| (1..31).flat_map(move |x| (1..23).map(move |z| [x, y, z])));
    let cells: Vec<_> = layers.filter(apart).collect();
    let few = [
        [5, 9, 6],
        [5, 3, 19],
        [12, 9, 17],
        [14, 2, 3],
        [18, 9, 7],
        [20, 9, 18],
        [26, 9, 4],
        [27, 9, 20],
    ];
    let cells = if count <= few.len() { &few[..] } else { &cells };
    for (index, cell) in cells.iter().take(count).enumerate() {
        let block =
            if index % (count / lit) == 0 { lamps[usize::from(index % 3 == 2)] } else { unlit };
        builder.fill(*cell, cell.map(|side| side + 1), block);
    }
    builder.shot("lamp room", [29.2, 4.4, 12.3], [4.0, 4.0, 14.0], darkness)
}

/// A closed room with one lamp, and `hidden` more of its kind outside, along its walls and its roof.
pub fn room_with_hidden_lamps(hidden: usize) -> Shot {
    let mut builder = furnished_room();
    let lamp = builder.lamp([160.0, 130.0, 90.0]);
    let around = (0..12).flat_map(|step| {
        let [x, z] = [2 + 5 * step / 2, 1 + 7 * step / 4];
        [
            [x, 3, -2],
            [x, 8, -2],
            [x, 3, 25],
            [x, 8, 25],
            [-2, 5, z],
            [33, 5, z],
            [x, 13, 7],
            [x, 13, 17],
        ]
    });
    for cell in around.take(hidden).chain([[17, 8, 15]]) {
        builder.fill(cell, cell.map(|side| side + 1), lamp);
    }
    builder.shot("one lamp", [29.2, 4.4, 12.3], [4.0, 4.0, 14.0], darkness)
}

fn furnished_room() -> Builder {
    let mut builder = Builder::new(IVec3::ZERO);
    let [wall, floor, red, teal] =
        [[0.72, 0.7, 0.66], [0.55, 0.42, 0.28], [0.65, 0.15, 0.1], [0.1, 0.45, 0.5]]
            .map(|colour| builder.matte(colour));
    builder.room([0, 0, 0], [32, 12, 24], wall);
    builder.fill([1, 0, 1], [31, 1, 23], floor);
    builder.fill([0, 1, 1], [1, 11, 23], teal);
    builder.fill([9, 1, 6], [11, 11, 8], wall);
    builder.fill([3, 1, 12], [6, 5, 17], red);
    builder.fill([13, 3, 9], [18, 4, 13], wall);
    builder.fill([15, 1, 10], [16, 3, 12], wall);
    builder
}

/// A wall of brick at arm's length, for the cost of relief.
pub fn brick_wall() -> Shot {
    let mut builder = Builder::new(IVec3::ZERO);
    builder.fill([0, 0, 0], [32, 16, 1], builder.standard("brick"));
    builder.fill([0, 0, 1], [32, 1, 16], builder.standard("cobble"));
    builder.shot("brick wall", [12.0, 3.0, 3.5], [16.0, 2.0, 1.0], studio)
}

/// The procedural world at one of its spots.
pub fn terrain(name: &'static str, spot: Spot, light: fn(&mut Settings)) -> Result<Shot> {
    terrain_of_seed(name, spot, Settings::default().world.seed, light)
}

pub fn terrain_of_seed(
    name: &'static str,
    spot: Spot,
    seed: u64,
    light: fn(&mut Settings),
) -> Result<Shot> {
    let (scene, mut settings) = (Scene::procedural(), Settings::default());
    settings.world.seed = seed;
    let camera = match spot {
        // Above the crowns, where the window starts and a fast flight meets no trunk.
        Spot::Forest => scene.default_camera(&settings, 16.0 / 9.0, Camera::DEFAULT_FOV),
        _ => scene.spot_camera(spot, &settings)?,
    };
    Ok(Shot { name, scene, camera, light, seed, leeway: 8.0, animation: None })
}
