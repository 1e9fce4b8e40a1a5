//! The boundary of the water in a chunk, where rays change their medium.
//!
//! Water has no face towards an opaque cube. Its quads keep heights in place of a block: four bits
//! for their top and four for their bottom, in sixteenths, and eight for the cells of water above.
//! A quad that faces up has a tint in place of the last two.

use std::collections::BTreeMap;

use glam::{IVec3, Vec3};

use super::faces::Opacity;
use super::quad::Quad;
use crate::cells::form::side_normal;
use crate::cells::{Block, STILL_WATER, Volume};

const FULL: u8 = 16;

/// Tells where a chunk has water, as unbroken stretches of its columns.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pools(Vec<Stretch>);

#[derive(Clone, Copy, Debug, PartialEq)]
struct Stretch {
    column: [u8; 2],
    /// In sixteenths.
    bottom: u16,
    top: u16,
}

impl Pools {
    /// The height of the surface over a point that is in water. Both count from the chunk's origin.
    pub fn surface_over(&self, point: Vec3) -> Option<f32> {
        let height = (16.0 * point.y) as u16;
        let around = || self.0.iter().filter(|it| (it.bottom..it.top).contains(&height));
        let column = [point.x as u8, point.z as u8];
        let own = around().find(|it| it.column == column)?;
        // Under a ledge or a ship, the light comes from the nearest open water.
        let distance =
            |it: &&Stretch| it.column[0].abs_diff(column[0]) + it.column[1].abs_diff(column[1]);
        let open = around().filter(|it| it.top % 16 != 0).min_by_key(distance);
        Some(f32::from(open.unwrap_or(own).top) / 16.0)
    }
}

struct Water<'a> {
    volume: &'a Volume,
    blocks: &'a [Block],
    opacities: &'a [Opacity],
}

/// `wet` are the cells that have water, relative to the chunk's origin and from the lowest up.
pub fn find(
    volume: &Volume,
    wet: &[IVec3],
    blocks: &[Block],
    opacities: &[Opacity],
    merge: bool,
) -> (Vec<Quad>, Pools) {
    let water = Water { volume, blocks, opacities };
    let (mut quads, mut stretches) = (Vec::new(), Vec::<Stretch>::new());
    // For each layer, height and tint, a mask of the open cells in each row.
    let mut surfaces = BTreeMap::<(u8, u16), [u32; 32]>::new();
    // Going down, each column is within the stretch that it has begun last.
    let mut latest = [[usize::MAX; 32]; 32];
    for &cell in wet.iter().rev() {
        let ([x, y, z], height) = (cell.to_array().map(|along| along as u8), water.height(cell));
        let (floor, latest) = (16 * u16::from(y), &mut latest[usize::from(z)][usize::from(x)]);
        match stretches.get_mut(*latest).filter(|it| it.bottom == floor + 16) {
            Some(stretch) => stretch.bottom = floor,
            None => {
                *latest = stretches.len();
                stretches.push(Stretch {
                    column: [x, z],
                    bottom: floor,
                    top: floor + u16::from(height),
                });
            }
        }
        let above = ((stretches[*latest].top - 1) / 16) as u8 - y;
        for side in 0..6 {
            let Some((bottom, is_inset)) = water.face(cell, side, height) else { continue };
            let block = match side {
                2 => pack_surface(height, blocks[water.id(cell)].water_tint),
                _ => pack(height, bottom, above),
            };
            if side == 2 && merge {
                surfaces.entry((y, block)).or_default()[usize::from(z)] |= 1 << x;
                continue;
            }
            let face = side | Quad::WATER | if is_inset { Quad::INSET } else { 0 };
            quads.push(Quad { cell: [x, y, z], face, extent: [0; 2], block });
        }
    }
    for ((y, block), rows) in surfaces {
        let quad = |([x, z], size): ([u8; 2], _)| surface([x, y, z], size, block);
        quads.extend(rectangles(rows).into_iter().map(quad));
    }
    (quads, Pools(stretches))
}

impl Quad {
    /// The top of a rectangle of still water in layer 0. Both arguments are along X and Z.
    pub fn still_water([x, z]: [u8; 2], size: [u8; 2]) -> Self {
        surface([x, 0, z], size, pack_surface(STILL_WATER, Vec3::ONE))
    }
}

fn surface(cell: [u8; 3], [width, depth]: [u8; 2], block: u16) -> Quad {
    Quad { cell, face: 2 | Quad::WATER, extent: [depth - 1, width - 1], block }
}

fn pack(top: u8, bottom: u8, above: u8) -> u16 {
    u16::from_le_bytes([(top - 1) | bottom << 4, above])
}

fn pack_surface(top: u8, tint: Vec3) -> u16 {
    let [red, green, blue] = tint.to_array().map(|share| (15.0 * share).round() as u16);
    u16::from(top - 1) | red << 4 | green << 8 | blue << 12
}

impl Water<'_> {
    fn id(&self, cell: IVec3) -> usize {
        self.volume.get(self.volume.origin().wrapping_add(cell)).into()
    }

    /// In sixteenths. Still water reaches a ceiling, or the gap would be a mirror.
    fn height(&self, cell: IVec3) -> u8 {
        let (own, above) = (self.blocks[self.id(cell)].water, self.id(cell + IVec3::Y));
        let is_sealed = own >= STILL_WATER && self.opacities[above] == Opacity::Opaque;
        if own > 0 && (is_sealed || self.blocks[above].water > 0) { FULL } else { own }
    }

    /// The height from which that side of a cell is open, and whether a see-through cube is there.
    fn face(&self, cell: IVec3, side: u8, height: u8) -> Option<(u8, bool)> {
        let next = cell + side_normal(side).as_ivec3();
        let (is_wet, opacity) =
            (self.blocks[self.id(next)].water > 0, self.opacities[self.id(next)]);
        let bottom = match side {
            2 => return (height < FULL).then_some((0, false)),
            _ if opacity == Opacity::Opaque => return None,
            3 if is_wet => return None,
            3 => 0,
            _ => self.height(next),
        };
        (bottom < height).then_some((bottom, opacity != Opacity::Air))
    }
}

/// Covers the set bits greedily. Gives the X and Z of each rectangle, and its size.
fn rectangles(mut rows: [u32; 32]) -> Vec<([u8; 2], [u8; 2])> {
    let mut found = Vec::new();
    for z in 0..rows.len() {
        while rows[z] != 0 {
            let x = rows[z].trailing_zeros();
            let width = (rows[z] >> x).trailing_ones();
            let strip = u32::MAX >> (32 - width) << x;
            let depth = rows[z..].iter().take_while(|&&row| row & strip == strip).count();
            rows[z..z + depth].iter_mut().for_each(|row| *row &= !strip);
            found.push(([x as u8, z as u8], [width as u8, depth as u8]));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::cells::{AIR, Region, blocks};
    use crate::mesh::Mesher;
    use crate::testing::seeded;

    /// Whether a level or upright line through `point` crosses the quad after it.
    fn is_crossed(quad: &Quad, point: Vec3, axis: usize) -> bool {
        let [mut low, mut high] = quad.bounds();
        let (floor, heights) = (f32::from(quad.cell[1]), quad.block as u8);
        let [top, bottom] =
            [(heights & 15) + 1, heights >> 4].map(|it| floor + f32::from(it) / 16.0);
        if quad.side() != 3 {
            (low.y, high.y) = (if quad.side() == 2 { top } else { bottom }, top);
        }
        let mut there = point;
        there[axis] = low[axis];
        usize::from(quad.side() / 2) == axis
            && low[axis] > point[axis]
            && there.cmpge(low).all()
            && there.cmple(high).all()
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn a_line_from_a_point_in_water_crosses_the_boundary_an_odd_number_of_times(
            cells in prop::collection::vec(0..6_usize, 64),
            points in prop::collection::vec([0..64, 0..64, 0..64], 40),
            merge in any::<bool>(),
        ) {
            let mut table = blocks::standard().to_vec();
            table.extend([4, 9].map(Block::of_water));
            let last = table.len() as u16 - 1;
            let kinds = [AIR, blocks::id("water"), blocks::id("water"), blocks::id("glass"), last - 1, last];
            let mut volume = Volume::new(IVec3::ZERO, 16, 0..6, AIR);
            for (cell, kind) in Region::between([0; 3], [3; 3]).cells().zip(cells) {
                volume.set(cell, kinds[kind]);
            }
            let mesh = Mesher::new(table.into(), merge).mesh(&volume);
            for point in points.into_iter().map(|at| (IVec3::from(at).as_vec3() + 0.5) / 16.0) {
                let is_wet = mesh.pools.surface_over(point).is_some();
                for axis in 0..3 {
                    let halves = mesh.water.iter().filter(|it| is_crossed(&it.quad(), point, axis));
                    prop_assert_eq!(halves.count() / 2 % 2 == 1, is_wet, "{} along {}", point, axis);
                }
            }
        }
    }

    #[test]
    fn a_walled_pond_is_one_quad_and_knows_its_surface_under_a_ledge() {
        let mut volume = Volume::new(IVec3::ZERO, 16, 0..8, AIR);
        let mut fill = |low: [i32; 3], high: [i32; 3], name| {
            Region::between(low, high).cells().for_each(|cell| volume.set(cell, blocks::id(name)));
        };
        fill([0; 3], [9, 4, 9], "stone");
        fill([1; 3], [8, 4, 8], "water");
        fill([1, 3, 1], [4, 3, 8], "stone");
        let mesh = Mesher::new(blocks::standard().clone(), true).mesh(&volume);
        assert_eq!(mesh.water.len(), 2);
        let surface = |y: f32| mesh.pools.surface_over(Vec3::new(2.5, y, 2.5));
        assert_eq!(
            [0.5, 1.5, 3.5, 4.8, 4.9].map(surface),
            [None, Some(4.875), None, Some(4.875), None]
        );
    }
}
