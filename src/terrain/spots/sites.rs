//! Composes views of villages and caves. The seed picks one of four compositions, of which the
//! first is the one that the site was laid out for.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

use super::Scout;
use crate::Camera;
use crate::cells::{Area, blocks};
use crate::terrain::generator::{SiteKind, Terrain};

const COMPOSITIONS: u64 = 4;
const BEARINGS: u32 = 16;
const EYE_HEIGHT: f64 = 1.62;

/// That of the nearest site in the first ring of cells that has any.
pub fn own_view(terrain: &Terrain, kind: SiteKind) -> Option<Camera> {
    let [eye, target] = (1..24).find_map(|radius| {
        let square = |radius: i32| Area { min: IVec2::splat(-radius), max: IVec2::splat(radius) };
        let cells = square(radius).columns().filter(|&cell| !square(radius - 1).contains(cell));
        let views = cells.filter_map(|cell| Some(terrain.site(kind, cell)?.view));
        views.min_by_key(|[eye, _]| eye.xz().length() as u32)
    })?;
    Camera::look_at(eye, target).ok()
}

/// The points around `middle` at `radius`, in these turns of `BEARINGS` from the side of `start`.
fn around(
    middle: DVec3,
    start: DVec3,
    radius: f64,
    turns: impl Iterator<Item = u32>,
) -> impl Iterator<Item = DVec3> {
    let first = (start - middle).xz().normalize();
    turns.map(move |turn| {
        let way = first.rotate(DVec2::from_angle(TAU * f64::from(turn) / f64::from(BEARINGS)));
        middle + (way * radius).extend(0.0).xzy()
    })
}

impl Scout<'_> {
    /// Down the main lane, across the square from another side, or from one of two heights.
    pub(super) fn village(&mut self) -> Option<Camera> {
        let own = own_view(self.terrain, SiteKind::Village)?;
        let (radii, lift, drop) = match self.composition() {
            0 => return Some(own),
            1 => ([9.0, 12.0, 16.0], EYE_HEIGHT, 0.0),
            2 => ([26.0, 30.0, 34.0], 17.0, 2.0),
            _ => ([13.0, 17.0, 21.0], 6.5, 0.0),
        };
        let eyes =
            radii.into_iter().flat_map(|it| around(own.focus(), own.eye, it, 2..BEARINGS - 1));
        let standing = |at: DVec3| {
            let ground = self.survey.ground(at.xz().floor().as_ivec2()).top();
            at.with_y(f64::from(ground).max(own.focus().y - 4.0) + lift)
        };
        let eyes = eyes.map(standing).collect();
        Some(
            self.best_view(eyes, own.focus() - DVec3::Y * drop, ["cobble", "ashlar"])
                .unwrap_or(own),
        )
    }

    /// From one of the four sides of the hall.
    pub(super) fn cave(&mut self) -> Option<Camera> {
        let own = own_view(self.terrain, SiteKind::Cave)?;
        let side = self.composition() as u32 * BEARINGS / 4;
        if side == 0 {
            return Some(own);
        }
        // The own view looks from 0.7 of the way to one wall at a point 0.3 of the way to the other.
        let middle = own.eye.lerp(own.focus(), 0.7).with_y(own.eye.y);
        let reach = middle.distance(own.eye);
        let places = [(0.8, 3.0), (0.9, 0.0), (1.1, -1.5), (1.1, 1.0)].into_iter();
        let eyes = places.flat_map(|(share, lift)| {
            around(middle + DVec3::Y * lift, own.eye, share * reach, side - 2..=side + 1)
        });
        Some(
            self.best_view(eyes.collect(), middle + DVec3::Y, ["limestone", "magma"])
                .unwrap_or(own),
        )
    }

    fn composition(&self) -> u64 {
        self.terrain.number.wrapping_sub(1) % COMPOSITIONS
    }

    /// The view of `target` with the most varied blocks and a free foreground, if any shows all the
    /// `wanted` ones.
    fn best_view(&mut self, eyes: Vec<DVec3>, target: DVec3, wanted: [&str; 2]) -> Option<Camera> {
        let judge = |camera: Camera| {
            let mut areas = BTreeMap::<_, f64>::new();
            for (_, block) in self.sights(&camera, 60.0).into_iter().flatten() {
                *areas.entry(block).or_default() += 1.0;
            }
            let shows = |name| areas.get(&blocks::id(name)).is_some_and(|&area| area >= 2.0);
            let variety: f64 = areas.values().map(|area| area.sqrt()).sum();
            (wanted.into_iter().all(shows) && self.crowding(&camera, 2.5) == 0.0)
                .then(|| (variety - 150.0 * self.crowding(&camera, 9.0), camera))
        };
        let views = eyes.into_iter().filter_map(|eye| Camera::look_at(eye, target).ok());
        views.filter_map(judge).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }
}
