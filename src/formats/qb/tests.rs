use std::collections::HashMap;

use glam::IVec3;
use proptest::prelude::*;

use crate::cells::{Region, colour};
use crate::formats::export::writer::integers;
use crate::formats::tests::{block_at, try_read_as};
use crate::scene::Scene;
use crate::testing::seeded;

/// A box of RGBA colours in right-handed axes, in the order of [`Region::cells`].
pub type Matrix = (Region, Vec<[u8; 4]>);

fn header(flags: [bool; 3], matrices: i32) -> Vec<u8> {
    let [is_bgra, is_right_handed, is_compressed] = flags.map(i32::from);
    integers(&[0x0101, is_bgra, is_right_handed, is_compressed, 0, matrices])
}

fn named(size: [i32; 3], position: [i32; 3]) -> Vec<u8> {
    [b"\x04b\xe4um".to_vec(), integers(&size), integers(&position)].concat()
}

pub fn file(flags: [bool; 3], matrices: &[Matrix]) -> Vec<u8> {
    let [is_bgra, is_right_handed, is_compressed] = flags;
    let mut bytes = header(flags, matrices.len() as i32);
    for &(region @ Region { min, max }, ref colours) in matrices {
        let at: HashMap<_, _> = region.cells().zip(colours).collect();
        let mut slices: Vec<_> = (min.z..=max.z).collect();
        let position = if is_right_handed { min } else { min.with_z(-1 - max.z) };
        if !is_right_handed {
            slices.reverse();
        }
        bytes.extend(named(region.size().as_ivec3().into(), position.into()));
        for z in slices {
            let slice = Region::between(min.with_z(z), max.with_z(z)).cells().map(|cell| {
                let [red, green, blue, alpha] = *at[&cell];
                if is_bgra { [blue, green, red, alpha] } else { [red, green, blue, alpha] }
            });
            for run in slice.collect::<Vec<_>>().chunk_by(|a, b| is_compressed && a == b) {
                if run.len() > 1 {
                    bytes.extend(integers(&[2, run.len() as i32]));
                }
                bytes.extend(run[0]);
            }
            bytes.extend(if is_compressed { integers(&[6]) } else { Vec::new() });
        }
    }
    bytes
}

fn scene(bytes: &[u8]) -> Scene {
    try_read_as(bytes, true).unwrap()
}

#[track_caller]
fn assert_refused(parts: &[Vec<u8>], cause: &str) {
    let message = try_read_as(&parts.concat(), true).unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

fn any_matrix() -> impl Strategy<Value = Matrix> {
    // An alpha that is not 0 may be a mask of visible sides.
    let colour = prop::sample::select(&[[0; 4], [200, 40, 10, 255], [2, 0, 9, 1], [9, 9, 9, 0]]);
    let colours = prop::collection::vec(colour, 64);
    ([-4..4, -4..4, -4..4], [1..5, 1..5, 1..5], colours)
        .prop_map(|(corner, size, colours)| (Region::sized(corner.into(), size.into()), colours))
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_coding_handedness_and_colour_order_gives_the_same_voxels(
        matrices in prop::collection::vec(any_matrix(), 1..4),
    ) {
        let cells = matrices.iter().flat_map(|(region, colours)| region.cells().zip(colours));
        let expected: HashMap<_, _> = cells.filter(|(_, colour)| colour[3] != 0).collect();
        let corner = expected.keys().copied().reduce(IVec3::min).unwrap_or_default();
        for bits in 0..8 {
            let scene = scene(&file([1, 2, 4].map(|bit| bits & bit != 0), &matrices));
            prop_assert_eq!(scene.extent().voxels, expected.len() as u64);
            for (&cell, &&[red, green, blue, _]) in &expected {
                let found = block_at(&scene, (cell - corner).into()).colour;
                prop_assert_eq!(found, colour::from_srgb([red, green, blue]));
            }
        }
    }
}

#[test]
fn too_many_colours_lose_their_low_bits() {
    let region = Region::sized(IVec3::ZERO, IVec3::new(256, 1, 256));
    let colours = region.cells().map(|cell| [cell.x as u8, cell.z as u8, 255, 255]).collect();
    let scene = scene(&file([false, true, false], &[(region, colours)]));
    assert!(scene.warnings()[0].contains("only 7 bits"));
    assert_eq!(block_at(&scene, [1, 0, 254]).colour, colour::from_srgb([0, 255, 255]));
}

#[test]
fn damage_and_excess_are_refused_without_expanding_a_run() {
    let packed = |matrices| header([false, true, true], matrices);
    let full_slice = integers(&[2, 4096 * 4096, -1, 6]);
    assert_refused(&[packed(1), named([4096; 3], [0; 3]), full_slice.repeat(4096)], "250000000");
    assert_refused(&[packed(1), named([4097, 1, 1], [0; 3])], "4096 cells on a side");
    assert_refused(&[packed(1), named([1; 3], [0, i32::MIN, 0])], "translation");
    assert_refused(&[packed(200_001)], "200000 matrices");
    assert_refused(&[packed(1), named([2; 3], [0; 3]), integers(&[2, 5, -1])], "its 4 cells");
    assert_refused(&[b"a text that is called a model".to_vec()], "not a Qubicle file");
    for is_compressed in [false, true] {
        let cube = (Region::between([0; 3], [1; 3]), vec![[9; 4]; 8]);
        let whole = file([false, false, is_compressed], &[cube]);
        (1..whole.len()).for_each(|end| assert_refused(&[whole[..end].to_vec()], "cut short"));
    }
    assert_eq!(scene(&packed(0)).warnings(), ["nothing is visible: it holds no matrix"]);
}
