//! The TLAS, and the tables that tell shaders what each of its parts is.

use glam::{Affine3A, DAffine3, IVec3, UVec2, Vec3, Vec3Swizzles};

use super::chunks::{Chunks, distance_to_square};
use super::meshes::{Opacity, Part};
use super::poses::{Posed, Poses};
use super::sea::Sea;
use super::shapes::Shapes;
use crate::cells::Surface;
use crate::gpu::{Bindings, Graph, Placement, ResourceId};
use crate::mesh::{TriangleOrder, order_points};
use crate::render::request::Frame;
use crate::render::shaders::{
    self, FIRST_SCENE_BLOCK, FIRST_SPHERE_HIT_GROUP, FORM_CHUNK, FORM_SPHERE, MASK_CHUNKS,
    MASK_INSTANCES, MASK_LIGHT, MASK_WATER, bind,
};

/// The farthest that the eye gets from the origin, horizontally.
const EYE_SLACK: f64 = 12.0;

/// Ids 0 and 1 are a miss and the floor. All ids fit a float exactly.
const SEA_ID: u32 = 2;
const FIRST_CHUNK_ID: u32 = 3;

/// All that goes into the TLAS.
pub struct Sources<'a> {
    pub chunks: &'a Chunks,
    /// With its level.
    pub sea: Option<(&'a Sea, i32)>,
    pub poses: &'a Poses,
    pub shapes: &'a Shapes,
    pub first_shape_block: u32,
    pub origin: IVec3,
}

/// The entries of chunks come first and those of instances after them, so that a moving instance
/// leaves the former as they are, on the host and on the device.
pub struct Tlas {
    /// Whether the driver builds a good hierarchy only from instances that come sorted.
    needs_order: bool,
    of_chunks: Option<ChunkKey>,
    of_instances: Option<InstanceKey>,
    chunk_entries: usize,
    /// The points that entries are sorted by.
    places: Vec<Vec3>,
    placements: Vec<Placement>,
    parts: Vec<shaders::Part>,
}

/// All that the entries of chunks depend on. They are rebuilt when it changes.
#[derive(Clone, Copy, PartialEq)]
struct ChunkKey {
    version: u64,
    origin: IVec3,
    /// The distance up to which leaves have holes.
    cutout: f32,
    sea_level: Option<i32>,
}

/// The same for instances.
#[derive(Clone, Copy, PartialEq)]
struct InstanceKey {
    /// Of the poses and the shapes.
    versions: [u64; 2],
    first_shape_block: u32,
    origin: IVec3,
}

/// The point that a part is sorted by, its instance in the TLAS, and its record for shaders.
type Entry = (Vec3, Placement, shaders::Part);

impl Tlas {
    pub fn new(order: TriangleOrder) -> Self {
        Self {
            needs_order: order == TriangleOrder::Spatial,
            of_chunks: None,
            of_instances: None,
            chunk_entries: 0,
            places: Vec::new(),
            placements: Vec::new(),
            parts: Vec::new(),
        }
    }

    pub fn bind(
        &mut self,
        graph: &mut Graph,
        frame: &Frame,
        sources: &Sources,
        shared: &mut Bindings,
    ) {
        let Sources { chunks, sea, poses, shapes, first_shape_block, origin } = *sources;
        let leaves = &frame.settings.leaves;
        let cutout = if leaves.cutout { leaves.distance } else { f32::NEG_INFINITY };
        let sea_level = sea.map(|(_, level)| level);
        let of_chunks = ChunkKey { version: chunks.version(), origin, cutout, sea_level };
        let versions = [poses.version(), shapes.version()];
        let of_instances = InstanceKey { versions, first_shape_block, origin };
        let built = graph.tlas();
        let keeps_chunks = self.of_chunks.replace(of_chunks) == Some(of_chunks) && built.is_some();
        let keeps_instances = self.of_instances.replace(of_instances) == Some(of_instances);

        let tlas = built.filter(|_| keeps_chunks && keeps_instances).unwrap_or_else(|| {
            if !keeps_chunks {
                let entries = chunk_entries(frame, sources, cutout);
                self.replace_from(0, entries.chain(sea_entries(sources)));
                self.chunk_entries = self.parts.len();
            }
            self.replace_from(self.chunk_entries, instance_entries(sources));
            upload_poses(graph, frame, sources);
            self.build(graph, if keeps_chunks { self.chunk_entries } else { 0 })
        });
        shared.add(bind::TLAS, tlas);
        shared.add(bind::PARTS, graph.kept_buffer("parts"));
        shared.add(bind::POSES, graph.kept_buffer("poses"));
    }

    fn replace_from(&mut self, first: usize, entries: impl Iterator<Item = Entry>) {
        self.places.truncate(first);
        self.placements.truncate(first);
        self.parts.truncate(first);
        for (place, placement, part) in entries {
            self.places.push(place);
            self.placements.push(placement.with_index(self.parts.len() as u32));
            self.parts.push(part);
        }
    }

    /// The first `kept` entries are on the device already.
    fn build(&self, graph: &mut Graph, kept: usize) -> ResourceId {
        if kept == 0 {
            graph.upload("tlas", "parts", &self.parts);
        } else {
            let parts = graph.scratch_buffer("parts", size_of_val(&self.parts[..]) as u64);
            graph.update("tlas", parts, &self.parts, kept);
        }
        if !self.needs_order {
            return graph.build_tlas("tlas", &self.placements, kept);
        }
        let order = order_points(self.places.iter().copied());
        let sorted: Vec<_> = order.into_iter().map(|index| self.placements[index]).collect();
        graph.build_tlas("tlas", &sorted, 0)
    }
}

fn upload_poses(
    graph: &mut Graph,
    frame: &Frame,
    &Sources { poses, shapes, origin, .. }: &Sources,
) {
    let record = |it: &Posed| it.record(shapes.get(&it.instance.shape), origin, frame.has_motion);
    graph.upload("tlas", "poses", &poses.all().iter().map(record).collect::<Vec<_>>());
}

fn chunk_entries(frame: &Frame, sources: &Sources, cutout: f32) -> impl Iterator<Item = Entry> {
    let (origin, width) = (sources.origin, frame.settings.world.chunk_width);
    let to_middle = Vec3::splat(0.5 * width as f32).with_y(0.0);
    sources.chunks.parts().map(move |(corner, part)| {
        let offset = (corner.as_i64vec3() - origin.as_i64vec3()).as_vec3();
        let distance = distance_to_square(origin.xz().as_dvec2(), corner.xz(), width);
        let solid = part.opacity == Opacity::Leaves && distance > f64::from(cutout) + EYE_SLACK;
        let placement = Placement::new(&part.blas, Affine3A::from_translation(offset), solid)
            .with_culling(part.opacity != Opacity::Opaque);
        let mask =
            if part.opacity == Opacity::Water { MASK_WATER } else { MASK_CHUNKS | MASK_LIGHT };
        (
            offset + to_middle,
            placement.with_mask(mask as u8),
            record(part, offset, chunk_id(corner)),
        )
    })
}

fn sea_entries(sources: &Sources) -> impl Iterator<Item = Entry> {
    let level = sources.sea.map_or(0, |(_, level)| level);
    let top_layer = f64::from(level) - 1.0 - f64::from(sources.origin.y);
    sources.sea.into_iter().flat_map(|(sea, _)| sea.rings()).map(move |(part, corner, stretch)| {
        let offset = corner.with_y(top_layer as f32);
        let transform = Affine3A::from_translation(offset)
            * Affine3A::from_scale(Vec3::new(stretch, 1.0, stretch));
        (
            Vec3::Y * offset.y,
            Placement::new(&part.blas, transform, false).with_mask(MASK_WATER as u8),
            shaders::Part { stretch, ..record(part, offset, SEA_ID) },
        )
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
            let placement = Placement::new(&part.blas, transform, part.opacity == Opacity::Opaque)
                .with_culling(part.opacity != Opacity::Opaque);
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

/// The record of a chunk's part, which the other kinds start from.
fn record(part: &Part, offset: Vec3, id: u32) -> shaders::Part {
    let address = part.triangles.address();
    shaders::Part {
        triangles: UVec2::new(address as u32, (address >> 32) as u32),
        see_through: u32::from(part.opacity != Opacity::Opaque),
        offset,
        id,
        form: FORM_CHUNK,
        first_block: FIRST_SCENE_BLOCK,
        stretch: 1.0,
        ..Default::default()
    }
}

/// Depends on the chunk's place alone, and repeats only after 16,384 blocks.
fn chunk_id(corner: IVec3) -> u32 {
    let cell = (corner >> IVec3::new(4, 8, 4)).as_uvec3();
    FIRST_CHUNK_ID + (cell.x & 1023 | (cell.z & 1023) << 10 | (cell.y & 7) << 20)
}
