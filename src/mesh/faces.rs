//! Greedy meshing on bit masks.
//!
//! A row of voxels along X becomes one word for each opacity, so a few operations find the
//! visible faces of the whole row. Blocks are compared only where a face is about to be merged.

use super::Quad;
use crate::cells::{Block, BlockId, Surface, Volume};

/// What a block hides: opaque ones every face that touches them, others those of their own kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opacity {
    /// Also a block that is no cube.
    Air = 0,
    Opaque = 1,
    Cutout = 2,
    Glass = 4,
}

impl Opacity {
    /// The opacity of every block in a table.
    pub fn table(blocks: &[Block]) -> Vec<Self> {
        let of = |block: &Block| match block.surface {
            _ if !block.is_cube() => Self::Air,
            Surface::Glass | Surface::Bubble => Self::Glass,
            _ if block.cutout => Self::Cutout,
            _ => Self::Opaque,
        };
        [Self::Air].into_iter().chain(blocks[1..].iter().map(of)).collect()
    }
}

/// Which voxels of a row have each opacity, one bit for each X.
#[derive(Clone, Copy)]
pub struct Row {
    pub opaque: u64,
    pub cutout: u64,
    pub glass: u64,
}

impl Row {
    pub fn new(cells: &[BlockId], opacities: &[Opacity]) -> Self {
        let flags = |&block: &BlockId| opacities[usize::from(block)] as u64;
        if is_uniform(cells) {
            let (flags, all) = (flags(&cells[0]), u64::MAX >> (64 - cells.len()));
            let [opaque, cutout, glass] = [0, 1, 2].map(|bit| (flags >> bit & 1) * all);
            return Self { opaque, cutout, glass };
        }
        let mut masks = [0; 3];
        for (index, eight) in cells.chunks(8).enumerate() {
            let bytes = eight.iter().rev().fold(0, |bytes, block| bytes << 8 | flags(block));
            for (bit, mask) in masks.iter_mut().enumerate() {
                *mask |= lowest_bit_of_each_byte(bytes >> bit) << (8 * index);
            }
        }
        let [opaque, cutout, glass] = masks;
        Self { opaque, cutout, glass }
    }

    fn map(self, change: impl Fn(u64) -> u64) -> Self {
        Self { opaque: change(self.opaque), cutout: change(self.cutout), glass: change(self.glass) }
    }

    /// The voxels whose face towards `next` can be seen.
    fn visible_towards(self, next: Self) -> u64 {
        (self.opaque | self.cutout & !next.cutout | self.glass & !next.glass) & !next.opaque
    }
}

/// Most rows are all air or all rock. This test has no early exit, so it is vectorised.
pub fn is_uniform(cells: &[BlockId]) -> bool {
    cells.iter().fold(0, |differences, block| differences | (block ^ cells[0])) == 0
}

/// The multiplication adds up eight shifted copies, which line the bits up in the top byte.
fn lowest_bit_of_each_byte(bytes: u64) -> u64 {
    (bytes & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56
}

/// The quads that cover the visible faces inside the border of `volume`.
pub fn find(volume: &Volume, opacities: &[Opacity], merge: bool) -> Vec<Quad> {
    let side = volume.size().x as usize;
    let rows: Vec<_> =
        volume.cells().chunks_exact(side).map(|cells| Row::new(cells, opacities)).collect();

    let inside = (1 << (side - 1)) - 2;
    let mut visible = vec![[0; 6]; rows.len()];
    let mut rows_with_faces = Vec::new();
    for y in 1..volume.size().y as usize - 1 {
        for z in 1..side - 1 {
            let (index, row) = (y * side + z, rows[y * side + z]);
            if row.opaque | row.cutout | row.glass == 0 {
                continue;
            }
            let neighbours = [
                row.map(|bits| bits >> 1),
                row.map(|bits| bits << 1),
                rows[index + side],
                rows[index - side],
                rows[index + 1],
                rows[index - 1],
            ];
            visible[index] = neighbours.map(|next| row.visible_towards(next) & inside);
            if visible[index] != [0; 6] {
                rows_with_faces.push((y, z));
            }
        }
    }

    let mut faces = Faces { volume, side, visible, merge, quads: Vec::with_capacity(4096) };
    for (y, z) in rows_with_faces {
        faces.take_row::<0>(y, z);
        faces.take_row::<1>(y, z);
        faces.take_row::<2>(y, z);
        faces.take_row::<3>(y, z);
        faces.take_row::<4>(y, z);
        faces.take_row::<5>(y, z);
    }
    faces.quads
}

/// The faces that no quad covers yet. The border has none, which ends every run.
struct Faces<'a> {
    volume: &'a Volume,
    side: usize,
    /// A mask for each row and direction.
    visible: Vec<[u64; 6]>,
    merge: bool,
    quads: Vec<Quad>,
}

impl Faces<'_> {
    /// Covers the faces that one row has left in the direction `FACE`.
    fn take_row<const FACE: usize>(&mut self, y: usize, z: usize) {
        let (side, cells, axis) = (self.side, self.volume.cells(), FACE / 2);
        let row = y * side + z;
        while self.visible[row][FACE] != 0 {
            let x = self.visible[row][FACE].trailing_zeros() as usize;
            let block = cells[row * side + x];
            let free = |row: usize, x: usize| {
                self.merge
                    && self.visible[row][FACE] >> x & 1 != 0
                    && cells[row * side + x] == block
            };

            // A level strip first, which then grows upwards, or along Z if it lies flat.
            let strip = |row: usize, i: usize| if axis == 0 { (row + i, x) } else { (row, x + i) };
            let free_in_strip = |row, i| {
                let (row, x) = strip(row, i);
                free(row, x)
            };
            let step = if axis == 1 { 1 } else { side };
            let (mut length, mut strips) = (1, 1);
            while free_in_strip(row, length) {
                length += 1;
            }
            while (0..length).all(|i| free_in_strip(row + strips * step, i)) {
                strips += 1;
            }

            let (rows, bits) = if axis == 0 { (length, 1) } else { (1, (1 << length) - 1) };
            for first in (0..strips).map(|strip| row + strip * step) {
                for masks in &mut self.visible[first..first + rows] {
                    masks[FACE] &= !(bits << x);
                }
            }
            let size = if axis == 2 { [length, strips] } else { [strips, length] };
            let y = y as i32 + self.volume.corner().y;
            self.quads.push(Quad {
                cell: [(x - 1) as u8, y as u8, (z - 1) as u8],
                face: FACE as u8,
                extent: size.map(|size| (size - 1) as u8),
                block,
            });
        }
    }
}
