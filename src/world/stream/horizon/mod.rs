//! The far view: height fields around the eye, out to far beyond the chunks.
//!
//! Each level is a window of tiles. When the eye moves, workers make only the tiles that enter it.

#[cfg(test)]
mod tests;

use std::{
    collections::{HashMap, VecDeque},
    sync::Arc,
};

use glam::{DVec3, IVec2, Vec3, Vec3Swizzles};

use crate::{
    Error, Result,
    camera::MAX_COORDINATE,
    settings::Settings,
    world::{
        cells::{CheckedSource, Top},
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

/// A tile, and why the source could not give it.
type Outcome = (Arc<Tile>, Option<Error>);

impl Tile {
    /// Where the source fails, the tile is black and lies at the bottom of the world.
    fn new(source: &CheckedSource, place: IVec2, cell: i32) -> Outcome {
        let tops = source.tops(place * TILE as i32 * cell, cell, TILE as i32);
        let failure = tops.as_ref().err().cloned();
        let height = (source.offer.bounds.min.y as f32).clamp(-Top::MAX_HEIGHT, Top::MAX_HEIGHT);
        let bottom = Top { height, colour: Vec3::ZERO, canopy: 0.0 };
        let tops = tops.unwrap_or_else(|_| vec![bottom; TILE * TILE]);
        let (heights, colours) =
            tops.iter().map(|top| (top.height, to_srgba(top.colour, top.canopy))).unzip();
        (Arc::new(Self { heights, colours }), failure)
    }
}

/// The tiles of one level.
#[derive(Default)]
struct Window {
    /// The place of the first tile.
    first: Option<IVec2>,
    tiles: HashMap<IVec2, Arc<Tile>>,
    awaited: VecDeque<(IVec2, Task<Outcome>)>,
    /// Whether the source has failed for a tile, and why, until someone has been told.
    has_failed: bool,
    untold: Option<Error>,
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

    /// Makes the next update ask the source again for the levels that it has failed in.
    pub fn retry(&mut self) {
        let failed = self.windows.iter_mut().filter(|window| window.has_failed);
        failed.for_each(|window| *window = Window::default());
    }

    /// Fails, once, if the source has for a tile since the last call.
    pub fn take_failure(&mut self) -> Result<()> {
        self.windows
            .iter_mut()
            .filter_map(|window| window.untold.take())
            .reduce(|first, _| first)
            .map_or(Ok(()), Err)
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
                let (tile, failure) = match task.take(patience)? {
                    Ok(outcome) => outcome,
                    Err(error) => return Some(Err(error)),
                };
                self.tiles.insert(*place, tile);
                self.has_failed |= failure.is_some();
                self.untold = self.untold.take().or(failure);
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
