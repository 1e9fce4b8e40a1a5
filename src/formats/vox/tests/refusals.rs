use super::*;
use crate::testing::{corrupt, corruptions};

/// A small file with every kind of chunk.
fn sample() -> Vec<u8> {
    file(&[
        model([3, 4, 5], &[[0, 0, 0, 1], [2, 3, 4, 2], [1, 1, 1, 3]]),
        dot(2),
        moved(0, 1, &[]),
        group(1, &[2, 3]),
        moved(2, 4, &[("_r", "17"), ("_t", "10 -20 30")]),
        transform(3, &[("_name", "x")], 5, 0, &[&[("_f", "3"), ("_t", "1 2 3")], &[("_f", "1")]]),
        shape(4, 0),
        animated_shape(5, &[(1, &[]), (0, &[("_f", "2")])]),
        chunk("rOBJ", &dictionary(&[("_type", "_inf"), ("_i", "0.7"), ("_angle", "50 50")])),
        layer(0, &[("_hidden", "0")]),
        material(1, &[("_type", "_emit"), ("_emit", "0.5"), ("_flux", "2")]),
        chunk("MATT", &integers(&[2, 2, 0x3f00_0000, 0b1010, 0x3f00_0000, 0x3f00_0000])),
        chunk("RGBA", &[200; 1024]),
    ])
}

#[test]
fn cut_files_are_refused() {
    assert_refused(&file(&[]), "no model");
    let sample = sample();
    assert_eq!(try_read(&sample).unwrap().extent().voxels, 4);
    (4..sample.len()).for_each(|length| assert_refused(&sample[..length], "cut short"));
}

#[test]
fn damage_is_refused_with_its_place() {
    let turned = |key, value| vec![dot(1), moved(0, 1, &[(key, value)]), shape(1, 0)];
    let size = chunk("SIZE", &integers(&[1, 1, 1]));
    for (chunks, cause) in [
        (
            vec![size, chunk("XYZI", &integers(&[1 << 30]))],
            "XYZI chunk at byte 44: 1073741824 voxels",
        ),
        (vec![chunk("XYZI", &integers(&[0]))], "no SIZE"),
        (vec![model([-1, 1, 1], &[])], "no model can have the size"),
        (
            vec![dot(1), chunk("nGRP", &integers(&[0, 0, i32::MAX]))],
            "2147483647 children do not fit",
        ),
        (vec![dot(1), chunk("MATL", &integers(&[0, -1]))], "-1 attributes"),
        (vec![chunk("SIZE", &[0; 8])], "ends too early"),
        (vec![dot(1), group(0, &[7])], "nGRP chunk at byte 64: node 0 refers to node 7"),
        (vec![dot(1), shape(0, 1)], "model 1 is missing"),
        (vec![dot(1), shape(0, -1)], "model -1 is missing"),
        (vec![dot(1), shape(0, 0), shape(0, 0)], "already a node 0"),
        (vec![dot(1), moved(0, 1, &[]), group(1, &[0])], "cycle"),
        (turned("_r", "0"), "not a valid rotation"),
        (turned("_r", "7"), "not a valid rotation"),
        (turned("_r", "260"), "not a valid rotation"),
        (turned("_t", "1 2"), "not three whole numbers"),
        (turned("_t", "1 2 NaN"), "not three whole numbers"),
        (turned("_t", "0 -2147483648 0"), "translation"),
        (turned("_t", "99999999999999999999 0 0"), "limit of 1000000 voxels of translation"),
    ] {
        assert_refused(&file(&chunks), cause);
    }
}

#[test]
fn every_limit_holds() {
    let far: Keys = &[("_t", "600000 0 0")];
    let solid = model([256; 3], &vec![[0, 0, 0, 1]; 1 << 20]);
    let thin = model([256; 3], &[[0, 0, 0, 1]; 4096]);
    let understated = model([1; 3], &[[0, 0, 0, 1], [255, 255, 255, 1]].repeat(2048));
    for (chunks, cause) in [
        (vec![understated, pyramid(1, 1000), shape(1, 0)], "cubes of 16 voxels"),
        (vec![dot(1), pyramid(40, 2), shape(40, 0)], "200000 instances"),
        (vec![dot(1), pyramid(40, 2), group(40, &[])], "instances of nodes"),
        (vec![dot(1), pyramid(256, 1), shape(256, 0)], "levels of nesting"),
        (vec![solid, pyramid(1, 250), shape(1, 0)], "voxels over all instances"),
        (vec![thin, pyramid(1, 1000), shape(1, 0)], "cubes of 16 voxels"),
        (vec![dot(1), moved(0, 1, far), moved(1, 2, far), shape(2, 0)], "translation"),
        (vec![dot(1), chunk("NOTE", &[]).repeat(limits::CHUNKS)], "400000 chunks"),
        (vec![dot(1), pyramid(1, 1 << 20)], "bytes in such a chunk"),
        (vec![dot(1), chunk("LAYR", &vec![0; 4 << 20]).repeat(16)], "bytes of nodes"),
    ] {
        assert_refused(&file(&chunks), cause);
    }
    assert_eq!(scene(&[dot(1), pyramid(255, 1), shape(255, 0)]).extent().voxels, 1);
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_corrupt_file_is_refused_with_a_place_or_read_soundly(
        edits in corruptions(),
    ) {
        // Most of the palette is left alone, as any bytes do there.
        let sample = sample();
        let (start, palette) = sample.split_at(sample.len() - 1000);
        match try_read(&[&corrupt(start.to_vec(), &edits), palette].concat()) {
            Err(fault) => prop_assert!(fault.to_string().contains("at byte"), "{fault}"),
            Ok(scene) => {
                let info = scene.extent();
                prop_assert!(info.voxels <= 6 && scene.bounds().min == IVec3::ZERO);
                prop_assert!(info.voxels > 0 || !scene.warnings().is_empty());
                prop_assert!(scene.baked(2).extent().voxels <= 6);
                for block in scene.blocks().iter() {
                    prop_assert!(block.emission.is_finite() && block.colour.is_finite());
                    prop_assert!((0.0..=1.0).contains(&block.roughness) && block.ior >= 1.0);
                }
            }
        }
    }
}
