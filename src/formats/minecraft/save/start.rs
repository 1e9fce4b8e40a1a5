//! A look at some chunks of a world, and where to start in it.

use std::collections::HashSet;
use std::f64::consts::FRAC_PI_4;
use std::sync::Arc;

use glam::{DVec2, DVec3, IVec2, IVec3, Vec3Swizzles};

use super::column::{Column, Progress, SIDE};
use super::far::SEA_LEVEL;
use super::level::Stand;
use super::region::{REGION_SIDE, region_of};
use super::store::Store;
use crate::Camera;
use crate::cells::State;
use crate::formats::minecraft::look::is_whole_cube;
use crate::scene::collision::{Hit, cast};

/// Chunks with blocks that are looked at, however large the world is.
const SAMPLE: usize = 48;
/// A search for some gives up after so many.
const MOST_TRIED: usize = 8192;
const EYE_HEIGHT: f64 = 1.62;
/// From a place to an eye that overlooks it.
const OVERLOOK: IVec3 = IVec3::new(22, 16, 26);
/// A view is judged by a grid of rays, which reach this far.
const RAYS: [u32; 2] = [7, 5];
const REACH: f64 = 160.0;
/// It stares at something if this share of them end so near, or if it is steeper than this.
const STARING: (f64, f64) = (0.7, 5.0);
const STEEPEST_DEGREES: f64 = 50.0;
/// The pitch of the views that are tried in its place.
const LEVEL_DEGREES: f64 = -8.0;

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

    /// Whether land lies at about the height of the game's own, so that its waters are the far sea.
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
        from_above(store, target, OVERLOOK)
    }
}

/// A view of `target` from `offset`, or from higher up if the ground is in the way.
fn from_above(store: &Store, target: IVec3, offset: IVec3) -> Option<Camera> {
    let mut eye = target + offset;
    eye.y = eye.y.max(ground(store, eye.xz()).map_or(i32::MIN, |ground| ground + 8));
    Camera::look_at(eye.as_dvec3() + 0.5, target.as_dvec3()).ok()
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

/// `view`, unless it stares at a wall, the floor or the sky. Then the best level view from the same
/// place; or where that has none, and the world no roof, one from above.
pub fn or_better(store: &Store, view: Camera, has_roof: bool) -> Camera {
    if !Glance::of(store, view).stares() {
        return view;
    }
    let turned = |eighths: u8| {
        let yaw = view.yaw + f64::from(eighths) * FRAC_PI_4;
        Some(Camera::facing(view.eye, yaw, LEVEL_DEGREES.to_radians()))
    };
    let raised = |[x, z]: [i32; 2]| {
        let feet = view.eye.floor().as_ivec3();
        let target = feet.with_y(ground(store, feet.xz()).filter(|_| !has_roof)?);
        from_above(store, target, 3 * OVERLOOK * IVec3::new(x, 1, z))
    };
    let best = |views: &mut dyn Iterator<Item = Camera>| {
        let good = views.map(|it| Glance::of(store, it)).filter(|it| !it.stares());
        good.reduce(|best, next| if next.interest > best.interest { next } else { best })
    };
    // Someone who flies would see only sky on the level.
    let level = best(&mut (0..8).filter_map(turned)).filter(|it| has_roof || it.sky < 0.75);
    let above = || best(&mut [[1, 1], [-1, 1], [-1, -1], [1, -1]].into_iter().filter_map(raised));
    level.or_else(above).map_or(view, |glance| glance.camera)
}

/// What a few rays tell of a view.
struct Glance {
    camera: Camera,
    /// The shares of the rays that end right before the eye, and that meet nothing.
    blocked: f64,
    sky: f64,
    /// It grows with the kinds of block in view, and with the share that shows them from afar.
    interest: f64,
}

impl Glance {
    fn of(store: &Store, camera: Camera) -> Self {
        let kind_at = |cell: IVec3| column_at(store, cell.xz())?.kind_at(cell).cloned();
        let is_solid = |cell| kind_at(cell).is_some_and(|kind| stops_the_eye(&kind.state));
        let [columns, rows] = RAYS;
        let hits = Vec::from_iter((0..columns * rows).filter_map(|index| {
            let pixel = DVec2::new((index % columns).into(), (index / columns).into()) + 0.5;
            let (eye, direction) = camera.ray(pixel, RAYS);
            cast(eye, direction, REACH, is_solid)
        }));
        let share = |count: usize| count as f64 / f64::from(columns * rows);
        let blocked = share(hits.iter().filter(|hit| hit.distance < STARING.1).count());
        let name = |hit: &Hit| Some(kind_at(hit.cell)?.state.name.clone());
        let kinds = hits.iter().filter_map(name).collect::<HashSet<_>>().len() as f64;
        let met = share(hits.len());
        Self { camera, blocked, sky: 1.0 - met, interest: kinds * (met - blocked) }
    }

    fn stares(&self) -> bool {
        self.blocked >= STARING.0 || self.camera.pitch.abs().to_degrees() > STEEPEST_DEGREES
    }
}

/// One looks through glass and past plants, but not through leaves.
fn stops_the_eye(state: &State) -> bool {
    is_whole_cube(state) && !state.name.contains("glass") || state.name.ends_with("leaves")
}

#[cfg(test)]
#[test]
fn a_view_that_stares_gives_way_to_an_open_one_and_any_other_stays() {
    use super::writer::{chunk, deflated, region};
    use crate::formats::entry::Entry;

    // A plain with a wall across it at X = 30, and a hole of one cell in the rock.
    let land = |cell: IVec3| match cell.to_array() {
        [8, 3, 8] => "air",
        [_, ..10, _] => "stone",
        [30, ..20, _] => "bricks",
        _ => "air",
    };
    let places = (0..16).map(|at| IVec2::new(at % 4, at / 4));
    let chunks = places.map(|at| (at, deflated(&chunk(at, 3700, 0..=1, "plains", land))));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("r.0.0.mca"), region(chunks, 1)).unwrap();
    let store = Store::new(Entry::on_disk(folder.path().to_owned()));
    let tried = |eye: [f64; 3], way: [f64; 3], has_roof| {
        let saved = Camera::look_at(eye, DVec3::from(eye) + DVec3::from(way)).unwrap();
        (saved, or_better(&store, saved, has_roof))
    };

    let (saved, kept) = tried([10.5, 11.62, 30.5], [1.0, -0.2, 0.0], false);
    assert_eq!(saved, kept);
    for way in [[1.0, 0.0, 0.0], [-1.0, -1.0, 0.0], [0.1, 1.0, 0.0]] {
        let (saved, turned) = tried([29.5, 11.62, 30.5], way, false);
        let forward = turned.forward();
        assert!(turned.eye == saved.eye && forward.x < 0.1 && forward.y.abs() < 0.2, "{way:?}");
    }
    for (eye, way) in [([8.5, 3.5, 8.5], [1.0, 0.0, 0.0]), ([8.5, 150.0, 8.5], [0.0, -1.0, 0.1])] {
        let (_, raised) = tried(eye, way, false);
        assert!(raised.eye.y > 20.0 && raised.focus().abs_diff_eq([8.0, 9.0, 8.0].into(), 1e-6));
    }
    let (saved, under_roof) = tried([8.5, 3.5, 8.5], [1.0, 0.0, 0.0], true);
    assert_eq!(saved, under_roof);
}
