use crate::cells::colour;
use crate::formats::export::writer::integers;
use crate::formats::tests::{assert_refused, block_at, try_read};

/// Colour 0 is red, 1 green and 2 a dark blue.
pub fn file(size: [i32; 3], cells: &[u8]) -> Vec<u8> {
    let mut palette = vec![63, 0, 0, 0, 63, 0, 0, 0, 32];
    palette.resize(768, 0);
    [&integers(&size), cells, &palette].concat()
}

#[test]
fn a_cube_without_one_corner_has_seven_voxels() {
    let scene = try_read(&file([2; 3], &[0, 0, 0, 0, 0, 0, 0, 255])).unwrap();
    let info = scene.extent();
    assert_eq!((info.voxels, info.size.to_array(), scene.warnings().len()), (7, [2; 3], 0));
    assert_eq!(block_at(&scene, [1, 0, 1]).name, "air");
}

#[test]
fn z_runs_down_and_fastest_and_colours_have_six_bits() {
    let mut cells = [255; 2 * 3 * 4];
    (cells[0], cells[3], cells[23]) = (0, 1, 2);
    let mut bytes = file([2, 3, 4], &cells);
    let scene = try_read(&bytes).unwrap();
    assert_eq!(scene.extent().size.to_array(), [2, 4, 3]);
    assert_eq!(
        [[0, 3, 0], [0, 0, 0], [1, 0, 2]].map(|cell| block_at(&scene, cell).colour),
        [[255, 0, 0], [0, 255, 0], [0, 0, 130]].map(colour::from_srgb)
    );
    bytes[12 + 24] = 200;
    let scene = try_read(&bytes).unwrap();
    assert_eq!(block_at(&scene, [0, 3, 0]).colour, colour::from_srgb([200, 0, 0]));
    assert!(scene.warnings()[0].contains("8 bits"));
}

#[test]
fn a_length_that_does_not_fit_the_size_is_refused() {
    let whole = file([2; 3], &[0; 8]);
    (12..whole.len()).for_each(|length| assert_refused(&whole[..length], "cut short"));
    assert_refused(&file([2; 3], &[0; 9]), "788 bytes, not 789");
    assert_refused(&file([4096; 3], &[]), "cut short");
    assert_refused(&file([4097, 1, 1], &[0; 4097]), "as no format does");
    assert!(try_read(&file([1; 3], &[255])).unwrap().warnings()[0].contains("nothing is visible"));
}
