//! Glowing quads, and the balanced tree that `lamps.glsl` walks to pick one.

use std::ops::Range;

use glam::{DVec3, IVec3, Vec2, Vec3};

use crate::gpu::{Bindings, Graph};
use crate::render::shaders::{Lamp, LampCluster, LampFork};
use crate::world::{Block, Quad, sort_spatially};

const LUMINANCE: Vec3 = Vec3::new(0.2126, 0.7152, 0.0722);

#[derive(Default)]
pub struct Lamps {
    /// Relative to `anchor`, in the order of the tree's leaves.
    lamps: Vec<Lamp>,
    forks: Vec<LampFork>,
    anchor: IVec3,
    /// The origin that the device's copy is relative to.
    uploaded: Option<IVec3>,
}

impl Lamps {
    pub fn rebuild(&mut self, emitters: impl Iterator<Item = (IVec3, Quad)>, blocks: &[Block]) {
        let mut emitters = emitters.peekable();
        let anchor = emitters.peek().map_or(IVec3::ZERO, |(corner, _)| *corner);
        let lamp = |(corner, quad): (IVec3, Quad)| Lamp {
            corner: (corner - anchor).as_vec3() + quad.bounds()[0],
            size: Vec2::from(quad.extent.map(f32::from)) + 1.0,
            face: quad.face.into(),
            radiance: blocks[usize::from(quad.block)].emission,
        };
        let mut lamps: Vec<_> = emitters.map(lamp).collect();
        sort_spatially(&mut lamps, |lamp| [lamp.corner, lamp.corner + diagonal(lamp)]);
        let mut forks = vec![LampFork::default(); lamps.len()];
        if !lamps.is_empty() {
            grow(&lamps, 0..lamps.len(), &mut forks);
        }
        *self = Self { lamps, forks, anchor, uploaded: None };
    }

    pub fn count(&self) -> usize {
        self.lamps.len()
    }

    /// About the irradiance that the lamps would give at `eye` if nothing were in the way.
    pub fn strength_at(&self, eye: DVec3) -> f32 {
        let eye = (eye - self.anchor.as_dvec3()).as_vec3();
        let strength =
            |lamp: &Lamp| 0.25 * power(lamp) / (lamp.corner.distance_squared(eye) + 16.0);
        self.lamps.iter().map(strength).sum()
    }

    pub fn bind(&mut self, graph: &mut Graph, origin: IVec3, shared: &mut Bindings) {
        let (mut lamps, mut forks) = (graph.buffer("lamps", 0), graph.buffer("lamp_forks", 0));
        if self.uploaded.replace(origin) != Some(origin) && !self.lamps.is_empty() {
            let shift = (self.anchor.as_i64vec3() - origin.as_i64vec3()).as_vec3();
            let lamp = |lamp: &Lamp| Lamp { corner: lamp.corner + shift, ..*lamp };
            let fork = |fork: &LampFork| LampFork {
                halves: fork.halves.map(|half| LampCluster { centre: half.centre + shift, ..half }),
            };
            lamps = graph.upload("setup", "lamps", &Vec::from_iter(self.lamps.iter().map(lamp)));
            forks =
                graph.upload("setup", "lamp_forks", &Vec::from_iter(self.forks.iter().map(fork)));
        }
        shared.add("lamps", lamps);
        shared.add("lamp_forks", forks);
    }
}

/// Fills in the forks below `range`, and returns its lowest corner, highest corner and power.
fn grow(lamps: &[Lamp], range: Range<usize>, forks: &mut [LampFork]) -> (Vec3, Vec3, f32) {
    if let [lamp] = &lamps[range.clone()] {
        return (lamp.corner, lamp.corner + diagonal(lamp), power(lamp));
    }
    let middle = (range.start + range.end).div_ceil(2);
    let halves = [range.start..middle, middle..range.end].map(|half| grow(lamps, half, forks));
    forks[middle].halves = halves.map(|(low, high, power)| LampCluster {
        centre: low.midpoint(high),
        radius_squared: 0.25 * low.distance_squared(high),
        power,
    });
    let [first, second] = halves;
    (first.0.min(second.0), first.1.max(second.1), first.2 + second.2)
}

fn axis(face: u32, turn: u32) -> Vec3 {
    Vec3::AXES[((face / 2 + turn) % 3) as usize]
}

fn diagonal(lamp: &Lamp) -> Vec3 {
    lamp.size.x * axis(lamp.face, 1) + lamp.size.y * axis(lamp.face, 2)
}

fn power(lamp: &Lamp) -> f32 {
    lamp.radiance.dot(LUMINANCE) * lamp.size.element_product()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default()
        })]

        /// The walk drops a cluster that lies wholly behind a surface, so one that left out a
        /// lamp would lose its light.
        #[test]
        fn every_cluster_on_the_way_to_a_lamp_encloses_it(
            quads in prop::collection::vec((any::<[u8; 3]>(), 0u8..6, [0u8..4, 0u8..4]), 1..40),
        ) {
            let mut block = Block::matte(Vec3::ONE);
            block.emission = Vec3::ONE;
            let mut tree = Lamps::default();
            let emitters = quads.iter().map(|&(cell, face, extent)| Quad { cell, face, extent, block: 0 });
            tree.rebuild(emitters.map(|quad| (IVec3::ZERO, quad)), &[block]);
            for (index, lamp) in tree.lamps.iter().enumerate() {
                let mut range = 0..tree.count();
                while range.len() > 1 {
                    let middle = (range.start + range.end).div_ceil(2);
                    let cluster = tree.forks[middle].halves[usize::from(index >= middle)];
                    range = if index < middle { range.start..middle } else { middle..range.end };
                    for corner in [lamp.corner, lamp.corner + diagonal(lamp)] {
                        prop_assert!(corner.distance_squared(cluster.centre) <= cluster.radius_squared + 1e-2);
                    }
                    let total: f32 = tree.lamps[range.clone()].iter().map(power).sum();
                    prop_assert!((cluster.power - total).abs() < 1e-3);
                }
            }
        }
    }
}
