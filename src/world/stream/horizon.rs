//! The far view: height fields around the eye, out to far beyond the chunks.
//!
//! Each level is a window of tiles. When the eye moves, workers make only the tiles that enter it.

use std::{
    collections::{HashMap, VecDeque},
    sync::Arc,
};

use glam::{DVec3, IVec2, Vec3Swizzles};

use crate::{
    Result,
    camera::MAX_COORDINATE,
    settings::Settings,
    world::{
        cells::CheckedSource,
        colour::to_srgba,
        scene::Scene,
        terrain::{Area, TerrainParameters},
        workers::{Patience, Priority, Task, Workers},
    },
};

/// The side of every level, in texels.
pub const HORIZON_TEXELS: usize = 512;
/// The side of a texel of each level, in blocks.
pub const HORIZON_CELLS: [i32; 3] = [2, 8, 32];

/// The side of a tile, in texels, and so the step in which a level follows the eye.
const TILE: usize = 32;
const TILES: i32 = (HORIZON_TEXELS / TILE) as i32;

/// One level, in rows along X.
#[derive(Clone, PartialEq)]
pub struct HorizonLevel {
    pub level: usize,
    /// The world X and Z of the low corner of the first texel.
    pub corner: IVec2,
    /// The top of the ground or of a tree at each texel's centre. Under water it is the bed.
    pub heights: Vec<f32>,
    /// The albedo in sRGB, and the share that is foliage.
    pub colours: Vec<[u8; 4]>,
    pub highest: f32,
}

struct Tile {
    heights: Vec<f32>,
    colours: Vec<[u8; 4]>,
}

impl Tile {
    fn new(source: &CheckedSource, place: IVec2, cell: i32) -> Result<Arc<Self>> {
        let tops = source.tops(place * TILE as i32 * cell, cell, TILE as i32)?;
        let (heights, colours) =
            tops.iter().map(|top| (top.height, to_srgba(top.colour, top.canopy))).unzip();
        Ok(Arc::new(Self { heights, colours }))
    }
}

/// The tiles of one level.
#[derive(Default)]
struct Window {
    /// The place of the first tile.
    first: Option<IVec2>,
    tiles: HashMap<IVec2, Arc<Tile>>,
    awaited: VecDeque<(IVec2, Task<Result<Arc<Tile>>>)>,
    /// Whether the window has moved since its tiles were last sent to be joined.
    moved: bool,
    joining: Option<Task<HorizonLevel>>,
}

/// Keeps the levels centred on the eye, if the source offers a far view.
pub struct Horizon {
    scene: Scene,
    workers: Workers,
    /// The source, and the terrain that it was made for.
    source: Option<(Option<TerrainParameters>, CheckedSource)>,
    windows: [Window; HORIZON_CELLS.len()],
}

impl Horizon {
    pub fn new(scene: Scene) -> Self {
        Self { scene, workers: Workers::shared(), source: None, windows: Default::default() }
    }

    /// Says where the eye is now. It never waits.
    pub fn update(&mut self, eye: DVec3, settings: &Settings) {
        if !self.scene.offer().far_view {
            return;
        }
        let parameters = self.scene.parameters(settings);
        if self.source.take_if(|(known, _)| *known != parameters).is_some() {
            self.windows = Default::default();
        }
        let (_, source) =
            self.source.get_or_insert_with(|| (parameters, self.scene.ground(settings)));
        let eye = eye.xz().map(|value| value.clamp(-MAX_COORDINATE, MAX_COORDINATE));
        // The widest level goes first, because it hides the edge of the world.
        for (window, cell) in self.windows.iter_mut().zip(HORIZON_CELLS).rev() {
            let first = (eye / f64::from(TILE as i32 * cell)).round().as_ivec2() - TILES / 2;
            let Some(before) = window.shift_to(first) else { continue };
            for place in area(first).columns().filter(|&place| !before.contains(place)) {
                let source = source.clone();
                let work = move || Tile::new(&source, place, cell);
                window.awaited.push_back((place, self.workers.start(Priority::Horizon, work)));
            }
        }
    }

    /// A level that replaces the earlier one of its number, if one is ready.
    pub fn poll(&mut self) -> Result<Option<HorizonLevel>> {
        self.next(Patience::Poll)
    }

    /// The next level, or `None` once all are delivered for the latest eye and settings.
    pub fn wait(&mut self) -> Result<Option<HorizonLevel>> {
        self.next(Patience::Wait)
    }

    fn next(&mut self, patience: Patience) -> Result<Option<HorizonLevel>> {
        for (level, window) in self.windows.iter_mut().enumerate().rev() {
            let result = window.next(level, &self.workers, patience).transpose();
            if result.is_err() {
                // A tile is lost, so the next update must begin afresh.
                *window = Window::default();
            }
            if !matches!(result, Ok(None)) {
                return result;
            }
        }
        Ok(None)
    }
}

fn area(first: IVec2) -> Area {
    Area { min: first, max: first + TILES }
}

impl Window {
    /// Forgets the tiles that are left behind. Gives the area before, if the window has moved.
    fn shift_to(&mut self, first: IVec2) -> Option<Area> {
        let before = self.first.replace(first);
        if before == Some(first) {
            return None;
        }
        self.tiles.retain(|&place, _| area(first).contains(place));
        self.awaited.retain(|&(place, _)| area(first).contains(place));
        self.moved = true;
        Some(before.map_or(Area { min: first, max: first }, area))
    }

    fn next(
        &mut self,
        level: usize,
        workers: &Workers,
        patience: Patience,
    ) -> Option<Result<HorizonLevel>> {
        if self.joining.is_none() && self.moved {
            while let Some((place, task)) = self.awaited.front() {
                match task.take(patience)?.flatten() {
                    Ok(tile) => self.tiles.insert(*place, tile),
                    Err(error) => return Some(Err(error)),
                };
                self.awaited.pop_front();
            }
            let first = self.first?;
            let tiles: Vec<_> =
                area(first).columns().map(|place| self.tiles[&place].clone()).collect();
            self.joining =
                Some(workers.start(Priority::Horizon, move || join(level, first, &tiles)));
            self.moved = false;
        }
        let result = self.joining.as_ref()?.take(patience)?;
        self.joining = None;
        Some(result)
    }
}

fn join(level: usize, first: IVec2, tiles: &[Arc<Tile>]) -> HorizonLevel {
    let mut heights = Vec::with_capacity(HORIZON_TEXELS.pow(2));
    let mut colours = Vec::with_capacity(HORIZON_TEXELS.pow(2));
    for band in tiles.chunks_exact(TILES as usize) {
        for row in (0..TILE).map(|row| row * TILE..(row + 1) * TILE) {
            for tile in band {
                heights.extend_from_slice(&tile.heights[row.clone()]);
                colours.extend_from_slice(&tile.colours[row.clone()]);
            }
        }
    }
    let highest = heights.iter().copied().fold(0.0, f32::max);
    let corner = first * TILE as i32 * HORIZON_CELLS[level];
    HorizonLevel { level, corner, heights, colours, highest }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::settings;
    use crate::world::{Model, Spot, cells::AIR};

    fn settle(
        horizon: &mut Horizon,
        eye: DVec3,
        settings: &Settings,
    ) -> HashMap<usize, HorizonLevel> {
        horizon.update(eye, settings);
        std::iter::from_fn(|| horizon.wait().unwrap()).map(|level| (level.level, level)).collect()
    }

    #[test]
    fn heights_and_colours_agree_with_the_chunks() {
        let (scene, settings) = (Scene::procedural(), settings(""));
        let eye = scene.spot_camera(Spot::Ruins, &settings).unwrap().eye;
        let levels = settle(&mut Horizon::new(scene.clone()), eye, &settings);
        let (blocks, mut voxels) = (scene.blocks(), scene.voxels(&settings));
        for (level, cell, reach, tolerance) in [(0, 2, 60, 0.0), (1, 8, 40, 3.0), (2, 32, 16, 4.0)]
        {
            let level = &levels[&level];
            let centre = (eye.xz().as_ivec2() - level.corner) / cell;
            assert!((centre - 256).abs().max_element() <= 17);
            let (mut error, mut bias) = (0.0, 0.0);
            for texel in (Area { min: centre - reach, max: centre + reach }).columns() {
                let at = level.corner + texel * cell + cell / 2;
                let mut column = (0..256).rev().map(|y| (y + 1, voxels.get(at.extend(y).xzy())));
                let (top, block) = column.find(|cell| cell.1 != AIR).unwrap();
                let index = texel.y as usize * HORIZON_TEXELS + texel.x as usize;
                error += (level.heights[index] - top as f32).abs();
                bias += level.heights[index] - top as f32;
                assert!(level.heights[index] <= level.highest);
                let block = &blocks[usize::from(block)];
                assert!(cell > 2 || level.colours[index][3] == 255 * u8::from(block.cutout));
                let colour = to_srgba(block.mean_top_colour(), 1.0);
                assert!(cell > 2 || !block.cutout || level.colours[index] == colour);
            }
            let count = (4 * reach * reach) as f32;
            assert!(error / count <= tolerance, "cell {cell}: error {}", error / count);
            assert!((bias / count).abs() < 1.0, "cell {cell}: bias {}", bias / count);
        }
    }

    #[test]
    fn moving_reuses_tiles_and_gives_what_a_fresh_start_would() {
        let (start, settings) = (DVec3::new(10_000_000.0, 90.0, -500.0), settings(""));
        let end = start + DVec3::new(130.0, 0.0, -64.0);
        let mut horizon = Horizon::new(Scene::procedural());
        horizon.update(start, &self::settings("world.seed=9"));
        let mut levels = settle(&mut horizon, start, &settings);
        horizon.update(end, &settings);
        assert_eq!(horizon.windows[0].awaited.len(), 16 * 16 - 14 * 15);
        levels.extend(settle(&mut horizon, end, &settings));
        assert!(levels == settle(&mut Horizon::new(Scene::procedural()), end, &settings));
    }

    #[test]
    fn a_model_has_no_horizon() {
        let mut horizon = Horizon::new(Scene::from_model(Model::new()));
        assert!(settle(&mut horizon, DVec3::ZERO, &settings("")).is_empty());
    }
}
