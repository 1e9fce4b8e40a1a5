//! A look at some chunks of a world, and where to start in it.

use std::collections::HashSet;
use std::sync::Arc;

use glam::{DVec3, IVec2, IVec3, Vec3Swizzles};

use super::column::{Column, Progress, SIDE};
use super::far::SEA_LEVEL;
use super::level::Stand;
use super::region::{REGION_SIDE, region_of};
use super::store::Store;
use crate::Camera;
use crate::formats::minecraft::look::is_whole_cube;

/// Chunks with blocks that are looked at, however large the world is.
const SAMPLE: usize = 48;
/// A search for some gives up after so many.
const MOST_TRIED: usize = 8192;
const EYE_HEIGHT: f64 = 1.62;

pub struct Sample {
    pub columns: Vec<(IVec2, Arc<Column>)>,
    /// Stored chunks that were looked at, those that could be read, and those of them that the game
    /// had only begun.
    pub tried: usize,
    pub read: usize,
    pub begun: usize,
}

impl Sample {
    /// From the regions nearest to a chunk.
    pub fn near(store: &Store, chunk: IVec2) -> Self {
        let mut regions = store.regions();
        regions.sort_by_key(|region| (*region - region_of(chunk)).as_i64vec2().length_squared());
        let mut sample = Self { columns: Vec::new(), tried: 0, read: 0, begun: 0 };
        for mut file in regions.into_iter().filter_map(|region| store.open(region)) {
            let mut chunks: Vec<_> = file.chunks().map(|(chunk, _)| chunk).collect();
            // An odd stride visits all, spread over the region.
            chunks.sort_by_key(|it| ((it.y * REGION_SIDE + it.x).wrapping_mul(397)) & 1023);
            for chunk in chunks {
                let column = store.read(&mut file, chunk);
                sample.tried += 1;
                sample.read += usize::from(column.is_some());
                sample.begun +=
                    usize::from(column.as_ref().is_some_and(|it| it.progress == Progress::Begun));
                sample.columns.extend(
                    column.filter(|it| !it.sections.is_empty()).map(|it| (chunk, Arc::new(it))),
                );
                if sample.columns.len() >= SAMPLE || sample.tried >= MOST_TRIED {
                    return sample;
                }
            }
            if !sample.columns.is_empty() {
                break;
            }
        }
        sample
    }

    /// Whether land lies at about the height of the game's own, so that its sea may lie around it.
    pub fn suits_a_sea(&self) -> bool {
        let stands = |(_, column): &&(_, Arc<Column>)| {
            let has = |y| column.kind_at(IVec3::new(8, y, 8)).is_some();
            (SEA_LEVEL - 4..SEA_LEVEL).any(has) && (0..8).any(has)
        };
        4 * self.columns.iter().filter(stands).count() > 3 * self.columns.len()
    }

    /// From above the chunk whose surface has the most kinds of block.
    pub fn best_view(&self, store: &Store, has_roof: bool) -> Option<Camera> {
        let variety = |column: &Column| {
            let all = (0..SIDE * SIDE)
                .flat_map(|at| column.descend(IVec2::new(at % SIDE, at / SIDE)).take(3));
            all.map(|(_, kind)| &kind.state.name).collect::<HashSet<_>>().len()
        };
        let (chunk, column) = self.columns.iter().max_by_key(|(_, column)| variety(column))?;
        let middle = chunk * SIDE + SIDE / 2;
        if let Some(height) = has_roof.then(|| tallest_room(column)).flatten() {
            let eye = DVec3::new(middle.x.into(), height, middle.y.into()) + 0.5;
            return Camera::look_at(eye, eye + DVec3::new(1.0, -0.2, 1.0)).ok();
        }
        let height =
            (0..SIDE).filter_map(|at| column.descend(IVec2::splat(at)).next()).map(|it| it.0).max();
        let target =
            IVec3::new(middle.x, height.unwrap_or(column.sections.last()?.y * SIDE), middle.y);
        let mut eye = target + IVec3::new(22, 16, 26);
        eye.y = eye.y.max(ground(store, eye.xz()).map_or(i32::MIN, |ground| ground + 8));
        Camera::look_at(eye.as_dvec3() + 0.5, target.as_dvec3()).ok()
    }
}

/// The height in the tallest stretch of air between two blocks, in the middle of a chunk.
fn tallest_room(column: &Column) -> Option<f64> {
    let heights: Vec<_> = column.descend(IVec2::splat(SIDE / 2)).map(|(y, _)| y).collect();
    let room = heights
        .windows(2)
        .filter(|pair| pair[0] - pair[1] > 2)
        .max_by_key(|pair| pair[0] - pair[1])?;
    Some(f64::from(room[0] + room[1]) / 2.0)
}

fn column_at(store: &Store, at: IVec2) -> Option<Arc<Column>> {
    store.column(at.div_euclid(IVec2::splat(SIDE))).filter(|column| !column.sections.is_empty())
}

fn ground(store: &Store, at: IVec2) -> Option<i32> {
    column_at(store, at)?.descend(at & (SIDE - 1)).next().map(|(y, _)| y)
}

/// What someone there sees, lifted out of any rock. `None` if no blocks lie in that chunk.
pub fn view_from(store: &Store, stand: &Stand, is_on_top: bool) -> Option<Camera> {
    let mut eye = stand.feet + DVec3::Y * EYE_HEIGHT;
    let at = eye.floor().as_ivec3();
    let column = column_at(store, at.xz())?;
    if let Some(ground) = ground(store, at.xz()).filter(|_| is_on_top) {
        eye.y = f64::from(ground + 3) + EYE_HEIGHT;
    }
    while column.kind_at(eye.floor().as_ivec3()).is_some_and(|kind| is_whole_cube(&kind.state)) {
        eye.y += 1.0;
    }
    Camera::look_at(eye, eye + stand.forward).ok()
}
