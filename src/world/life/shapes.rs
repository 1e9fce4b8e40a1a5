//! The small voxel models that movers share.

use glam::IVec3;

use crate::world::{
    blocks::{self, AIR},
    mesh::{Mesh, Mesher},
    volume::Volume,
};

/// In voxels. The ball's centre has this coordinate on every axis.
pub const BUBBLE_RADIUS: f64 = 4.0;
/// The stem runs up the middle.
pub const SEAWEED_SIZE: IVec3 = IVec3::new(9, 20, 9);
/// The head is at +X.
pub const FISH_SIZE: IVec3 = IVec3::new(13, 7, 3);

/// From the side: `f` is a fin, one voxel thick; `#` and `|` are the body and its stripes; `o` is
/// the eye.
const FISH: [&[u8; 13]; 7] = [
    b"     ffff    ",
    b"f   f##|##   ",
    b"ff f|##|##o# ",
    b" fff|##|####f",
    b"ff f|##|#### ",
    b"f   f##|##   ",
    b"      ff     ",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Bubble,
    Seaweed,
    Clownfish,
    Tang,
    Butterflyfish,
}

impl Shape {
    pub const ALL: [Self; 5] =
        [Self::Bubble, Self::Seaweed, Self::Clownfish, Self::Tang, Self::Butterflyfish];

    pub fn mesh(self) -> Mesh {
        let size = match self {
            Self::Bubble => IVec3::splat(2 * BUBBLE_RADIUS as i32),
            Self::Seaweed => SEAWEED_SIZE,
            _ => FISH_SIZE,
        };
        let mut volume = Volume::new(IVec3::ZERO, size.x.max(size.z), 0..size.y, AIR);
        for index in 0..size.element_product() {
            let cell = IVec3::new(index % size.x, index / size.x % size.y, index / size.x / size.y);
            volume.set(cell, self.block_at(cell).map_or(AIR, blocks::id));
        }
        Mesher::new(blocks::standard().clone(), true).mesh(&volume)
    }

    fn block_at(self, cell: IVec3) -> Option<&'static str> {
        match self {
            Self::Bubble => {
                let offset = cell.as_dvec3() + 0.5 - BUBBLE_RADIUS;
                (offset.length() < BUBBLE_RADIUS).then_some("bubble")
            }
            Self::Seaweed => seaweed(cell - SEAWEED_SIZE.with_y(0) / 2),
            Self::Clownfish => fish(cell, ["orange_scales", "white_scales", "orange_scales"]),
            Self::Tang => fish(cell, ["blue_scales", "blue_scales", "yellow_scales"]),
            Self::Butterflyfish => fish(cell, ["yellow_scales", "black_scales", "white_scales"]),
        }
    }
}

/// A stem with four blades that slant upwards, each to another side.
fn seaweed(cell: IVec3) -> Option<&'static str> {
    let (out, first_row) = match (cell.x, cell.z) {
        (0, 0) => return Some("kelp"),
        (x, 0) => (x.abs(), if x > 0 { 0 } else { 7 }),
        (0, z) => (z.abs(), if z > 0 { 4 } else { 11 }),
        _ => return None,
    };
    let rows = [0..3, 1..6, 3..8, 6..9];
    rows[out as usize - 1].contains(&(cell.y - first_row)).then_some("kelp_blade")
}

fn fish(cell: IVec3, [body, stripe, fin]: [&'static str; 3]) -> Option<&'static str> {
    match FISH[(FISH_SIZE.y - 1 - cell.y) as usize][cell.x as usize] {
        b'#' => Some(body),
        b'|' => Some(stripe),
        b'o' => Some("black_scales"),
        b'f' if cell.z == 1 => Some(fin),
        _ => None,
    }
}
