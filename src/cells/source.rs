//! Where cells come from.

use glam::{IVec2, IVec3, Vec3};

use super::{AIR, BlockId, CHUNK_HEIGHT, Offer, Region, Spot, Volume, chunk_size};
use crate::{Camera, Error, Result};

/// Supplies the cells of a scene, a chunk at a time and on several threads at once.
///
/// A cell must get the same block whenever it is asked for: chunks overlap, and are made again
/// when the eye returns. Change cells with [`Scene::fill`](crate::Scene::fill) instead, or say which
/// have changed in [`changes`](Self::changes).
///
/// ```
/// use voxray::{Block, BlockId, BlockTable, Cells, Offer, Scene, Settings, Source};
///
/// /// Stairs that climb along X, again and again.
/// struct Stairs(BlockId);
///
/// impl Source for Stairs {
///     fn offer(&self) -> Offer {
///         Offer::endless(-16..=-1)
///     }
///
///     fn fill(&self, cells: &mut Cells) -> voxray::Result<()> {
///         for cell in cells.region().cells().filter(|at| at.y + 16 <= at.x.rem_euclid(16)) {
///             cells.set(cell, self.0);
///         }
///         Ok(())
///     }
/// }
///
/// let blocks = BlockTable::new();
/// let stone = blocks.add(Block::standard("stone")?)?;
/// let scene = Scene::from_source(Stairs(stone), &blocks)?;
/// assert_eq!(scene.block_at([1_000_015, -1, 0], &Settings::default())?, stone);
/// # Ok::<(), voxray::Error>(())
/// ```
pub trait Source: Send + Sync + 'static {
    /// What the source offers. It is asked once.
    fn offer(&self) -> Offer;

    /// Sets the cells of [`Cells::region`] that are not air.
    ///
    /// After an error, a panic or an id that is not in the block table, the chunk stays empty.
    /// [`Renderer::load`](crate::Renderer::load) or [`render`](crate::Renderer::render) does the
    /// rest of its work and then reports the cause; the next `load` asks for the chunk again.
    fn fill(&self, cells: &mut Cells) -> Result<()>;

    /// Boxes that together hold all blocks. With them, a sparse source that is shown
    /// [whole](Offer::whole) is not asked for the air in between.
    fn parts(&self) -> Vec<Region> {
        vec![self.offer().bounds]
    }

    /// Describes land beyond the loaded chunks, if the source [offers that](Offer::far_view).
    /// A tile that fails is left flat, and reported as a chunk is.
    fn far_view(&self, _tile: &mut FarTile) -> Result<()> {
        Err(Error::usage("it offers a far view, but does not implement Source::far_view"))
    }

    /// A good view of a place of that kind, if it is among the [offered](Offer::spots) and found.
    fn spot(&self, _spot: Spot) -> Option<Camera> {
        None
    }

    /// Where to start. Without this, the scene chooses.
    fn first_view(&self) -> Option<Camera> {
        None
    }

    /// Of all boxes whose cells have ever changed, those after the first `known`. Their chunks and
    /// their far view are made again. It is asked often, so it must be quick.
    fn changes(&self, _known: usize) -> Vec<Region> {
        Vec::new()
    }

    /// What people should be told that is no failure, such as damage that was skipped. Each comes
    /// once.
    fn take_warnings(&self) -> Vec<String> {
        Vec::new()
    }
}

/// The cells of one chunk and of the layer around it, for a [`Source`] to fill. All start as air.
pub struct Cells {
    origin: IVec3,
    width: i32,
    region: Region,
    /// Made for the first block, since many chunks are all air.
    volume: Option<Volume>,
    /// For each id, whether it has been set.
    written: Vec<bool>,
}

impl Cells {
    /// `None` if no cell of the chunk at `origin`, or around it, lies within `bounds`.
    pub(super) fn new(origin: IVec3, width: i32, bounds: Region) -> Option<Self> {
        let region = Region::sized(origin, chunk_size(width)).grown(IVec3::ONE);
        let region = region.shared_with(bounds)?;
        Some(Self { origin, width, region, volume: None, written: Vec::new() })
    }

    /// The cells that are asked for.
    pub fn region(&self) -> Region {
        self.region
    }

    /// Sets one cell. One outside the region is ignored, so a tree can be drawn whole by each
    /// chunk that it reaches.
    pub fn set(&mut self, cell: impl Into<IVec3>, block: BlockId) {
        let cell = cell.into();
        if self.region.contains(cell) {
            self.volume_for(block).set(cell, block);
        }
    }

    /// Sets the cells of `region` that are asked for.
    pub fn fill(&mut self, region: Region, block: BlockId) {
        if let Some(region) = region.shared_with(self.region) {
            let volume = self.volume_for(block);
            region.cells().for_each(|cell| volume.set(cell, block));
        }
    }

    /// Takes the volume that `make` gives for the chunk's origin and width. The blocks in it must
    /// be marked as in use already.
    pub(crate) fn adopt(&mut self, make: impl FnOnce(IVec3, i32) -> Volume) {
        self.volume = Some(make(self.origin, self.width));
    }

    pub(crate) fn try_adopt(
        &mut self,
        make: impl FnOnce(IVec3, i32) -> Result<Volume>,
    ) -> Result<()> {
        self.volume = Some(make(self.origin, self.width)?);
        Ok(())
    }

    /// The volume, and the ids that were set.
    pub(super) fn finish(self) -> (Volume, Vec<BlockId>) {
        let mut volume = self.volume.unwrap_or_else(|| Volume::empty(self.origin, self.width));
        if !self.written.is_empty() {
            volume.trim();
        }
        let written = (0..=BlockId::MAX).zip(self.written).filter(|&(_, is_set)| is_set);
        (volume, written.map(|(id, _)| id).collect())
    }

    fn volume_for(&mut self, block: BlockId) -> &mut Volume {
        let index = usize::from(block);
        if index >= self.written.len() {
            self.written.resize(index + 1, false);
        }
        self.written[index] = true;
        self.volume.get_or_insert_with(|| {
            let layer = |y: i32| (y - self.origin.y).clamp(0, CHUNK_HEIGHT);
            let layers = layer(self.region.min.y)..layer(self.region.max.y + 1);
            Volume::new(self.origin, self.width, layers, AIR)
        })
    }
}

/// What is seen of a column from above, water aside.
#[derive(Clone, Copy)]
pub struct Top {
    pub height: f32,
    pub colour: Vec3,
    /// The share that is foliage.
    pub canopy: f32,
}

impl Top {
    /// The far view is held in half floats.
    pub const MAX_HEIGHT: f32 = 60_000.0;
}

/// A square of distant land as a height field, for a [`Source`] to fill.
pub struct FarTile {
    /// The X and Z of the lowest corner.
    pub(crate) corner: IVec2,
    pub(crate) spacing: i32,
    /// In samples.
    pub(crate) side: i32,
    /// In rows along X.
    pub(crate) tops: Vec<Top>,
}

impl FarTile {
    /// The blocks from one sample to the next. It grows with the distance from the eye.
    pub fn spacing(&self) -> i32 {
        self.spacing
    }

    /// `top` gets the X and Z of each sample's column. It gives the height of the top face there
    /// and its linear albedo; under water, those of the bed.
    pub fn fill(&mut self, mut top: impl FnMut(IVec2) -> (f32, Vec3)) {
        let samples = (0..self.side).flat_map(|z| (0..self.side).map(move |x| IVec2::new(x, z)));
        let columns = samples.map(|sample| self.corner + sample * self.spacing + self.spacing / 2);
        let tops = columns.map(&mut top);
        self.tops = tops.map(|(height, colour)| Top { height, colour, canopy: 0.0 }).collect();
    }
}
