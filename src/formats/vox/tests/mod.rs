mod animation;
mod leniency;
mod refusals;

use std::collections::HashMap;
use std::fs;

use glam::{DMat3, DVec3, IVec3, Vec3};
use proptest::prelude::*;

use crate::cells::{Block, Surface, colour};
use crate::formats::export::writer::*;
use crate::formats::limits;
use crate::formats::tests::{assert_refused, block_at, try_document, try_read};
use crate::scene::Scene;
use crate::settings::Settings;
use crate::testing::seeded;
use crate::{Document, ErrorKind, Opener};

/// A model of one voxel.
fn dot(colour: u8) -> Vec<u8> {
    model([1; 3], &[[0, 0, 0, colour]])
}

/// Groups 0 to `levels - 1`, each holding the next node `fan` times.
fn pyramid(levels: i32, fan: usize) -> Vec<u8> {
    (0..levels).flat_map(|id| group(id, &vec![id + 1; fan])).collect()
}

fn scene(chunks: &[Vec<u8>]) -> Scene {
    document(chunks).scene
}

fn document(chunks: &[Vec<u8>]) -> Document {
    try_document(&file(chunks), false).unwrap()
}

/// Instances, voxels and the size, as `voxray info` gives them.
fn figures(document: &Document) -> String {
    let facts = document.describe().unwrap();
    let size = &facts["size"];
    format!("{} {} {} {} {}", facts["instances"], facts["voxels"], size[0], size[1], size[2])
}

/// The matrix of a rotation byte, straight from the format's definition.
fn rotation(bits: u8) -> Option<DMat3> {
    let (first, second) = (usize::from(bits & 3), usize::from(bits >> 2 & 3));
    let columns = [first, second, (0..3).find(|&column| column != first && column != second)?];
    (first != second && first < 3 && second < 3).then(|| {
        let [x, y, z] = [0, 1, 2].map(|row| {
            DVec3::AXES[columns[row]] * if bits >> (4 + row) & 1 == 1 { -1.0 } else { 1.0 }
        });
        DMat3::from_cols(x, y, z).transpose()
    })
}

proptest! {
    #![proptest_config(seeded(12))]

    /// A shared model in all 48 orientations inside a turned group, against the formula in floats.
    #[test]
    fn voxels_land_where_the_format_says(
        size in [1..7, 1..7, 1..7],
        cells in prop::collection::vec([0..60, 0..60, 0..60], 1..12),
        outer in (0..128_u8).prop_filter("a rotation", |&bits| rotation(bits).is_some()),
    ) {
        let voxels: Vec<_> = cells.iter().zip(1..).map(|(cell, colour)| {
            let [x, y, z] = [0, 1, 2].map(|axis| (cell[axis] % size[axis]) as u8);
            [x, y, z, colour]
        }).collect();
        let turns: Vec<_> = (0..128).filter_map(|bits| Some((bits, rotation(bits)?))).collect();
        prop_assert_eq!(turns.len(), 48);
        let mut chunks = vec![
            model(size, &voxels),
            moved(0, 1, &[("_r", &outer.to_string()), ("_t", "7 -3 11")]),
            group(1, &(3..51).collect::<Vec<_>>()),
            shape(2, 0),
        ];
        let mut expected = HashMap::new();
        for ((bits, turn), id) in turns.into_iter().zip(3..) {
            let shift = IVec3::new(id * 3 - 70, id % 5, -id);
            let text = format!("{} {} {}", shift.x, shift.y, shift.z);
            chunks.push(moved(id, 2, &[("_r", &bits.to_string()), ("_t", &text)]));
            for &[x, y, z, colour] in &voxels {
                let local = DVec3::from([x, y, z].map(f64::from)) + 0.5 - (IVec3::from(size) / 2).as_dvec3();
                let point = rotation(outer).unwrap() * (turn * local + shift.as_dvec3());
                let point = point + DVec3::new(7.0, -3.0, 11.0);
                expected.insert(DVec3::new(point.x, point.z, -point.y).floor().as_ivec3(), colour);
            }
        }
        let document = document(&chunks);
        let (scene, counts) = (&document.scene, format!("48 {} ", expected.len()));
        let mut found = scene.voxels(&Settings::default());
        prop_assert!(figures(&document).starts_with(&counts) && scene.bounds().min == IVec3::ZERO);
        let corner = expected.keys().copied().reduce(IVec3::min).unwrap();
        for (cell, colour) in expected {
            let block = usize::from(found.get(cell - corner));
            prop_assert_eq!(&scene.blocks()[block].name, &format!("colour {colour}"));
        }
    }
}

#[test]
fn hidden_nodes_and_layers_are_left_out() {
    let hidden = &[("_hidden", "1")];
    let document = document(&[
        dot(1),
        group(0, &[1, 2, 3, 4]),
        transform(1, &[("_hidden", "0")], 9, 0, &[]),
        transform(2, hidden, 9, 0, &[&[("_t", "5 0 0")]]),
        transform(3, &[], 5, 7, &[&[("_t", "9 0 0")]]),
        moved(4, 9, &[("_t", "0 0 2000")]),
        group(5, &[4]),
        shape(9, 0),
        layer(7, hidden),
        layer(0, &[]),
    ]);
    assert_eq!(figures(&document), "2 2 1 2001 1");
}

#[test]
fn the_lowest_keyframe_counts() {
    let scene = scene(&[
        dot(1),
        dot(2),
        group(0, &[1, 2]),
        transform(
            1,
            &[],
            2,
            -1,
            &[&[("_f", "10"), ("_t", "9 0 0")], &[("_f", "4"), ("_t", "3 0 0")]],
        ),
        animated_shape(2, &[(0, &[("_f", "12")]), (1, &[("_f", "2")])]),
    ]);
    assert_eq!(scene.extent().size.to_array(), [4, 1, 1]);
    assert_eq!(block_at(&scene, [3, 0, 0]).name, "colour 2");
}

#[test]
fn a_pack_shows_its_first_model_in_the_default_palette() {
    let first = model([3, 1, 1], &[[0, 0, 0, 1], [1, 0, 0, 2], [2, 0, 0, 255]]);
    let scene = scene(&[chunk("PACK", &integers(&[2])), first, chunk("NOTE", b"?"), dot(9)]);
    assert_eq!(scene.extent().voxels, 3);
    for (x, bytes) in [(0, [255; 3]), (1, [255, 255, 204]), (2, [17; 3])] {
        let block = block_at(&scene, [x, 0, 0]);
        assert_eq!(Block { name: String::new(), ..block }, Block::matte(colour::from_srgb(bytes)));
    }
}

#[test]
fn colours_count_from_one_and_ignore_the_index_map() {
    let palette: Vec<_> = (0..=255).flat_map(|entry| [entry, 0, 128, 255]).collect();
    let reversed: Vec<_> = (0..=255).rev().collect();
    let scene = scene(&[dot(200), chunk("RGBA", &palette), chunk("IMAP", &reversed)]);
    assert_eq!(block_at(&scene, [0; 3]).colour, colour::from_srgb([199, 0, 128]));
}

#[test]
fn an_empty_model_is_an_empty_scene() {
    assert_eq!(figures(&document(&[model([0; 3], &[])])), "1 0 0 0 0");
}

#[test]
fn materials_become_the_nearest_surface() {
    let white =
        |keys: Keys| block_at(&scene(&[dot(1), material(1, keys), material(2, &[])]), [0; 3]);
    let cases: [(Keys, _); 9] = [
        (&[("_metal", "1"), ("_emit", "1")], Surface::Matte),
        (&[("_type", "_metal"), ("_metal", "0.9")], Surface::Metal),
        (&[("_type", "_metal"), ("_metal", "0.2")], Surface::Polished),
        (&[("_type", "_metal"), ("_weight", "1"), ("_plastic", "1")], Surface::Polished),
        (&[("_type", "_glass"), ("_alpha", "0.9")], Surface::Glass),
        (&[("_type", "_blend"), ("_trans", "0.8"), ("_metal", "1")], Surface::Glass),
        (&[("_type", "_blend"), ("_metal", "1"), ("_rough", "NaN")], Surface::Metal),
        (&[("_type", "_media"), ("_media", "1")], Surface::Matte),
        (&[("_type", "_media"), ("_media_type", "_absorb")], Surface::Glass),
    ];
    for (keys, surface) in cases {
        let block = white(keys);
        assert_eq!((block.surface, block.emission), (surface, Vec3::ZERO), "{keys:?}");
        assert!(block.roughness.is_finite());
    }
    let glass = white(&[("_type", "_glass"), ("_trans", "1"), ("_ior", "0.5"), ("_rough", "0.25")]);
    assert_eq!((glass.ior, glass.roughness), (1.5, 0.25));
    let lamp = white(&[("_type", "_emit"), ("_emit", "0.5"), ("_flux", "1")]);
    assert_eq!(lamp.emission, Vec3::splat(4.5));

    let floats = [1.0_f32, 0.25, 0.5].map(|value| value.to_bits() as i32);
    let legacy = chunk("MATT", &integers(&[1, 2, floats[0], 0b1000_1010, floats[1], floats[2]]));
    assert_eq!(block_at(&scene(&[dot(1), legacy]), [0; 3]), glass);
}

#[test]
fn any_file_name_opens_and_errors_name_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("château fort.VOX");
    assert_eq!(Scene::open(&path).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(Scene::open(folder.path()).unwrap_err().kind(), ErrorKind::Input);
    fs::write(&path, file(&[dot(1)])).unwrap();
    assert_eq!(Scene::open(&path).unwrap().extent().voxels, 1);
    fs::write(&path, &file(&[dot(1)])[..30]).unwrap();
    assert!(
        Scene::open(&path)
            .unwrap_err()
            .to_string()
            .contains("château fort.VOX: SIZE chunk at byte 20")
    );
}

/// The corpus's table has the columns: file, instances, voxels, size, materials.
#[test]
#[ignore = "needs real files, in the folder that VOXRAY_VOX_CORPUS names"]
fn the_corpus_gives_its_expected_figures() {
    for (path, fields) in crate::testing::corpus("VOXRAY_VOX_CORPUS", |_| true) {
        let document = Opener::default().read(path).unwrap();
        let (scene, facts) = (&document.scene, document.describe().unwrap());
        assert_eq!(figures(&document), fields[1..6].join(" "), "{}", fields[0]);
        let mut materials = facts["materials"].as_array().unwrap().iter();
        assert!(materials.all(|kind| fields[6].contains(kind.as_str().unwrap())), "{facts}");
        assert_eq!(scene.warnings(), [""; 0], "{}", fields[0]);
    }
}
