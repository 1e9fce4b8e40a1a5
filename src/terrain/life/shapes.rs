//! The small voxel models and the ball that sea life is made of.

use std::sync::LazyLock;

use glam::IVec3;

use crate::cells::{AIR, Volume, blocks};
use crate::mesh::{ChunkMesh, Mesher};
use crate::scene::instances::Shape;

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
pub enum Species {
    Bubble,
    Seaweed,
    Clownfish,
    Tang,
    Butterflyfish,
}

impl Species {
    const ALL: [Self; 5] =
        [Self::Bubble, Self::Seaweed, Self::Clownfish, Self::Tang, Self::Butterflyfish];

    pub fn shape(self) -> &'static Shape {
        static SHAPES: LazyLock<[Shape; 5]> = LazyLock::new(|| Species::ALL.map(Species::build));
        &SHAPES[self as usize]
    }

    fn build(self) -> Shape {
        let fish = |scales| voxels(FISH_SIZE, |cell| fish(cell, scales));
        match self {
            Self::Bubble => {
                let gas = blocks::standard()[usize::from(blocks::id("bubble"))].clone();
                Shape::sphere(1.0, gas).expect("the radius is in range")
            }
            Self::Seaweed => {
                voxels(SEAWEED_SIZE, |cell| seaweed(cell - SEAWEED_SIZE.with_y(0) / 2))
            }
            Self::Clownfish => fish(["orange_scales", "white_scales", "orange_scales"]),
            Self::Tang => fish(["blue_scales", "blue_scales", "yellow_scales"]),
            Self::Butterflyfish => fish(["yellow_scales", "black_scales", "white_scales"]),
        }
    }
}

fn voxels(size: IVec3, block_at: impl Fn(IVec3) -> Option<&'static str>) -> Shape {
    let mut volume = Volume::new(IVec3::ZERO, size.x.max(size.z), 0..size.y, AIR);
    for index in 0..size.element_product() {
        let cell = IVec3::new(index % size.x, index / size.x % size.y, index / size.x / size.y);
        volume.set(cell, block_at(cell).map_or(AIR, blocks::id));
    }
    let mesh = Mesher::new(blocks::standard().clone(), true).mesh(&volume);
    let chunks = vec![ChunkMesh { origin: IVec3::ZERO, mesh }];
    Shape::from_chunks(chunks, 0.5 * size.as_dvec3(), blocks::standard())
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
