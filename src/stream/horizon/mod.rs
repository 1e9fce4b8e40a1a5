//! The far view: height fields around the eye, out to far beyond the chunks.
//!
//! Each level is a window of tiles. When the eye moves, workers make only the tiles that enter it.

#[cfg(test)]
mod tests;
mod tile;

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::Arc;

use glam::{DVec3, IVec2, Vec3Swizzles};

use self::tile::{Outcome, TILE, Tile};
use super::workers::{Patience, Priority, Task, Workers};
use crate::camera::MAX_COORDINATE;
use crate::cells::Area;
use crate::cells::{BRICK, Region, Top};
use crate::scene::Recipe;
use crate::scene::Scene;
use crate::scene::edit::Edited;
use crate::settings::Settings;
use crate::{Error, Result};

/// The side of every level, in texels.
pub const HORIZON_TEXELS: usize = 512;
/// The side of a texel of each level, in blocks.
pub const HORIZON_CELLS: [i32; 3] = [2, 8, 32];

/// The height of a texel where the source has nothing at all, not even a sea.
pub const NO_LAND: f32 = -Top::MAX_HEIGHT;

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
    /// Of the texels that have land.
    pub lowest: f32,
    pub highest: f32,
}

/// The tiles of one level.
#[derive(Default)]
struct Window {
    /// The place of the first tile.
    first: Option<IVec2>,
    tiles: HashMap<IVec2, Arc<Tile>>,
    awaited: VecDeque<(IVec2, Task<Outcome>)>,
    /// Tiles whose cells have changed. They are made again once none is awaited.
    outdated: HashSet<IVec2>,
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
    /// The source with the latest edits, and the recipe that it was made for.
    source: Option<(Option<Recipe>, Edited)>,
    known_changes: usize,
    windows: [Window; HORIZON_CELLS.len()],
}

impl Horizon {
    pub fn new(scene: Scene) -> Self {
        Self {
            scene,
            workers: Workers::shared(),
            source: None,
            known_changes: 0,
            windows: Default::default(),
        }
    }

    /// Says where the eye is now. It never waits.
    pub fn update(&mut self, eye: DVec3, settings: &Settings) {
        if !self.scene.offer().far_view {
            return;
        }
        let recipe = self.scene.ground.recipe(settings);
        if self.source.take_if(|(known, _)| *known != recipe).is_some() {
            self.windows = Default::default();
        }
        let (_, source) = self.source.get_or_insert_with(|| (recipe, self.scene.edited(settings)));
        let mut changed = source.ground.changes(&mut self.known_changes);
        let earlier = std::mem::replace(&mut source.edits, self.scene.edits());
        if !Arc::ptr_eq(&earlier, &source.edits) {
            let origins = source.edits.chunks_changed_since(&earlier, BRICK).into_iter();
            changed.extend(origins.map(|origin| Region::between(origin, origin)));
        }
        let eye = eye.xz().map(|value| value.clamp(-MAX_COORDINATE, MAX_COORDINATE));
        let mut levels: Vec<_> = self.windows.iter_mut().zip(HORIZON_CELLS).collect();
        if source.ground.offer.far_view_is_quick {
            levels.reverse();
        }
        for (window, cell) in levels {
            let first = (eye / f64::from(TILE as i32 * cell)).round().as_ivec2() - TILES / 2;
            for place in window.tiles_to_make(first, &changed, TILE as i32 * cell) {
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
    /// Moves on, and gives the places of the tiles that enter or are outdated. `side` is a tile's
    /// in blocks.
    fn tiles_to_make(&mut self, first: IVec2, changed: &[Region], side: i32) -> Vec<IVec2> {
        let before = self.first.replace(first).map_or(Area { min: first, max: first }, area);
        for change in changed {
            let [low, high] =
                [change.min, change.max].map(|it| it.xz().div_euclid(IVec2::splat(side)));
            let touched = Area { min: low.max(before.min), max: (high + 1).min(before.max) };
            self.outdated.extend(touched.columns());
        }
        let is_idle = self.awaited.is_empty() && self.joining.is_none();
        let outdated = if is_idle { std::mem::take(&mut self.outdated) } else { HashSet::new() };
        if before.min == first && before.max != first && outdated.is_empty() {
            return Vec::new();
        }
        self.tiles.retain(|&place, _| area(first).contains(place));
        self.awaited.retain(|&(place, _)| area(first).contains(place));
        self.moved = true;
        area(first)
            .columns()
            .filter(|place| !before.contains(*place) || outdated.contains(place))
            .collect()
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
    let lowest = heights.iter().copied().filter(|&it| it > NO_LAND).fold(highest, f32::min);
    let corner = first * TILE as i32 * HORIZON_CELLS[level];
    HorizonLevel { level, corner, heights, colours, lowest, highest }
}
