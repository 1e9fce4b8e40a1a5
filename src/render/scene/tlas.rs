//! The TLAS, and the tables that tell shaders what each of its parts is.

use glam::{Affine3A, DAffine3, IVec3, UVec2, Vec3, Vec3Swizzles};

use super::chunks::{Chunks, distance_to_square};
use super::meshes::{Opacity, Part};
use super::poses::Poses;
use super::shapes::Shapes;
use crate::gpu::{Bindings, Graph, Placement};
use crate::render::context::InstanceBoxes;
use crate::render::request::Frame;
use crate::render::shaders::{
    self, FIRST_SCENE_BLOCK, FIRST_SPHERE_HIT_GROUP, FORM_CHUNK, FORM_SPHERE, MASK_CHUNKS,
    MASK_INSTANCES, MASK_LIGHT, MASK_WATER, bind,
};
use crate::world::{Surface, order_points};

/// The farthest that the eye gets from the origin, on the map.
const EYE_SLACK: f64 = 12.0;

/// Ids below this are a miss and the two endless planes; all fit a float exactly.
const FIRST_CHUNK_ID: u32 = 3;

/// All that goes into the TLAS.
pub struct Sources<'a> {
    pub chunks: &'a Chunks,
    pub poses: &'a Poses,
    pub shapes: &'a Shapes,
    pub first_shape_block: u32,
    pub origin: IVec3,
}

#[derive(Default)]
pub struct Tlas {
    built: Option<Ingredients>,
}

/// The TLAS is built again whenever one of these differs.
#[derive(Clone, Copy, PartialEq)]
struct Ingredients {
    /// Of the chunks, the poses and the shapes.
    versions: [u64; 3],
    first_shape_block: u32,
    origin: IVec3,
    /// The distance up to which leaves have holes.
    cutout: f32,
}

/// The point that a part is sorted by, its instance in the TLAS, and what shaders know of it.
type Entry = (Vec3, Placement, shaders::Part);

impl Tlas {
    pub fn bind(
        &mut self,
        graph: &mut Graph,
        frame: &Frame,
        sources: &Sources,
        shared: &mut Bindings,
    ) -> InstanceBoxes {
        let Sources { chunks, poses, shapes, first_shape_block, origin } = *sources;
        let leaves = &frame.settings.leaves;
        let cutout = if leaves.cutout { leaves.distance } else { f32::NEG_INFINITY };
        let versions = [chunks.version(), poses.version(), shapes.version()];
        let wanted = Some(Ingredients { versions, first_shape_block, origin, cutout });
        let is_current = std::mem::replace(&mut self.built, wanted) == wanted;
        let tlas = graph.tlas().filter(|_| is_current).unwrap_or_else(|| {
            let all: Vec<_> =
                chunk_entries(frame, sources, cutout).chain(instance_entries(sources)).collect();
            let order = order_points(all.iter().map(|(place, ..)| *place));
            let (placements, parts): (Vec<_>, Vec<_>) =
                order.into_iter().map(|index| (all[index].1, all[index].2)).unzip();
            upload_poses(graph, frame, sources);
            graph.upload("tlas", "parts", &parts);
            graph.build_tlas("tlas", &placements)
        });
        shared.add(bind::TLAS, tlas);
        shared.add(bind::PARTS, graph.kept_buffer("parts"));
        shared.add(bind::POSES, graph.kept_buffer("poses"));
        let changed = poses.all().iter().filter(|posed| posed.is_changed()).count() as u32;
        InstanceBoxes { buffer: graph.kept_buffer("boxes"), changed, all: poses.all().len() as u32 }
    }
}

fn upload_poses(
    graph: &mut Graph,
    frame: &Frame,
    &Sources { poses, shapes, origin, .. }: &Sources,
) {
    let all = || poses.all().iter().map(|posed| (posed, shapes.get(&posed.instance.shape)));
    let records: Vec<_> =
        all().map(|(posed, shape)| posed.record(shape, origin, frame.has_motion)).collect();
    let (changed, still): (Vec<_>, Vec<_>) = all().partition(|(posed, _)| posed.is_changed());
    let boxes =
        changed.into_iter().chain(still).map(|(posed, shape)| posed.bounding_box(shape, origin));
    graph.upload("tlas", "poses", &records);
    graph.upload("tlas", "boxes", &boxes.collect::<Vec<_>>());
}

fn chunk_entries(frame: &Frame, sources: &Sources, cutout: f32) -> impl Iterator<Item = Entry> {
    let (origin, width) = (sources.origin, frame.settings.world.chunk_width);
    sources.chunks.parts().map(move |(corner, part)| {
        let offset = (corner.as_i64vec3() - origin.as_i64vec3()).as_vec3();
        let distance = distance_to_square(origin.xz().as_dvec2(), corner.xz(), width);
        let solid = part.opacity == Opacity::Leaves && distance > f64::from(cutout) + EYE_SLACK;
        let placement = Placement::new(&part.blas, Affine3A::from_translation(offset), solid);
        let mask =
            if part.opacity == Opacity::Water { MASK_WATER } else { MASK_CHUNKS | MASK_LIGHT };
        (offset, placement.with_mask(mask as u8), record(part, offset, chunk_id(corner)))
    })
}

fn instance_entries(sources: &Sources) -> impl Iterator<Item = Entry> {
    (0..).zip(sources.poses.all()).flat_map(move |(pose, posed)| {
        let shape = sources.shapes.get(&posed.instance.shape);
        let to_world = posed.to_world(shape, sources.origin);
        let is_bubble = shape.blocks.iter().all(|block| block.surface == Surface::Bubble);
        let mask = MASK_INSTANCES | if is_bubble { 0 } else { MASK_LIGHT };
        let group = if shape.form == FORM_SPHERE { FIRST_SPHERE_HIT_GROUP } else { 0 };
        let parts = shape
            .meshes
            .iter()
            .flat_map(|(corner, mesh)| mesh.parts.iter().map(|part| (*corner, part)));
        parts.map(move |(corner, part)| {
            let transform =
                (to_world * DAffine3::from_translation(corner.as_dvec3())).as_affine3a();
            let placement = Placement::new(&part.blas, transform, part.opacity == Opacity::Opaque);
            let record = shaders::Part {
                form: shape.form,
                first_block: sources.first_shape_block + shape.first_block,
                pose,
                ..record(part, corner, posed.instance.id.number())
            };
            (
                transform.translation.into(),
                placement.with_mask(mask as u8).with_first_hit_group(group),
                record,
            )
        })
    })
}

/// As for a part of a chunk.
fn record(part: &Part, offset: Vec3, id: u32) -> shaders::Part {
    let address = part.triangles.address();
    shaders::Part {
        triangles: UVec2::new(address as u32, (address >> 32) as u32),
        see_through: u32::from(part.opacity != Opacity::Opaque),
        offset,
        id,
        form: FORM_CHUNK,
        first_block: FIRST_SCENE_BLOCK,
        pose: 0,
    }
}

/// Depends on the chunk's place alone, and repeats only after 16,384 blocks.
fn chunk_id(corner: IVec3) -> u32 {
    let cell = (corner >> IVec3::new(4, 8, 4)).as_uvec3();
    FIRST_CHUNK_ID + (cell.x & 1023 | (cell.z & 1023) << 10 | (cell.y & 7) << 20)
}
