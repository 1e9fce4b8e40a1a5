//! The shapes of instances on the device.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use glam::{DAffine3, DVec3, Vec3};

use super::meshes::{self, Opacity, ResidentMesh};
use crate::Result;
use crate::cells::{Block, Surface};
use crate::gpu::Graph;
use crate::mesh::{Mesh, Quad, Triangle};
use crate::render::shaders::{FORM_PANEL, FORM_SPHERE, FORM_VOXELS};
use crate::scene::instances::{Geometry, Instance, Shape, ShapeWatch};

/// A panel is meshed as this many cells a side, so that the overlap of quads is negligible.
const PANEL_CELLS: f64 = 256.0;
const PANEL: Quad = Quad { cell: [0; 3], face: 2, extent: [u8::MAX; 2], block: 0 };

pub struct ResidentShape {
    pub form: u32,
    /// With their corners in the space of the mesh.
    pub meshes: Vec<(Vec3, ResidentMesh)>,
    /// From the space of the mesh to that of the shape.
    pub to_shape: DAffine3,
    /// Of its box, in the space of the shape.
    pub half_size: DVec3,
    /// The size of its smallest detail, in that space.
    pub detail_size: f64,
    /// Blocks of a texture for each unit of the mesh.
    pub map_scale: Vec3,
    /// Its glowing quads, with the corners of their meshes.
    pub emitters: Vec<(Vec3, Quad)>,
    pub blocks: Vec<Block>,
    /// The index of its first block among those of all shapes.
    pub first_block: u32,
    watch: ShapeWatch,
}

/// A shape stays for as long as anyone could make an instance of it.
#[derive(Default)]
pub struct Shapes {
    all: BTreeMap<u64, ResidentShape>,
    version: u64,
}

impl Shapes {
    /// Builds those that `instances` are the first to use.
    pub fn take_in(&mut self, graph: &mut Graph, instances: &[Instance]) -> Result<()> {
        let count = self.all.len();
        self.all.retain(|_, shape| shape.watch.is_alive());
        let mut is_changed = self.all.len() != count;
        let mut new = Vec::new();
        for shape in instances.iter().map(|instance| &instance.shape) {
            if let Entry::Vacant(place) = self.all.entry(shape.serial()) {
                let meshes = meshes_of(shape);
                place.insert(ResidentShape::new(graph, shape, &meshes)?);
                new.push((shape.serial(), meshes));
                is_changed = true;
            }
        }
        let resident = |serial| self.all[serial].meshes.iter().map(|(_, mesh)| mesh);
        let sources = new.iter().flat_map(|(serial, meshes)| {
            let blocks = &self.all[serial].blocks[..];
            resident(serial).zip(meshes).map(move |(resident, it)| (resident, &it.1, blocks))
        });
        meshes::build(graph, sources);
        let spheres = new.iter().filter(|(serial, _)| self.all[serial].form == FORM_SPHERE);
        meshes::build_spheres(graph, spheres.flat_map(|(serial, _)| resident(serial)));

        if is_changed {
            self.version += 1;
            let mut next = 0;
            for shape in self.all.values_mut() {
                shape.first_block = next;
                next += shape.blocks.len() as u32;
            }
        }
        Ok(())
    }

    /// Of a shape that has been taken in.
    pub fn get(&self, shape: &Shape) -> &ResidentShape {
        &self.all[&shape.serial()]
    }

    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.all.values().flat_map(|shape| &shape.blocks)
    }

    /// Differs whenever the set of shapes does.
    pub fn version(&self) -> u64 {
        self.version
    }
}

impl ResidentShape {
    fn new(graph: &Graph, shape: &Shape, sources: &[(Vec3, Mesh)]) -> Result<Self> {
        let resident =
            |(corner, mesh): &(Vec3, Mesh)| Ok((*corner, ResidentMesh::new(graph, mesh)?));
        let mut meshes = sources.iter().map(resident).collect::<Result<Vec<_>>>()?;
        let mut blocks = shape.blocks().to_vec();
        let (form, scale, middle, half_size) = match *shape.geometry() {
            Geometry::Sphere { radius } => {
                meshes.push((Vec3::ZERO, ResidentMesh::sphere(graph, opacity(&blocks[0]))?));
                (FORM_SPHERE, DVec3::splat(radius), DVec3::ZERO, DVec3::splat(radius))
            }
            Geometry::Panel { size } => {
                // A block of glass tints twice, and a panel has only one face.
                if blocks[0].surface == Surface::Glass {
                    blocks[0].colour = blocks[0].colour.powf(2.0);
                }
                let scale = DVec3::new(size.x, size.element_product().sqrt(), size.y) / PANEL_CELLS;
                let middle = DVec3::splat(0.5 * PANEL_CELLS).with_y(1.0);
                (FORM_PANEL, scale, middle, 0.5 * DVec3::new(size.x, 0.0, size.y))
            }
            Geometry::Voxels { ref chunks, middle } => {
                let middle =
                    middle - chunks.first().map_or(middle, |first| first.origin.as_dvec3());
                let corners = sources.iter().flat_map(|(corner, mesh)| {
                    // Facets may reach far out of their cells.
                    let outlines = mesh.triangles().map(|it| it.quad().outline(shape.blocks()));
                    outlines.flat_map(move |[at, u, v]| {
                        [at, at + u, at + v, at + u + v].map(|at| corner + at)
                    })
                });
                let reach = |half: DVec3, at: Vec3| half.max((at.as_dvec3() - middle).abs());
                (FORM_VOXELS, DVec3::ONE, middle, corners.fold(DVec3::ZERO, reach))
            }
        };
        let is_solid = |block: &Block| block.form.is_none() && !block.cutout;
        let detail_size = match form {
            FORM_SPHERE => half_size.x,
            FORM_VOXELS if blocks.iter().all(is_solid) => 1.0,
            _ => 0.0,
        };
        let emitters = sources
            .iter()
            .flat_map(|(corner, mesh)| mesh.emitters.iter().map(|quad| (*corner, *quad)));
        Ok(Self {
            form,
            meshes,
            to_shape: DAffine3::from_scale(scale) * DAffine3::from_translation(-middle),
            half_size,
            detail_size,
            map_scale: scale.as_vec3(),
            emitters: emitters.collect(),
            blocks,
            first_block: 0,
            watch: shape.watch(),
        })
    }
}

/// The triangles of a shape. Corners count from the first mesh's, so that floats hold them exactly.
fn meshes_of(shape: &Shape) -> Vec<(Vec3, Mesh)> {
    match shape.geometry() {
        Geometry::Sphere { .. } => Vec::new(),
        Geometry::Panel { .. } => {
            let (block, mut mesh) = (&shape.blocks()[0], Mesh::default());
            mesh.has_glass = opacity(block) == Opacity::Glass;
            let part = if opacity(block) == Opacity::Opaque {
                &mut mesh.opaque
            } else {
                &mut mesh.see_through
            };
            part.extend(Triangle::halves(&PANEL));
            mesh.emitters.extend((block.emission != Vec3::ZERO).then_some(PANEL));
            vec![(Vec3::ZERO, mesh)]
        }
        Geometry::Voxels { chunks, .. } => {
            let corner = |origin: glam::IVec3| {
                (origin.as_i64vec3() - chunks[0].origin.as_i64vec3()).as_vec3()
            };
            chunks.iter().map(|chunk| (corner(chunk.origin), chunk.mesh.clone())).collect()
        }
    }
}

fn opacity(block: &Block) -> Opacity {
    match block.surface {
        Surface::Glass | Surface::Bubble => Opacity::Glass,
        _ if block.cutout => Opacity::Leaves,
        _ => Opacity::Opaque,
    }
}
