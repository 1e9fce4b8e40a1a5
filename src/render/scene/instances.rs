//! The TLAS, and the table that tells shaders what each of its instances is.

use glam::{Affine3A, IVec3, UVec2, Vec3, Vec3Swizzles};

use super::chunks::{Chunks, distance_to_square};
use super::meshes::{Opacity, Part};
use super::movers::PlacedMover;
use crate::gpu::{Bindings, Graph, Placement};
use crate::render::Frame;
use crate::render::shaders::{Instance, Mover, NOT_MOVING};
use crate::world::order_points;

/// The farthest that the eye gets from the origin, on the map.
const EYE_SLACK: f64 = 12.0;

/// Ids below this are a miss and the two endless planes; all fit a float exactly.
const FIRST_ID: u32 = 3;
const ID_RANGE: u32 = (1 << 24) - FIRST_ID;

/// What the TLAS was last built from.
#[derive(Default)]
pub struct Instances {
    built: Option<(u64, IVec3, f32)>,
}

impl Instances {
    pub fn bind(
        &mut self,
        graph: &mut Graph,
        frame: &Frame,
        chunks: &Chunks,
        movers: &[PlacedMover],
        origin: IVec3,
        shared: &mut Bindings,
    ) {
        let leaves = &frame.settings.leaves;
        let cutout = if leaves.cutout { leaves.distance } else { f32::NEG_INFINITY };
        let wanted = movers.is_empty().then_some((chunks.version(), origin, cutout));
        let unchanged = wanted.is_some() && wanted == self.built;
        self.built = wanted;
        if let Some(tlas) = graph.tlas().filter(|_| unchanged) {
            shared.add("tlas", tlas);
            shared.add("instances", graph.kept_buffer("instances"));
            shared.add("movers", graph.kept_buffer("movers"));
            return;
        }

        let width = frame.settings.world.chunk_width;
        let place_chunk = |(corner, part): (IVec3, &Part)| {
            let offset = (corner.as_i64vec3() - origin.as_i64vec3()).as_vec3();
            let distance = distance_to_square(origin.xz().as_dvec2(), corner.xz(), width);
            let solid = part.opacity == Opacity::Leaves && distance > f64::from(cutout) + EYE_SLACK;
            let placement = Placement::new(&part.blas, Affine3A::from_translation(offset), solid);
            (offset, placement, record(part, offset, chunk_id(corner), NOT_MOVING))
        };
        let mut all: Vec<(Vec3, _, _)> = chunks.parts().map(place_chunk).collect();
        for (index, mover) in (0..).zip(movers) {
            let (centre, id) = (mover.transform.translation.into(), FIRST_ID + mover.id % ID_RANGE);
            all.extend(mover.mesh.parts.iter().map(|part| {
                let placement = Placement::new(&part.blas, mover.transform, false);
                (centre, placement, record(part, Vec3::ZERO, id, index))
            }));
        }
        let order = order_points(all.iter().map(|(place, ..)| *place));

        let (placements, records): (Vec<_>, Vec<_>) =
            order.into_iter().map(|index| (all[index].1, all[index].2)).unzip();
        let motions: Vec<Mover> = movers.iter().map(PlacedMover::record).collect();
        shared.add("instances", graph.upload("tlas", "instances", &records));
        shared.add("movers", graph.upload("tlas", "movers", &motions));
        shared.add("tlas", graph.build_tlas("tlas", &placements));
    }
}

fn record(part: &Part, offset: Vec3, id: u32, mover: u32) -> Instance {
    let address = part.triangles.address();
    let triangles = UVec2::new(address as u32, (address >> 32) as u32);
    Instance {
        triangles,
        see_through: u32::from(part.opacity != Opacity::Opaque),
        offset,
        id,
        mover,
    }
}

/// Depends on the chunk's place alone, and repeats only after 16,384 blocks.
fn chunk_id(corner: IVec3) -> u32 {
    let cell = (corner >> IVec3::new(4, 8, 4)).as_uvec3();
    FIRST_ID + (cell.x & 1023 | (cell.z & 1023) << 10 | (cell.y & 7) << 20)
}
