use std::collections::HashMap;

use glam::Vec3Swizzles;
use proptest::prelude::*;

use super::*;
use crate::cells::form::{Facet, tests as forms};
use crate::cells::{AIR, Model, Region, Surface, blocks};
use crate::scene::Scene;
use crate::settings::Settings;
use crate::testing::{seeded, settings};

const NORMALS: [IVec3; 6] =
    [IVec3::X, IVec3::NEG_X, IVec3::Y, IVec3::NEG_Y, IVec3::Z, IVec3::NEG_Z];

type FaceSet = HashMap<(IVec3, usize), BlockId>;

/// Every face that the quads cover. None may be covered twice.
fn covered(origin: IVec3, mesh: &Mesh) -> FaceSet {
    let mut faces = FaceSet::new();
    for quad in &mesh.quads() {
        let face = usize::from(quad.face);
        for u in 0..=i32::from(quad.extent[0]) {
            for v in 0..=i32::from(quad.extent[1]) {
                let mut cell = origin + IVec3::from(quad.cell.map(i32::from));
                cell[(face / 2 + 1) % 3] += u;
                cell[(face / 2 + 2) % 3] += v;
                assert_eq!(faces.insert((cell, face), quad.block), None);
            }
        }
    }
    faces
}

/// The faces that should be there, found one voxel at a time.
fn exposed(scene: &Scene, origin: IVec3, width: i32) -> FaceSet {
    let (table, mut voxels) = (scene.blocks(), scene.voxels(&Settings::default()));
    let mut faces = FaceSet::new();
    for index in 0..width * width * 256 {
        let cell = origin + IVec3::new(index % width, index / width / width, index / width % width);
        let id = voxels.get(cell);
        for (face, normal) in NORMALS.into_iter().enumerate().filter(|_| id != AIR) {
            let next_id = voxels.get(cell + normal);
            let (block, next) = (&table[usize::from(id)], &table[usize::from(next_id)]);
            let seen = next_id == AIR
                || next.cutout && !block.cutout
                || next.surface == Surface::Glass && block.surface != Surface::Glass;
            if seen && (scene.offer().whole || (cell + normal).y >= 0) {
                faces.insert((cell, face), id);
            }
        }
    }
    faces
}

fn mesh(scene: &Scene, origin: IVec3, width: i32, merge: bool) -> Mesh {
    let volume = scene.edited(&Settings::default()).volume(origin, width).unwrap();
    Mesher::new(scene.blocks(), merge).mesh(&volume)
}

fn terrain_of_cubes() -> Scene {
    let scene = Scene::procedural();
    scene.pin(&settings("terrain.version=1"));
    scene
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn meshes_cover_exactly_the_exposed_faces(
        boxes in prop::collection::vec(
            ([-4..34, -4..20, -4..34], [1..12, 1..12, 1..12], 0..8_usize, any::<bool>()), 1..40),
        width in prop::sample::select(vec![16, 32]),
    ) {
        let names = ["air", "stone", "brick", "lamp", "leaves", "red_leaves", "glass", "red_glass"];
        let mut model = Model::new();
        for (corner, size, name, at_top) in boxes {
            let corner = IVec3::from(corner) + IVec3::Y * 240 * i32::from(at_top);
            model.fill(corner, corner + IVec3::from(size), blocks::id(names[name]));
        }
        let scene = Scene::from_model(model);
        let (table, expected) = (scene.blocks(), exposed(&scene, IVec3::ZERO, width));
        let block = |quad: &Quad| &table[usize::from(quad.block)];
        for merge in [false, true] {
            let mesh = mesh(&scene, IVec3::ZERO, width, merge);
            prop_assert!(covered(IVec3::ZERO, &mesh) == expected);
            prop_assert!(merge || mesh.quads().len() == expected.len());
            let glass = |quad: &Quad| block(quad).surface == Surface::Glass;
            for (index, quad) in mesh.quads().iter().enumerate() {
                prop_assert_eq!(2 * index >= mesh.opaque.len(), block(quad).cutout || glass(quad));
                prop_assert_eq!(mesh.emitters.contains(quad), block(quad).name == "lamp");
            }
            prop_assert_eq!(mesh.has_glass, mesh.quads().iter().any(glass));
        }
    }
}

#[test]
fn terrain_meshes_cover_exactly_the_exposed_faces() {
    let scene = terrain_of_cubes();
    for (x, z, width) in [(0, 0, 32), (-48, 16, 16), (10_000_000, -10_000_000, 16)] {
        let origin = IVec3::new(x, 0, z);
        let faces = covered(origin, &mesh(&scene, origin, width, true));
        assert!(faces.len() >= (width * width) as usize);
        assert!(faces == exposed(&scene, origin, width), "at {origin}");
    }
}

#[test]
fn a_full_chunk_is_six_quads() {
    let mut model = Model::new();
    model.fill(IVec3::ZERO, IVec3::new(32, 256, 32), 1);
    let quads = mesh(&Scene::from_model(model), IVec3::ZERO, 32, true).quads();
    assert_eq!(quads.len(), 6);
    let east = quads.iter().find(|quad| quad.face == 0).unwrap();
    assert_eq!((east.cell, east.extent), ([31, 0, 0], [255, 31]));
    assert_eq!(east.bounds(), [Vec3::new(32.0, 0.0, 0.0), Vec3::new(32.0, 256.0, 32.0)]);
}

#[test]
fn the_order_of_triangles_changes_nothing_else() {
    let scene = terrain_of_cubes();
    let volume = scene.edited(&Settings::default()).volume(IVec3::ZERO, 32).unwrap();
    let [found, spatial] = [TriangleOrder::AsFound, TriangleOrder::Spatial]
        .map(|order| Mesher::new(scene.blocks(), true).in_order(order).mesh(&volume));
    assert!(found != spatial && found.opaque.len() == spatial.opaque.len());
    assert!(covered(IVec3::ZERO, &found) == covered(IVec3::ZERO, &spatial));
}

fn shaped(family: &str, arms: &str) -> Block {
    forms::shaped(family, &format!("[{arms}]"), &forms::quadrants())
}

const FOUR_WAYS: &str = "north=true,east=true,south=true,west=true";

fn triangles_for_each(block: Block, size: [i32; 3]) -> f64 {
    let (mut model, size) = (Model::new(), IVec3::from(size));
    let id = model.add_block(block);
    model.fill(IVec3::ZERO, size, id);
    let count = mesh(&Scene::from_model(model), IVec3::ZERO, 32, true).triangles().count();
    count as f64 / f64::from(size.element_product())
}

/// Lavapipe takes about 120 bytes for a triangle, so 25 are 3 KB.
#[test]
fn fences_panes_and_bars_take_few_triangles() {
    for (family, arms, size, most) in [
        ("fence", FOUR_WAYS, [16, 16, 16], 5.0),
        ("fence", FOUR_WAYS, [16, 1, 16], 16.0),
        ("fence", "east=true,west=true", [32, 1, 1], 14.0),
        ("pane", "east=true,west=true", [32, 1, 1], 1.0),
        ("pane", FOUR_WAYS, [8, 4, 8], 7.0),
        ("bars", "east=true,west=true", [32, 1, 1], 17.0),
        ("bars", FOUR_WAYS, [8, 4, 8], 6.0),
    ] {
        let each = triangles_for_each(shaped(family, arms), size);
        assert!((0.5 * most..=most).contains(&each), "{family} {arms} {size:?}: {each}");
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn runs_hold_exactly_the_facets_of_their_cells(
        boxes in prop::collection::vec(([-2..20, 0..9, -2..20], [1..20, 1..20, 1..3], any::<prop::sample::Index>(), any::<bool>()), 1..8),
    ) {
        static ALL: std::sync::LazyLock<Vec<Block>> = std::sync::LazyLock::new(forms::every_shape);
        let mut model = Model::new();
        for (corner, size, index, is_fence) in boxes {
            let block = if is_fence { shaped("fence", FOUR_WAYS) } else { index.get(&ALL).clone() };
            let (id, size) = (model.add_block(block), IVec3::from(size));
            model.fill(corner.into(), IVec3::from(corner) + if is_fence { size.zyx() } else { size }, id);
        }
        let scene = Scene::from_model(model);
        let blocks = scene.blocks();
        let [apart, joined] = [false, true].map(|merge| {
            let mut all = Vec::new();
            for quad in mesh(&scene, IVec3::ZERO, 32, merge).quads() {
                let Some(number) = quad.facet_number() else { continue };
                let (first, facet) = (quad.bounds()[0].as_ivec3(), quad.facet(&blocks).unwrap());
                let cells = Region::between(first, first + quad.run().as_ivec3()).cells();
                all.extend(cells.map(|cell| (cell.to_array(), quad.block, number)));
                let whole = Facet { outline: quad.outline(&blocks), ..facet.clone() };
                let [low, high] = facet.bounds().map(|corner| corner + first.as_vec3());
                assert!(whole.bounds()[0].abs_diff_eq(low, 1e-4) && whole.bounds()[1].abs_diff_eq(high + quad.run(), 1e-4));
            }
            all.sort_unstable();
            all
        });
        prop_assert!(apart == joined);
    }
}
