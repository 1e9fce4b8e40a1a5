//! Glowing quads and spheres on the device.

use std::collections::{BTreeMap, BTreeSet};

use bytemuck::Pod;
use glam::{DAffine3, DVec3, IVec3, Vec3};

use super::chunks::Chunks;
use super::lamp_tree::{Cluster, LampTrees, name_of};
use super::poses::{Posed, Poses};
use super::shapes::{ResidentShape, Shapes};
use crate::cells::Block;
use crate::gpu::{BindingName, Bindings, Graph};
use crate::mesh::Quad;
use crate::random::Seed;
use crate::render::shaders::{FORM_PANEL, FORM_SPHERE, Lamp, NO_LAMPS, bind};

/// Lamps are stored relative to an anchor, which jumps to the eye when that is this far from it.
const ANCHOR_REACH: i64 = 2048;

/// A change costs only the trees of the chunks that it touches, and the small ones on top: a world
/// may have tens of thousands of lamps.
#[derive(Default)]
pub struct Lamps {
    /// First the trees of chunks, also of those that have gone. Then those on top.
    trees: LampTrees,
    end_of_chunks: [usize; 2],
    /// By the corner of each chunk that has lamps: its root, and their number.
    chunks: BTreeMap<[i32; 3], (Cluster, usize)>,
    of_instances: usize,
    root: Option<Cluster>,
    anchor: IVec3,
    /// How many of the lamps and of the nodes the device has.
    uploaded: [usize; 2],
    /// The origin that its regions were cut for.
    regions_around: Option<IVec3>,
}

/// What has happened to the lamps of instances.
#[derive(Clone, Copy, Default)]
pub struct LampChange {
    pub have_moved: bool,
    pub have_come_or_gone: bool,
}

impl Lamps {
    /// Builds the trees of the `relit` chunks anew. Returns whether anything was, and then
    /// [`Self::join`] must follow.
    pub fn replace(
        &mut self,
        mut relit: BTreeSet<[i32; 3]>,
        chunks: &Chunks,
        blocks: &[Block],
        eye: DVec3,
    ) -> bool {
        let is_far =
            (eye.as_i64vec3() - self.anchor.as_i64vec3()).abs().max_element() > ANCHOR_REACH;
        let is_mostly_unused = self.end_of_chunks[0] > 2 * self.count() + 1024;
        if is_far || is_mostly_unused {
            relit.extend(self.chunks.keys());
            *self =
                Self { anchor: eye.as_ivec3(), of_instances: self.of_instances, ..Self::default() };
        } else if relit.is_empty() {
            return false;
        }
        self.drop_top();
        for corner in relit.into_iter().map(IVec3::from) {
            let place = DAffine3::from_translation(corner.as_dvec3() - self.anchor.as_dvec3());
            let lamps =
                chunks.emitters(corner).iter().flat_map(|&quad| quad_lamps(quad, blocks, place));
            let first = self.trees.lamps.len();
            match self.trees.add(lamps, name_of(corner)) {
                Some(root) => {
                    self.chunks.insert(corner.into(), (root, self.trees.lamps.len() - first))
                }
                None => self.chunks.remove(&corner.to_array()),
            };
        }
        self.end_of_chunks = self.trees.end();
        true
    }

    /// Puts the chunks' lamps and those of the instances under one root, unless neither
    /// `chunks_differ` nor any instance has lamps.
    pub fn join(&mut self, poses: &Poses, shapes: &Shapes, chunks_differ: bool) -> LampChange {
        let (mut lamps, mut have_moved) = (Vec::new(), false);
        for posed in poses.all() {
            let first = lamps.len();
            lamps.extend(instance_lamps(posed, shapes.get(&posed.instance.shape), self.anchor));
            have_moved |= posed.is_changed() && lamps.len() > first;
        }
        let before = std::mem::replace(&mut self.of_instances, lamps.len());
        let change = LampChange { have_moved, have_come_or_gone: before != lamps.len() };
        if chunks_differ || before + lamps.len() > 0 {
            self.drop_top();
            let roots = self.chunks.iter().map(|(&corner, &(root, _))| (corner.into(), root));
            let of_chunks = self.trees.join_on_grid(&mut Vec::from_iter(roots));
            let name = Seed::new(0).named("instances");
            let roots = of_chunks.into_iter().chain(self.trees.add(lamps.into_iter(), name));
            self.root = roots.reduce(|one, other| self.trees.join([one, other], name.nth(2)));
        }
        change
    }

    pub fn count(&self) -> usize {
        self.chunks.values().map(|(_, count)| count).sum::<usize>() + self.of_instances
    }

    /// Returns the link that a walk down the tree starts from, and the anchor as seen from `origin`.
    pub fn bind(&mut self, graph: &mut Graph, origin: IVec3, shared: &mut Bindings) -> (u32, Vec3) {
        let anchor = (self.anchor.as_i64vec3() - origin.as_i64vec3()).as_vec3();
        let [lamps, nodes] = std::mem::replace(&mut self.uploaded, self.trees.end());
        upload_from(graph, bind::LAMPS, &self.trees.lamps, lamps);
        upload_from(graph, bind::LAMP_NODES, &self.trees.nodes, nodes);
        if self.regions_around.replace(origin) != Some(origin) {
            graph.upload("setup", bind::LAMP_REGIONS.0, &self.trees.regions(self.root, -anchor));
        }
        for name in [bind::LAMPS, bind::LAMP_NODES, bind::LAMP_REGIONS] {
            shared.add(name, graph.kept_buffer(name.0));
        }
        (self.root.map_or(NO_LAMPS, |root| root.link), anchor)
    }

    fn drop_top(&mut self) {
        self.trees.truncate(self.end_of_chunks);
        self.uploaded = [0, 1].map(|kind| self.uploaded[kind].min(self.end_of_chunks[kind]));
        (self.root, self.regions_around) = (None, None);
    }
}

/// Brings a buffer up to date that has the `items` before `first` already.
fn upload_from<T: Pod>(graph: &mut Graph, name: BindingName, items: &[T], mut first: usize) {
    // Memory is given back once the eye has left the lamps behind.
    if let Some(oversized) = graph.find_buffer(name.0, 2 * size_of_val(items) as u64 + (1 << 16)) {
        graph.discard(oversized);
        first = 0;
    }
    if first < items.len() {
        let buffer = graph.scratch_buffer(name.0, size_of_val(items) as u64);
        graph.update("setup", buffer, items, first);
    }
}

fn instance_lamps(posed: &Posed, shape: &ResidentShape, anchor: IVec3) -> Vec<Lamp> {
    let to_world = posed.to_world(shape, anchor);
    if shape.form == FORM_SPHERE {
        let axes = [0, 1, 2].map(|axis| to_world.matrix3.col(axis).as_vec3());
        let (origin, radiance) = (to_world.translation.as_vec3(), shape.blocks[0].emission);
        return Vec::from_iter((radiance != Vec3::ZERO).then_some(Lamp {
            origin,
            axes,
            radiance,
            is_sphere: 1,
        }));
    }
    let lamps = shape.emitters.iter().flat_map(|&(corner, quad)| {
        quad_lamps(quad, &shape.blocks, to_world * DAffine3::from_translation(corner.as_dvec3()))
    });
    let mut lamps: Vec<_> = lamps.collect();
    if shape.form == FORM_PANEL {
        lamps.extend(lamps.first().copied().map(reversed));
    }
    lamps
}

/// One lamp, or two for a facet that is seen from both sides.
fn quad_lamps(
    quad: Quad,
    blocks: &[Block],
    transform: DAffine3,
) -> impl Iterator<Item = Lamp> + use<> {
    let [corner, u, v] = quad.outline(blocks).map(|it| it.as_dvec3());
    let lamp = Lamp {
        origin: transform.transform_point3(corner).as_vec3(),
        axes: [u, v, DVec3::ZERO].map(|edge| (transform.matrix3 * edge).as_vec3()),
        radiance: quad.radiance(blocks),
        ..Lamp::default()
    };
    // A mirroring transform reverses the winding.
    let lamp = if transform.matrix3.determinant() > 0.0 { lamp } else { reversed(lamp) };
    let has_back = quad.facet(blocks).is_some_and(|facet| facet.has_back());
    [lamp].into_iter().chain(has_back.then(|| reversed(lamp)))
}

/// The same quad, shining the other way.
fn reversed(lamp: Lamp) -> Lamp {
    Lamp { axes: [lamp.axes[1], lamp.axes[0], lamp.axes[2]], ..lamp }
}
