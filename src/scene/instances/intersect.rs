//! Where a ray meets an instance.
//!
//! The ray is taken into the shape's space without normalising it, so distances stay the world's.

use glam::{DVec3, IVec3, Vec3Swizzles};

use super::{Geometry, Instance};
use crate::cells::{Block, CHUNK_HEIGHT, Region};
use crate::mesh::ChunkMesh;

/// The distance along a ray, and a normal of any length on either side.
type Crossing = (f64, DVec3);

impl Instance {
    /// The distance to the first surface along the unit vector `direction`, and the unit normal
    /// there that faces the ray.
    pub fn intersect(&self, origin: DVec3, direction: DVec3) -> Option<(f64, DVec3)> {
        let inverse = self.transform.matrix3.inverse();
        let (from, along) = (inverse * (origin - self.transform.translation), inverse * direction);
        let (distance, normal) = match self.shape.geometry() {
            Geometry::Sphere { radius } => sphere(from, along, *radius),
            Geometry::Panel { size } => {
                let corner = (0.5 * *size).extend(0.0).xzy();
                rectangle(from, along, [-corner, corner], 1)
            }
            Geometry::Voxels { chunks, middle } => nearest(
                chunks
                    .iter()
                    .filter_map(|it| chunk(from + *middle, along, it, self.shape.blocks())),
            ),
        }?;
        let normal = (inverse.transpose() * normal).normalize();
        Some((distance, if normal.dot(direction) > 0.0 { -normal } else { normal }))
    }
}

/// Works from the ray's closest approach, which stays precise for a small sphere far away.
fn sphere(from: DVec3, along: DVec3, radius: f64) -> Option<Crossing> {
    let closest = -from.dot(along) / along.length_squared();
    let room = radius * radius - (from + along * closest).length_squared();
    let half_chord = (room >= 0.0).then(|| (room / along.length_squared()).sqrt())?;
    let distance =
        [closest - half_chord, closest + half_chord].into_iter().find(|&at| at >= 0.0)?;
    Some((distance, from + along * distance))
}

/// A rectangle from `low` to `high`, which lies across `axis`.
fn rectangle(from: DVec3, along: DVec3, [low, high]: [DVec3; 2], axis: usize) -> Option<Crossing> {
    let distance = (low[axis] - from[axis]) / along[axis];
    let mut point = from + along * distance;
    point[axis] = low[axis];
    let is_inside = point.cmpge(low).all() && point.cmple(high).all();
    (distance >= 0.0 && is_inside).then_some((distance, DVec3::AXES[axis]))
}

fn chunk(from: DVec3, along: DVec3, chunk: &ChunkMesh, blocks: &[Block]) -> Option<Crossing> {
    /// No chunk of a shape is wider.
    const WIDTH: f64 = 32.0;
    let from = from - chunk.origin.as_dvec3();
    // The slab test, on a box with some room to spare.
    let [low, high] = [DVec3::NEG_ONE, DVec3::new(WIDTH, CHUNK_HEIGHT.into(), WIDTH) + 1.0];
    let [first, second] = [low, high].map(|corner| (corner - from) / along);
    if first.min(second).max_element().max(0.0) > first.max(second).min_element() {
        return None;
    }
    nearest(chunk.mesh.triangles().filter_map(|triangle| {
        let quad = triangle.quad();
        if let Some(facet) = quad.facet_number().and_then(|_| quad.facet(blocks)) {
            let local = (from - quad.bounds()[0].as_dvec3()).as_vec3();
            let cells = Region::between(IVec3::ZERO, quad.run().as_ivec3()).cells();
            let in_cell = |cell: IVec3| facet.intersect(local - cell.as_vec3(), along.as_vec3());
            let distance = cells.filter_map(in_cell).reduce(f32::min)?;
            return Some((distance.into(), facet.normal().as_dvec3()));
        }
        rectangle(from, along, quad.bounds().map(|it| it.as_dvec3()), usize::from(quad.face / 2))
    }))
}

fn nearest(crossings: impl Iterator<Item = Crossing>) -> Option<Crossing> {
    crossings.min_by(|a, b| a.0.total_cmp(&b.0))
}
