//! Cutting rock away along a signed distance that noise roughens.

use glam::{FloatExt, IVec2, IVec3, Vec3, Vec3Swizzles};

use crate::cells::AIR;
use crate::cells::Area;
use crate::random::{Seed, smoothstep};
use crate::terrain::generator::sketch::{Sketch, block};

/// Rock this thick lies under water and under what people have built.
const CRUST: i32 = 4;
/// The bands of rock that a cave cuts through, from the bottom up and then again.
const STRATA: [&str; 6] =
    ["limestone", "limestone", "stone", "limestone", "dripstone", "dark_stone"];

/// A capsule, flattened and with a floor.
#[derive(Clone, Copy)]
pub struct Hollow {
    /// The ends of its axis, from the carver's anchor.
    pub ends: [Vec3; 2],
    pub radius: f32,
    /// Its height over its width.
    pub squash: f32,
    /// How far below the axis the floor lies.
    pub drop: f32,
}

impl Hollow {
    /// A dome whose floor lies around `foot`.
    pub fn chamber(foot: Vec3, radius: f32, height: f32) -> Self {
        let drop = 0.25 * height;
        Self { ends: [foot + Vec3::Y * drop; 2], radius, squash: (height - drop) / radius, drop }
    }

    /// A passage whose floor leads from one point to the other.
    pub fn passage(floor: [Vec3; 2], radius: f32) -> Self {
        let drop = 0.6 * radius;
        Self { ends: floor.map(|end| end + Vec3::Y * drop), radius, squash: 1.0, drop }
    }

    /// How far noise moves its wall.
    fn roughness(&self) -> f32 {
        (0.3 * self.radius).min(3.5)
    }

    /// How far inside the wall and above the floor `point` is, in blocks.
    fn clearances(&self, point: Vec3) -> (f32, f32) {
        let ([from, to], scale) = (self.ends, Vec3::new(1.0, 1.0 / self.squash, 1.0));
        let share = (point - from).dot(to - from) / (to - from).length_squared().max(1e-6);
        let offset = point - (from + (to - from) * share.clamp(0.0, 1.0));
        (self.radius - (offset * scale).length(), offset.y + self.drop)
    }
}

pub struct Carver<'a> {
    pub sketch: Sketch<'a>,
    /// The column that positions count from. Heights are the world's.
    pub anchor: IVec2,
    pub seed: Seed,
    /// Whether walls show bands of rock of their own.
    pub is_banded: bool,
    /// Where the cave must not break the surface.
    pub settled: Vec<Area>,
}

impl Carver<'_> {
    pub fn cell(&self, point: Vec3) -> IVec3 {
        point.floor().as_ivec3() + self.anchor.extend(0).xzy()
    }

    pub fn carve(&mut self, hollow: Hollow) {
        const LINING: f32 = 1.8;
        let (rough, [from, to]) = (hollow.roughness(), hollow.ends);
        let reach = Vec3::new(1.0, hollow.squash, 1.0) * (hollow.radius + rough + LINING);
        let [low, high] = [from.min(to) - reach, from.max(to) + reach].map(|it| self.cell(it));
        let strata = STRATA.map(block);
        for at in Area::between(low.xz(), high.xz()).columns() {
            let (level, mut limits) = ((at - self.anchor).as_vec2() + 0.5, None);
            for y in low.y..=high.y {
                let point = level.extend(y as f32 + 0.5).xzy();
                let (wall, floor) = hollow.clearances(point);
                if wall < -rough - LINING || floor < -1.0 - LINING {
                    continue;
                }
                let is_deep_inside = wall > rough && floor > 1.0;
                let noise = if is_deep_inside { 0.0 } else { self.noise(point) };
                let clearance = (wall + rough * noise).min(floor + 0.3 * rough.min(3.0) * noise);
                let (top, ceiling, dip) = *limits.get_or_insert_with(|| self.limits(at));
                let cell = at.extend(y).xzy();
                if clearance > 0.0 && y < ceiling {
                    self.sketch.set(cell, AIR);
                } else if clearance > -LINING
                    && self.is_banded
                    && y < top - CRUST
                    && self.sketch.get(cell).is_none()
                {
                    self.sketch.set(cell, strata[((y + dip) / 2).rem_euclid(6) as usize]);
                }
            }
        }
    }

    /// A column's top, the height that no hollow reaches, and how far its strata dip.
    fn limits(&mut self, at: IVec2) -> (i32, i32, i32) {
        let around = Area::around(at, 1).columns();
        let lowest = around.map(|at| self.sketch.top(at)).min().unwrap_or(0);
        let is_covered = lowest <= self.sketch.survey.terrain.sea_level
            || self.settled.iter().any(|area| area.contains(at));
        let (top, dip) =
            (self.sketch.top(at), self.seed.noise((at - self.anchor).as_dvec2() / 31.0));
        (top, if is_covered { lowest - CRUST } else { top }, (3.0 * dip) as i32)
    }

    /// From -1 to 1. Sheets of noise, blended upwards, give the ledges of bedded rock.
    fn noise(&self, point: Vec3) -> f32 {
        let octave = |size: f32, thickness: f32| {
            let (layer, level) = (point.y / thickness, (point.xz() / size).as_dvec2());
            let sheet = |up: u64| self.seed.nth(size as u64).nth(layer as u64 + up).noise(level);
            sheet(0).lerp(sheet(1), smoothstep(0.0, 1.0, layer.fract()))
        };
        (octave(11.0, 7.0) + 0.45 * octave(4.0, 3.0)).clamp(-1.0, 1.0)
    }
}
