//! The light tree that `light/lamps.glsl` walks to pick a lamp.
//!
//! Nodes are split at the spatial middle and not at the median, so lamps that stand far apart never
//! share a small cluster, whose centre would be far from both.
//!
//! Each chunk's lamps are a tree of their own, which is built once. A small tree on top joins those,
//! along the planes of a fixed grid, so that its nodes keep their ids while chunks come and go.

use std::f32::consts::PI;

use glam::{IVec3, Vec3};

use crate::random::Seed;
use crate::render::shaders::{
    LAMP_LEAF, LAMP_REGIONS, LUMINANCE, Lamp, LampCluster, LampNode, LampRegion,
};

/// A node or a lamp, as its parent sees it.
#[derive(Clone, Copy, Debug)]
pub struct Cluster {
    low: Vec3,
    high: Vec3,
    power: f32,
    /// The power that shines along each axis, and against it.
    directional_power: [Vec3; 2],
    /// The index of its node, or that of its only lamp plus `LAMP_LEAF`.
    pub link: u32,
}

/// The lamps and the nodes of any number of trees. It only grows at its end, and so does its copy
/// on the device.
#[derive(Debug, Default)]
pub struct LampTrees {
    pub lamps: Vec<Lamp>,
    pub nodes: Vec<LampNode>,
    /// The same nodes, with what only the host needs.
    children: Vec<[Cluster; 2]>,
}

impl LampTrees {
    /// Adds a tree, and gives its root. The ids of its nodes follow from `name`.
    pub fn add(&mut self, lamps: impl Iterator<Item = Lamp>, name: Seed) -> Option<Cluster> {
        let first = self.lamps.len();
        self.lamps.extend(lamps);
        let leaf = |index: usize| {
            let lamp = &self.lamps[index];
            let ([low, high], directional_power) = (bounds(lamp), directional_power(lamp));
            Cluster {
                low,
                high,
                power: power(lamp),
                directional_power,
                link: LAMP_LEAF + index as u32,
            }
        };
        let mut leaves: Vec<_> = (first..self.lamps.len()).map(leaf).collect();
        (!leaves.is_empty()).then(|| self.split_in_the_middle(&mut leaves, name))
    }

    /// Joins the roots of chunks, each given with its corner.
    pub fn join_on_grid(&mut self, roots: &mut [(IVec3, Cluster)]) -> Option<Cluster> {
        let (&(corner, first), others) = roots.split_first()?;
        // The highest bit in which two corners differ marks the coarsest plane between them.
        let differing =
            others.iter().fold(IVec3::ZERO, |bits, (other, _)| bits | (*other ^ corner));
        let lengths = differing.as_uvec3().map(|bits| u32::BITS - bits.leading_zeros());
        let axis = lengths.max_position();
        let Some(bit) = lengths[axis].checked_sub(1) else { return Some(first) };
        let (low, high) = partition(roots, |(corner, _)| corner[axis] >> bit & 1 == 0);
        let halves = [self.join_on_grid(low)?, self.join_on_grid(high)?];
        let cell = corner >> bit >> 1_u32;
        Some(self.join(halves, name_of(cell).nth(u64::from(3 * bit) + axis as u64)))
    }

    pub fn join(&mut self, [first, second]: [Cluster; 2], name: Seed) -> Cluster {
        let record = |Cluster { low, high, directional_power: [along, against], link, .. }| {
            let (centre, half_size) = (low.midpoint(high), 0.5 * (high - low));
            LampCluster { centre, half_size, along, against, link }
        };
        let (children, id) =
            ([first, second].map(record), name.dice().whole(0, (1 << 24) - 1) as u32);
        self.nodes.push(LampNode { children, id, ..Default::default() });
        self.children.push([first, second]);
        Cluster {
            low: first.low.min(second.low),
            high: first.high.max(second.high),
            power: first.power + second.power,
            directional_power: [0, 1]
                .map(|side| first.directional_power[side] + second.directional_power[side]),
            link: self.nodes.len() as u32 - 1,
        }
    }

    /// How many lamps and nodes there are.
    pub fn end(&self) -> [usize; 2] {
        [self.lamps.len(), self.nodes.len()]
    }

    /// Drops all that was added since [`Self::end`] gave this.
    pub fn truncate(&mut self, [lamps, nodes]: [usize; 2]) {
        self.lamps.truncate(lamps);
        self.nodes.truncate(nodes);
        self.children.truncate(nodes);
    }

    /// A cut through the tree of `root`: a few boxes that hold every lamp once, and are tightest
    /// near `eye`.
    pub fn regions(&self, root: Option<Cluster>, eye: Vec3) -> [LampRegion; LAMP_REGIONS as usize] {
        let apparent_size = |cluster: &Cluster| {
            let nearest = eye.clamp(cluster.low, cluster.high);
            cluster.low.distance(cluster.high) / (nearest.distance(eye) + 16.0)
        };
        let mut cut = Vec::from_iter(root);
        while cut.len() < LAMP_REGIONS as usize {
            let inner = (0..cut.len()).filter(|&index| cut[index].link < LAMP_LEAF);
            let sizes = inner.map(|index| (apparent_size(&cut[index]), index));
            let Some((_, widest)) = sizes.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            let link = cut.swap_remove(widest).link;
            cut.extend(self.children[link as usize]);
        }
        let region = |&Cluster { low, high, power, .. }| LampRegion { low, high, power };
        std::array::from_fn(|index| cut.get(index).map(region).unwrap_or_default())
    }

    fn split_in_the_middle(&mut self, leaves: &mut [Cluster], name: Seed) -> Cluster {
        if let [leaf] = leaves {
            return *leaf;
        }
        let centre = |leaf: &Cluster| leaf.low.midpoint(leaf.high);
        let enclose = |(low, high): (Vec3, Vec3), point| (low.min(point), high.max(point));
        let (low, high) = leaves.iter().map(centre).fold((Vec3::MAX, Vec3::MIN), enclose);
        let axis = (high - low).max_position();
        let below =
            partition(leaves, |it| centre(it)[axis] < low[axis].midpoint(high[axis])).0.len();
        // Far from the origin, centres can round to one point. Then any split will do.
        let (first, second) =
            leaves.split_at_mut(if below == 0 { leaves.len() / 2 } else { below });
        let halves = [(first, 0), (second, 1)]
            .map(|(half, side)| self.split_in_the_middle(half, name.nth(side)));
        self.join(halves, name)
    }
}

/// Of the tree of the chunk at this corner.
pub fn name_of(corner: IVec3) -> Seed {
    Seed::new(corner.y as u64).at([corner.x, corner.z].into())
}

/// Those that are first, and the others.
fn partition<T>(items: &mut [T], is_first: impl Fn(&T) -> bool) -> (&mut [T], &mut [T]) {
    let mut count = 0;
    for index in 0..items.len() {
        if is_first(&items[index]) {
            items.swap(count, index);
            count += 1;
        }
    }
    items.split_at_mut(count)
}

/// The lowest and the highest corner of a box around the lamp.
fn bounds(lamp: &Lamp) -> [Vec3; 2] {
    let [u, v, w] = lamp.axes;
    if lamp.is_sphere != 0 {
        let reach = (u * u + v * v + w * w).powf(0.5);
        return [lamp.origin - reach, lamp.origin + reach];
    }
    [Vec3::min, Vec3::max].map(|end| lamp.origin + end(u, Vec3::ZERO) + end(v, Vec3::ZERO))
}

/// The power along each positive and each negative axis. A sphere counts as a cube.
fn directional_power(lamp: &Lamp) -> [Vec3; 2] {
    if lamp.is_sphere != 0 {
        return [Vec3::splat(power(lamp) / 6.0); 2];
    }
    let flux = lamp.radiance.dot(LUMINANCE) * lamp.axes[0].cross(lamp.axes[1]);
    [flux, -flux].map(|it| it.max(Vec3::ZERO))
}

/// Luminance times area. That of an ellipsoid is near enough for choosing a lamp.
fn power(lamp: &Lamp) -> f32 {
    let [u, v, w] = lamp.axes;
    let area = match lamp.is_sphere {
        0 => u.cross(v).length(),
        _ => 4.0 / 3.0 * PI * (u.cross(v).length() + v.cross(w).length() + w.cross(u).length()),
    };
    lamp.radiance.dot(LUMINANCE) * area
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// Lamps in up to four chunks, under one root.
    fn trees() -> impl Strategy<Value = (LampTrees, Cluster)> {
        let axis = || [-4f32..4.0, -4f32..4.0, -4f32..4.0].prop_map(Vec3::from);
        let lamp = (any::<[u8; 3]>(), [axis(), axis(), axis()], 0..2_u32).prop_map(
            |(cell, axes, is_sphere)| Lamp {
                // Some land on one spot.
                origin: Vec3::from(cell.map(|side| f32::from(side / 64 * 50))),
                axes,
                radiance: Vec3::ONE,
                is_sphere,
            },
        );
        let chunks = prop::collection::btree_map(
            [-3..3, -1..1, -3..3],
            prop::collection::vec(lamp, 1..12),
            1..5,
        );
        chunks.prop_map(|chunks| {
            let mut trees = LampTrees::default();
            let mut roots = Vec::from_iter(chunks.into_iter().map(|(place, lamps)| {
                let corner = 32 * IVec3::from(place);
                (corner, trees.add(lamps.into_iter(), name_of(corner)).unwrap())
            }));
            let root = trees.join_on_grid(&mut roots).unwrap();
            (trees, root)
        })
    }

    #[test]
    fn a_chunk_that_comes_leaves_the_other_nodes_their_ids() {
        let ids = |corners: &[[i32; 3]]| {
            let mut trees = LampTrees::default();
            let mut roots = Vec::from_iter(corners.iter().map(|&corner| {
                let lamp = |x: f32| Lamp { origin: Vec3::X * x, ..Default::default() };
                let lamps = [0.0, 1.0, 5.0].map(lamp).into_iter();
                (corner.into(), trees.add(lamps, name_of(corner.into())).unwrap())
            }));
            trees.join_on_grid(&mut roots);
            std::collections::BTreeSet::from_iter(trees.nodes.iter().map(|node| node.id))
        };
        let corners = [[0, 0, 0], [32, 0, 0], [-64, 0, 96], [32, 256, 32], [320, 0, -32]];
        let (before, after) = (ids(&corners[..4]), ids(&corners));
        assert!(before.is_subset(&after) && [before.len(), after.len()] == [11, 14]);
    }

    /// The lamps below `link`, once every cluster on the way is known to enclose its own.
    fn reached(link: u32, nodes: &[LampNode], lamps: &[Lamp]) -> Vec<usize> {
        if link >= LAMP_LEAF {
            return vec![(link - LAMP_LEAF) as usize];
        }
        let below = |cluster: LampCluster| {
            let indices = reached(cluster.link, nodes, lamps);
            let own = || indices.iter().map(|&index| &lamps[index]);
            let is_inside =
                |point: Vec3| (point - cluster.centre).abs().cmple(cluster.half_size + 1e-3).all();
            assert!(own().flat_map(bounds).all(is_inside));
            // No quad's light is understated, towards any corner of a cube.
            for signs in (0..8).map(|bits| {
                Vec3::from([1, 2, 4].map(|bit| if bits & bit > 0 { 1.0 } else { -1.0 }))
            }) {
                let shone = |lamp: &Lamp| lamp.axes[0].cross(lamp.axes[1]).dot(signs).max(0.0);
                let light: f32 = own().filter(|lamp| lamp.is_sphere == 0).map(shone).sum();
                let stated = Vec3::select(signs.cmpgt(Vec3::ZERO), cluster.along, cluster.against);
                assert!(light <= 1.001 * stated.element_sum() + 1e-3);
            }
            indices
        };
        nodes[link as usize].children.map(below).concat()
    }

    proptest! {
        #![proptest_config(seeded(256))]

        /// The walk drops a cluster that lies wholly behind a surface or faces away, so one that
        /// left out a lamp would lose its light.
        #[test]
        fn one_way_leads_to_each_lamp_through_clusters_that_enclose_it((tree, root) in trees()) {
            let count = tree.lamps.len();
            let mut indices = reached(root.link, &tree.nodes, &tree.lamps);
            indices.sort_unstable();
            prop_assert!(indices.into_iter().eq(0..count));
        }

        #[test]
        fn the_regions_never_understate_the_light_at_a_point(
            (tree, root) in trees(),
            eye in [-200f32..200.0, -200f32..200.0, -200f32..200.0],
            point in [-200f32..200.0, -200f32..200.0, -200f32..200.0],
        ) {
            let (eye, point) = (Vec3::from(eye), Vec3::from(point));
            let from = |power: f32, place: Vec3| power / point.distance_squared(place).max(1e-3);
            let ceiling = tree.regions(Some(root), eye).map(|it| from(it.power, point.clamp(it.low, it.high)));
            let light = tree.lamps.iter().map(|lamp| from(power(lamp), lamp.origin));
            prop_assert!(light.sum::<f32>() <= 1.001 * ceiling.iter().sum::<f32>());
        }
    }
}
