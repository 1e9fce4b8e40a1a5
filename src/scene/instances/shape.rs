//! What instances share.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::{DVec2, DVec3, IVec3};

use crate::cells::{AIR, Block, BlockId, Volume};
use crate::mesh::{ChunkMesh, Mesher};
use crate::{Error, Result};

/// The range of a sphere's radius and of a panel's sides, in blocks.
const SIZES: std::ops::RangeInclusive<f64> = 1e-3..=1e5;

/// A sphere, a flat panel or a voxel model, with the blocks that it is made of. Its middle lies at
/// the origin of its own space. Clones are cheap, and share one copy on the device.
#[derive(Clone)]
pub struct Shape(Arc<Parts>);

struct Parts {
    serial: u64,
    geometry: Geometry,
    blocks: Vec<Block>,
}

/// The form of a shape. A sphere or a panel is made of the shape's only block.
pub enum Geometry {
    Sphere {
        radius: f64,
    },
    /// Level, with its sides along X and Z.
    Panel {
        size: DVec2,
    },
    /// `middle` is in the cells of the chunks.
    Voxels {
        chunks: Vec<ChunkMesh>,
        middle: DVec3,
    },
}

impl Shape {
    /// An exact sphere. A transform that scales unevenly makes an ellipsoid of it.
    pub fn sphere(radius: f64, block: Block) -> Result<Self> {
        check_size("the radius of a sphere", radius)?;
        check_block(&block)?;
        Ok(Self::new(Geometry::Sphere { radius }, vec![block]))
    }

    /// A level rectangle of no thickness, `width` along X and `depth` along Z. Both sides look
    /// alike, and glow alike.
    pub fn panel([width, depth]: [f64; 2], block: Block) -> Result<Self> {
        check_size("the width of a panel", width)?;
        check_size("the depth of a panel", depth)?;
        check_block(&block)?;
        Ok(Self::new(Geometry::Panel { size: DVec2::new(width, depth) }, vec![block]))
    }

    /// One block, with the lowest corner of its cell at the origin. `None` if nothing of it shows.
    pub(crate) fn of_block(block: Block) -> Option<Self> {
        let (table, mut cell) = ([Block::default(), block], Volume::new(IVec3::ZERO, 1, 0..1, AIR));
        cell.set(IVec3::ZERO, 1);
        let mesh = Mesher::new(table.clone().into(), true).mesh(&cell);
        let is_seen = mesh.triangles().next().is_some();
        let chunks = vec![ChunkMesh { origin: IVec3::ZERO, mesh }];
        is_seen.then(|| Self::from_chunks(chunks, DVec3::ZERO, &table))
    }

    /// Keeps only those blocks of `table` that the chunks show.
    pub(crate) fn from_chunks(mut chunks: Vec<ChunkMesh>, middle: DVec3, table: &[Block]) -> Self {
        let (mut numbers, mut blocks) = (vec![None; table.len()], Vec::new());
        for chunk in &mut chunks {
            // A medium is told by its height, which an instance could tilt.
            chunk.mesh.water.clear();
            chunk.mesh.renumber(|id| {
                *numbers[usize::from(id)].get_or_insert_with(|| {
                    blocks.push(table[usize::from(id)].clone());
                    (blocks.len() - 1) as BlockId
                })
            });
        }
        debug_assert!(numbers[usize::from(AIR)].is_none());
        Self::new(Geometry::Voxels { chunks, middle }, blocks)
    }

    fn new(geometry: Geometry, blocks: Vec<Block>) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Self(Arc::new(Parts { serial: MADE.fetch_add(1, Ordering::Relaxed), geometry, blocks }))
    }

    pub(crate) fn watch(&self) -> ShapeWatch {
        ShapeWatch(Arc::downgrade(&self.0))
    }

    /// The same for clones, and for no other shape.
    pub(crate) fn serial(&self) -> u64 {
        self.0.serial
    }

    pub(crate) fn geometry(&self) -> &Geometry {
        &self.0.geometry
    }

    /// The table that the quads of the shape refer to. It has no air.
    pub(crate) fn blocks(&self) -> &[Block] {
        &self.0.blocks
    }
}

/// Tells whether any clone of a shape is left, without being one.
pub struct ShapeWatch(std::sync::Weak<Parts>);

impl ShapeWatch {
    pub fn is_alive(&self) -> bool {
        self.0.strong_count() > 0
    }
}

fn check_block(block: &Block) -> Result<()> {
    if block.own_textures.is_some() {
        return Err(Error::usage("only a shape of voxels can show a block's own textures"));
    } else if block.form.is_some() {
        return Err(Error::usage(format!("the block {} has a shape of its own", block.name)));
    }
    block.check()
}

fn check_size(name: &str, size: f64) -> Result<()> {
    if SIZES.contains(&size) {
        return Ok(());
    }
    let (least, most) = SIZES.into_inner();
    Err(Error::usage(format!("{name} is {size}; it must be from {least} to {most} blocks")))
}

/// Only clones are equal.
impl PartialEq for Shape {
    fn eq(&self, other: &Self) -> bool {
        self.serial() == other.serial()
    }
}

impl fmt::Debug for Shape {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.geometry() {
            Geometry::Sphere { radius } => write!(formatter, "a sphere of radius {radius}"),
            Geometry::Panel { size } => write!(formatter, "a panel of {} by {}", size.x, size.y),
            Geometry::Voxels { chunks, .. } => write!(formatter, "{} chunks", chunks.len()),
        }
    }
}
