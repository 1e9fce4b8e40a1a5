//! Glowing quads on the device.

use glam::{DVec3, IVec3, Vec2};

use super::lamp_tree::{LampTree, power};
use crate::gpu::{Bindings, Graph};
use crate::render::shaders::Lamp;
use crate::world::{Block, Quad};

/// Light this faint counts as darkness when a change is weighed against it.
const DARK: f32 = 0.02;

#[derive(Default)]
pub struct Lamps {
    /// Relative to `anchor`.
    tree: LampTree,
    anchor: IVec3,
    /// The origin that the device's copy is relative to.
    uploaded: Option<IVec3>,
}

impl Lamps {
    /// Replaces all lamps, and returns the relative change of their light at `eye`.
    pub fn rebuild(
        &mut self,
        emitters: impl Iterator<Item = (IVec3, Quad)>,
        blocks: &[Block],
        eye: DVec3,
    ) -> f32 {
        let mut emitters = emitters.peekable();
        let anchor = emitters.peek().map_or(IVec3::ZERO, |(corner, _)| *corner);
        let lamp = |(corner, quad): (IVec3, Quad)| Lamp {
            corner: (corner - anchor).as_vec3() + quad.bounds()[0],
            size: Vec2::from(quad.extent.map(f32::from)) + 1.0,
            face: quad.face.into(),
            radiance: blocks[usize::from(quad.block)].emission,
        };
        let before = self.strength_at(eye);
        *self = Self { tree: LampTree::new(emitters.map(lamp).collect()), anchor, uploaded: None };
        let after = self.strength_at(eye);
        (after - before).abs() / (after + DARK)
    }

    pub fn count(&self) -> usize {
        self.tree.lamps().len()
    }

    pub fn root(&self) -> u32 {
        self.tree.root()
    }

    /// About the irradiance that the lamps would give at `eye` if nothing were in the way.
    fn strength_at(&self, eye: DVec3) -> f32 {
        let eye = (eye - self.anchor.as_dvec3()).as_vec3();
        let strength =
            |lamp: &Lamp| 0.25 * power(lamp) / (lamp.corner.distance_squared(eye) + 16.0);
        self.tree.lamps().iter().map(strength).sum()
    }

    pub fn bind(&mut self, graph: &mut Graph, origin: IVec3, shared: &mut Bindings) {
        if self.uploaded.replace(origin) != Some(origin) {
            let shift = (self.anchor.as_i64vec3() - origin.as_i64vec3()).as_vec3();
            let lamp = |lamp: &Lamp| Lamp { corner: lamp.corner + shift, ..*lamp };
            graph.upload("setup", "lamps", &Vec::from_iter(self.tree.lamps().iter().map(lamp)));
            graph.upload("setup", "lamp_forks", &self.tree.forks(shift));
            graph.upload("setup", "lamp_regions", &self.tree.regions(shift));
        }
        for name in ["lamps", "lamp_forks", "lamp_regions"] {
            shared.add(name, graph.kept_buffer(name));
        }
    }
}
