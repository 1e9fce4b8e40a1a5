//! Files as other programs really write them.

use super::*;
use crate::settings::{Colour, SkyModel};

const RED: [u8; 3] = [200, 40, 40];

fn cube(colour: u8) -> Vec<u8> {
    let voxels: Vec<_> = (0..8).map(|bits| [bits & 1, bits >> 1 & 1, bits >> 2, colour]).collect();
    model([2; 3], &voxels)
}

fn red_palette() -> Vec<u8> {
    chunk("RGBA", &[RED[0], RED[1], RED[2], 0].repeat(256))
}

/// With `surplus` bytes more in the main chunk's length than it holds.
fn miscounted(chunks: &[Vec<u8>], surplus: i32) -> Vec<u8> {
    let mut bytes = file(chunks);
    let claimed = bytes.len() as i32 - 20 + surplus;
    bytes[16..20].copy_from_slice(&claimed.to_le_bytes());
    bytes
}

#[track_caller]
fn assert_warns(scene: &Scene, parts: &[&str]) {
    let text = scene.warnings().join("\n");
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
}

#[test]
fn a_short_palette_gives_its_colours_and_then_the_default_ones() {
    let colours = [RED, [40, 200, 40], [40, 40, 200]];
    let palette = chunk("RGBA", colours.map(|[r, g, b]| [r, g, b, 255]).as_flattened());
    let row = |last| model([3, 1, 1], &[[0, 0, 0, 1], [1, 0, 0, 2], [2, 0, 0, last]]);
    let whole = scene(&[row(3), palette.clone()]);
    let found = [0, 1, 2].map(|x| block_at(&whole, [x, 0, 0]).colour);
    assert_eq!((found, whole.warnings().len()), (colours.map(colour::from_srgb), 0));
    let beyond = scene(&[row(255), palette]);
    assert_eq!(block_at(&beyond, [2, 0, 0]).colour, colour::from_srgb([17; 3]));
    assert_warns(&beyond, &["has 3 colours", "colour 255"]);
}

#[test]
fn voxels_outside_their_size_are_kept() {
    let voxels: Vec<_> = (0..12).map(|index| [index / 4, index / 2 % 2, index % 2, 1]).collect();
    for size in [[2; 3], [0; 3]] {
        let scene = scene(&[model(size, &voxels)]);
        assert_eq!((scene.extent().voxels, scene.extent().size.to_array()), (12, [3, 2, 2]));
        assert_warns(&scene, &["outside the SIZE"]);
    }
}

#[test]
fn a_scene_with_nothing_visible_says_why() {
    let hidden: Keys = &[("_hidden", "1")];
    for (chunks, why) in [
        (vec![cube(0)], "colour 0"),
        (vec![model([4; 3], &[])], "no voxels"),
        (vec![moved(0, 1, &[]), group(1, &[2]), shape(2, 0)], "holds no model"),
        (vec![dot(1), moved(0, 1, &[]), group(1, &[])], "no node"),
        (vec![dot(1), transform(0, hidden, 1, 0, &[]), shape(1, 0)], "hidden"),
        (vec![dot(1), transform(0, &[], 1, 3, &[]), shape(1, 0), layer(3, hidden)], "hidden"),
        (vec![model([1; 3], &[]), dot(1)], "pose 0"),
    ] {
        assert_warns(&scene(&chunks), &["nothing is visible", why]);
    }
    let partly = scene(&[model([2; 3], &[[0, 0, 0, 0], [1, 1, 1, 4]])]);
    assert!(matches!(partly.warnings(), [only] if only.contains("1 voxels have colour 0")));
}

#[test]
fn whole_chunks_are_read_whatever_main_claims() {
    let chunks = [cube(1), red_palette()];
    for surplus in [1, 12, 20, 5000, -4, -1036, -1040, -1100] {
        let scene = try_read(&miscounted(&chunks, surplus)).unwrap();
        assert_eq!(scene.extent().voxels, 8, "{surplus}");
        assert_eq!(block_at(&scene, [0; 3]).colour, colour::from_srgb(RED), "{surplus}");
        assert_warns(&scene, &["MAIN"]);
    }
    for tail in [vec![0; 40], b"junk".to_vec(), file(&[dot(9)])] {
        let document = try_document(&[file(&chunks), tail].concat(), false).unwrap();
        assert!(
            document.describe().unwrap()["models"] == 1 && document.scene.warnings().is_empty()
        );
    }
    let with_graph = [cube(1), shape(0, 0), red_palette()];
    assert!(try_read(&miscounted(&with_graph, 20)).is_ok());
    assert_refused(&miscounted(&with_graph, 60), "cut short");
    assert_refused(&miscounted(&[cube(1)], 1036), "cut short");
}

#[test]
fn a_comma_is_a_decimal_point_and_nonsense_is_named() {
    let lamp = |emit| scene(&[dot(1), material(1, &[("_type", "_emit"), ("_emit", emit)])]);
    for emit in ["0.5", "0,5", "5,0E-1"] {
        let scene = lamp(emit);
        assert_eq!(block_at(&scene, [0; 3]).emission, Vec3::splat(1.5));
        assert!(scene.warnings().is_empty());
    }
    for emit in ["half", "NaN", "1e99", "1,2,3", ""] {
        assert_warns(&lamp(emit), &["MATL chunk", "_emit", emit]);
    }
    let far = moved(1, 2, &[("_t", "4,00 0,00 0,00")]);
    let pair = scene(&[dot(1), group(0, &[1, 2]), far, shape(2, 0)]);
    assert_eq!(pair.extent().size.to_array(), [5, 1, 1]);
}

#[test]
fn an_old_emitter_is_as_bright_as_its_new_twin() {
    let [weight, power] = [0.1_f32, 2.0].map(|value| value.to_bits() as i32);
    let scene = scene(&[
        model([2, 1, 1], &[[0, 0, 0, 1], [1, 0, 0, 2]]),
        red_palette(),
        chunk("MATT", &integers(&[1, 3, weight, 0b10_0000, power])),
        material(2, &[("_type", "_emit"), ("_weight", "0.1"), ("_flux", "2")]),
    ]);
    let [old, new] = [0, 1].map(|x| block_at(&scene, [x, 0, 0]).emission);
    assert!(old == new && old.abs_diff_eq(2.7 * colour::from_srgb(RED), 1e-5), "{old} {new}");
}

#[test]
fn a_medium_is_named_or_numbered_and_absorbs_by_default() {
    let cases: [(Keys, _, _); 7] = [
        (&[("_type", "_media")], Surface::Glass, 0.0),
        (&[("_type", "_media"), ("_media", "0")], Surface::Glass, 0.0),
        (&[("_type", "_media"), ("_media", "2")], Surface::Matte, 1.0),
        (&[("_type", "_media"), ("_media", "3")], Surface::Matte, 0.0),
        (&[("_type", "_blend"), ("_media_type", "_emit"), ("_trans", "1")], Surface::Matte, 1.0),
        (&[("_type", "_glass"), ("_media", "2"), ("_alpha", "1")], Surface::Matte, 1.0),
        (&[("_type", "_metal"), ("_media", "2"), ("_metal", "1")], Surface::Metal, 0.0),
    ];
    for (keys, surface, emission) in cases {
        let block = block_at(&scene(&[dot(1), material(1, keys)]), [0; 3]);
        assert_eq!((block.surface, block.emission.x), (surface, emission), "{keys:?}");
    }
}

#[test]
fn the_saved_look_becomes_settings() {
    let look = |objects: &[Keys]| {
        let chunks = objects.iter().map(|keys| chunk("rOBJ", &dictionary(keys)));
        Settings::default().with(document(&chunks.chain([dot(1)]).collect::<Vec<_>>()).own_look())
    };
    let blue: Keys = &[("_type", "_bg"), ("_color", "0 0 255")];
    assert_eq!(look(&[blue, &[("_type", "_setting"), ("_bg_c", "0")]]), Settings::default());
    let plain = look(&[blue, &[("_type", "_setting"), ("_ground", "0"), ("_bg_c", "1")]]);
    assert_eq!((plain.scene.background, plain.scene.ground), (Some(Colour([0, 0, 255])), false));

    let lit = look(&[
        &[("_type", "_inf"), ("_i", "1"), ("_k", "255 128 0"), ("_angle", "20 90")],
        &[("_type", "_uni"), ("_i", "0,25"), ("_k", "1 2 3")],
        &[("_type", "_ground"), ("_color", "80 80 90")],
    ]);
    assert_eq!((lit.sky.model, lit.sky.radiance), (SkyModel::Uniform, 0.25));
    assert_eq!((lit.sun.elevation, lit.sun.azimuth), (20.0, 0.0));
    assert_eq!(lit.sun.irradiance, std::f32::consts::PI);
    let colours = [lit.sun.colour, lit.sky.colour, lit.scene.ground_colour];
    assert_eq!(colours, [[255, 128, 0], [1, 2, 3], [80, 80, 90]].map(Colour));
    assert_warns(&scene(&[dot(1), chunk("rOBJ", &integers(&[9]))]), &["rOBJ"]);
}
