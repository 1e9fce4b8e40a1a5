//! From voxels to the quads that rays hit.

mod faces;
mod facets;
mod order;
mod quad;
#[cfg(test)]
mod tests;
mod water;

use std::sync::Arc;

use glam::{IVec3, Vec3};

pub use self::faces::Opacity;
#[cfg(feature = "bench")]
pub use self::faces::Row;
pub use self::order::order_points;
pub use self::quad::{Quad, Triangle};
pub use self::water::Pools;
use crate::cells::{Block, BlockId, Volume};

/// The visible faces of up to 256 voxels along each axis.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub opaque: Vec<Triangle>,
    /// Of leaves and glass.
    pub see_through: Vec<Triangle>,
    pub has_glass: bool,
    /// Facets with holes, which stay open at any distance, or with only one side.
    pub cutouts: Vec<Triangle>,
    pub water: Vec<Triangle>,
    pub pools: Pools,
    /// The quads of glowing blocks, again.
    pub emitters: Vec<Quad>,
}

impl Mesh {
    /// Water aside.
    pub fn triangles(&self) -> impl Iterator<Item = &Triangle> {
        self.opaque.iter().chain(&self.see_through).chain(&self.cutouts)
    }

    /// Drops the boundary of the water in all layers below `layer`, for a sea that floods them.
    pub fn submerge(&mut self, layer: i64) {
        self.water.retain(|triangle| i64::from(triangle.quad().cell[1]) >= layer);
    }

    /// Gives each quad the block that `number` makes of its own.
    pub fn renumber(&mut self, mut number: impl FnMut(BlockId) -> BlockId) {
        let mut renumbered = |quad: Quad| Quad { block: number(quad.block), ..quad };
        for triangle in self.opaque.iter_mut().chain(&mut self.see_through).chain(&mut self.cutouts)
        {
            *triangle = triangle.with(renumbered(triangle.quad()));
        }
        self.emitters.iter_mut().for_each(|quad| *quad = renumbered(*quad));
    }

    /// The quads of which both halves are there.
    #[cfg(test)]
    pub fn quads(&self) -> Vec<Quad> {
        let present: std::collections::HashSet<_> =
            self.triangles().map(bytemuck::bytes_of).collect();
        let whole = |it: &&Triangle| {
            let [first, second] = Triangle::halves(&it.quad());
            **it == first && present.contains(bytemuck::bytes_of(&second))
        };
        self.triangles().filter(whole).map(|triangle| triangle.quad()).collect()
    }
}

/// A mesh and its place in the world.
#[derive(Clone, Debug, PartialEq)]
pub struct ChunkMesh {
    pub origin: IVec3,
    pub mesh: Mesh,
}

/// How the triangles of a mesh follow each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TriangleOrder {
    /// As the faces are found. A GPU's driver sorts them itself.
    AsFound,
    /// By median cuts, for the software drivers that build a hierarchy by halving their input. It
    /// takes far longer than finding the faces.
    Spatial,
}

/// Meshes volumes that share a block table.
pub struct Mesher {
    blocks: Arc<[Block]>,
    opacities: Vec<Opacity>,
    merge: bool,
    order: TriangleOrder,
}

impl Mesher {
    /// Without `merge`, every face becomes a quad of its own.
    pub fn new(blocks: Arc<[Block]>, merge: bool) -> Self {
        Self { opacities: Opacity::table(&blocks), blocks, merge, order: TriangleOrder::Spatial }
    }

    pub fn in_order(self, order: TriangleOrder) -> Self {
        Self { order, ..self }
    }

    /// The visible faces of the cubes in `volume`, in no particular order.
    pub fn quads(&self, volume: &Volume) -> Vec<Quad> {
        faces::find(volume, &self.opacities, self.merge)
    }

    /// All that is visible of `volume`, ready for an acceleration structure.
    pub fn mesh(&self, volume: &Volume) -> Mesh {
        let mut mesh = Mesh::default();
        let (shaped, wet) = self.cells_of_note(volume);
        let [mut opaque, mut see_through, mut cutouts] = [const { Vec::new() }; 3];
        for quad in self.quads(volume).into_iter().chain(facets::find(
            volume,
            &shaped,
            &self.blocks,
            self.merge,
        )) {
            let opacity = self.opacities[usize::from(quad.block)];
            let facet = quad.facet_number().and_then(|_| quad.facet(&self.blocks));
            let is_glass = facet.map_or(opacity == Opacity::Glass, |facet| facet.is_glass());
            mesh.has_glass |= is_glass;
            mesh.emitters.extend((quad.radiance(&self.blocks) != Vec3::ZERO).then_some(quad));
            match facet {
                Some(facet) if facet.is_cutout() => cutouts.push(quad),
                _ if is_glass || opacity == Opacity::Cutout => see_through.push(quad),
                _ => opaque.push(quad),
            }
        }
        let (water, pools) = water::find(volume, &wet, &self.blocks, &self.opacities, self.merge);
        let [opaque, see_through, cutouts, water] =
            [opaque, see_through, cutouts, water].map(|quads| self.triangles(&quads));
        Mesh { opaque, see_through, cutouts, water, pools, ..mesh }
    }

    fn triangles(&self, quads: &[Quad]) -> Vec<Triangle> {
        let triangles: Vec<_> = quads.iter().flat_map(Triangle::halves).collect();
        if self.order == TriangleOrder::AsFound {
            return triangles;
        }
        let order = order::order_boxes(triangles.iter().map(|it| it.quad().bounds()));
        order.into_iter().map(|index| triangles[index as usize]).collect()
    }

    /// The cells inside the border that have facets of their own, and those that have water.
    fn cells_of_note(&self, volume: &Volume) -> (Vec<IVec3>, Vec<IVec3>) {
        let (mut shaped, mut wet, size) = (Vec::new(), Vec::new(), volume.size());
        let is_of_note: Vec<_> =
            self.blocks.iter().map(|it| !it.is_cube() || it.water > 0).collect();
        for (y, z) in (1..size.y - 1).flat_map(|y| (1..size.z - 1).map(move |z| (y, z))) {
            let row =
                &volume.cells()[((y * size.z + z) * size.x) as usize..][1..size.x as usize - 1];
            if faces::is_uniform(row) && !is_of_note[usize::from(row[0])] {
                continue;
            }
            for (x, &id) in (1..).zip(row).filter(|(_, id)| is_of_note[usize::from(**id)]) {
                let (block, cell) =
                    (&self.blocks[usize::from(id)], volume.corner() + IVec3::new(x, y, z));
                shaped.extend((!block.is_cube() && !block.is_water()).then_some(cell));
                wet.extend((block.water > 0).then_some(cell));
            }
        }
        (shaped, wet)
    }
}
