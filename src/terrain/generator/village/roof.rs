//! Pitched roofs. Where two meet, the higher one shows, which makes valleys and hips.

use glam::IVec2;

use crate::cells::Area;
use crate::terrain::generator::mason::{Mason, Side};

/// A roof that rises by one block for each block inwards.
#[derive(Clone, Copy)]
pub struct Pitch {
    /// With the overhang.
    pub area: Area,
    pub eaves: i32,
    /// The sides that it slopes down to. The others are gables.
    pub slopes: &'static [Side],
}

impl Pitch {
    pub const RIDGE_ALONG_X: &[Side] = &[Side::Front, Side::Back];
    pub const RIDGE_ALONG_Z: &[Side] = &[Side::Left, Side::Right];

    /// The height in a column, and the side that is uphill unless this is the ridge.
    fn at(&self, at: IVec2) -> Option<(i32, Option<Side>)> {
        let (before, after) = (at - self.area.min, self.area.max - 1 - at);
        let inset = |side: Side| [after.x, after.y, before.x, before.y][side as usize];
        let nearest = self.slopes.iter().copied().min_by_key(|&side| inset(side))?;
        let uphill = Some(nearest.turned(2)).filter(|&uphill| inset(uphill) > inset(nearest));
        self.area.contains(at).then_some((self.eaves + inset(nearest), uphill))
    }
}

pub struct Roof<'a> {
    pub pitches: &'a [Pitch],
    pub material: &'a str,
}

impl Roof<'_> {
    /// The height of the roof's own block over a column that it covers.
    pub fn height(&self, at: [i32; 2]) -> i32 {
        self.at(at.into()).map_or(0, |(height, _)| height)
    }

    fn at(&self, at: IVec2) -> Option<(i32, Option<Side>)> {
        self.pitches.iter().filter_map(|pitch| pitch.at(at)).max_by_key(|&(height, _)| height)
    }

    /// Leaves alone what already stands in its way, such as a tower.
    pub fn lay(&self, mason: &mut Mason) {
        for at in self.pitches.iter().flat_map(|pitch| pitch.area.columns()) {
            let Some((y, uphill)) = self.at(at) else { continue };
            match uphill {
                _ if !mason.is_air([at.x, y, at.y]) => {}
                Some(side) => mason.stairs(self.material, [at.x, y, at.y], side),
                None => mason.slab(self.material, [at.x, y, at.y]),
            }
        }
    }

    /// Carries the walls of the box between two columns up from `foot` to the roof.
    pub fn close(&self, mason: &mut Mason, wall: &str, from: [i32; 2], to: [i32; 2], foot: i32) {
        let outline = Area::between(from, to);
        for IVec2 { x, y: z } in outline.columns().filter(|&at| !outline.grown(-1).contains(at)) {
            (foot..self.height([x, z])).for_each(|y| mason.put(wall, [x, y, z]));
        }
    }
}
