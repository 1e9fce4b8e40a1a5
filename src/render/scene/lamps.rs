//! Glowing quads and spheres on the device.

use glam::{DAffine3, DVec3, IVec3, Vec3};

use super::lamp_tree::{LampTree, power};
use super::poses::{Posed, Poses};
use super::shapes::{ResidentShape, Shapes};
use crate::cells::Block;
use crate::gpu::{Bindings, Graph};
use crate::mesh::Quad;
use crate::render::shaders::{FORM_PANEL, FORM_SPHERE, Lamp, bind};

/// Added to the denominator of a relative change, so that changes in the dark stay finite.
const DARK: f32 = 0.02;
/// About how far a lamp is from most of what it lights, in blocks.
const TYPICAL_DISTANCE: f32 = 8.0;

/// Chunks and instances have a tree each, so that a moving lamp rebuilds only the smaller one.
#[derive(Default)]
pub struct Lamps {
    of_chunks: Anchored,
    of_instances: Anchored,
    /// The origin that the device's copy is relative to, and its root.
    uploaded: Option<(IVec3, u32)>,
}

#[derive(Default)]
struct Anchored {
    /// Relative to `anchor`.
    tree: LampTree,
    anchor: IVec3,
}

impl Lamps {
    /// Replaces the lamps of chunks, and returns the relative change of their light at `eye`.
    pub fn rebuild(
        &mut self,
        emitters: impl Iterator<Item = (IVec3, Quad)>,
        blocks: &[Block],
        eye: DVec3,
    ) -> f32 {
        let mut emitters = emitters.peekable();
        let anchor = emitters.peek().map_or(IVec3::ZERO, |(corner, _)| *corner);
        let lamp = |(corner, quad): (IVec3, Quad)| {
            quad_lamps(
                quad,
                blocks,
                DAffine3::from_translation(corner.as_dvec3() - anchor.as_dvec3()),
            )
        };
        let before = self.of_chunks.strength_at(eye, |_| 1.0);
        self.of_chunks =
            Anchored { tree: LampTree::new(emitters.flat_map(lamp).collect()), anchor };
        self.uploaded = None;
        let after = self.of_chunks.strength_at(eye, |_| 1.0);
        (after - before).abs() / (after + DARK)
    }

    /// Replaces the lamps of instances. Returns the relative change of the light at `eye` from
    /// those that have come or gone.
    pub fn update(&mut self, poses: &Poses, shapes: &Shapes, eye: DVec3, daylight: f32) -> f32 {
        let anchor = eye.as_ivec3();
        let lamps: Vec<_> = poses
            .all()
            .iter()
            .flat_map(|posed| instance_lamps(posed, shapes.get(&posed.instance.shape), anchor))
            .collect();
        let count = self.of_instances.tree.lamps().len();
        if count == 0 && lamps.is_empty() {
            return 0.0;
        }
        let before = self.of_instances.strength_at(eye, |_| 1.0);
        let has_others = count != lamps.len();
        (self.of_instances, self.uploaded) =
            (Anchored { tree: LampTree::new(lamps), anchor }, None);
        let after = self.of_instances.strength_at(eye, |_| 1.0);
        let rest = self.of_chunks.strength_at(eye, |_| 1.0) + daylight + DARK;
        f32::from(has_others) * (after - before).abs() / (after + rest)
    }

    /// The share by which moving lamps change the light around `eye` in this frame.
    pub fn lamp_motion(&self, eye: DVec3, daylight: f32) -> f32 {
        let moved = self.of_instances.strength_at(eye, |lamp| lamp.speed / TYPICAL_DISTANCE);
        if moved == 0.0 {
            return 0.0;
        }
        moved
            / (self.of_instances.strength_at(eye, |_| 1.0)
                + self.of_chunks.strength_at(eye, |_| 1.0)
                + daylight)
    }

    pub fn count(&self) -> usize {
        self.of_chunks.tree.lamps().len() + self.of_instances.tree.lamps().len()
    }

    /// Returns the link that a walk down the tree starts from.
    pub fn bind(&mut self, graph: &mut Graph, origin: IVec3, shared: &mut Bindings) -> u32 {
        self.uploaded.take_if(|(uploaded, _)| *uploaded != origin);
        let (_, root) = *self.uploaded.get_or_insert_with(|| {
            let shifted = |Anchored { tree, anchor }: &Anchored| {
                tree.shifted((anchor.as_i64vec3() - origin.as_i64vec3()).as_vec3())
            };
            let tree = shifted(&self.of_chunks).joined(shifted(&self.of_instances));
            graph.upload("setup", bind::LAMPS.0, tree.lamps());
            graph.upload("setup", bind::LAMP_NODES.0, &tree.nodes());
            graph.upload("setup", bind::LAMP_REGIONS.0, &tree.regions());
            (origin, tree.root())
        });
        for name in [bind::LAMPS, bind::LAMP_NODES, bind::LAMP_REGIONS] {
            shared.add(name, graph.kept_buffer(name.0));
        }
        root
    }
}

impl Anchored {
    /// An estimate of the unshadowed irradiance of the lamps at `eye`, each scaled by its `weight`.
    fn strength_at(&self, eye: DVec3, weight: impl Fn(&Lamp) -> f32) -> f32 {
        let eye = (eye - self.anchor.as_dvec3()).as_vec3();
        let strength =
            |lamp: &Lamp| 0.25 * power(lamp) / (lamp.origin.distance_squared(eye) + 16.0);
        self.tree.lamps().iter().map(|lamp| weight(lamp) * strength(lamp)).sum()
    }
}

fn instance_lamps(posed: &Posed, shape: &ResidentShape, anchor: IVec3) -> Vec<Lamp> {
    let (to_world, speed) = (posed.to_world(shape, anchor), posed.speed);
    if shape.form == FORM_SPHERE {
        let axes = [0, 1, 2].map(|axis| to_world.matrix3.col(axis).as_vec3());
        let (origin, radiance) = (to_world.translation.as_vec3(), shape.blocks[0].emission);
        return Vec::from_iter((radiance != Vec3::ZERO).then_some(Lamp {
            origin,
            axes,
            radiance,
            is_sphere: 1,
            speed,
            ..Lamp::default()
        }));
    }
    let lamps = shape.emitters.iter().flat_map(|&(corner, quad)| {
        quad_lamps(quad, &shape.blocks, to_world * DAffine3::from_translation(corner.as_dvec3()))
    });
    let mut lamps: Vec<_> = lamps.map(|lamp| Lamp { speed, ..lamp }).collect();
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
    let is_sheet = quad.facet(blocks).is_some_and(|facet| facet.is_sheet);
    [lamp].into_iter().chain(is_sheet.then(|| reversed(lamp)))
}

/// The same quad, shining the other way.
fn reversed(lamp: Lamp) -> Lamp {
    Lamp { axes: [lamp.axes[1], lamp.axes[0], lamp.axes[2]], ..lamp }
}
