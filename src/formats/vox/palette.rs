//! The colours of a file that has no palette of its own.

/// The levels of a ramp, in fifteenths: those that the colour cube lacks.
const RAMP: [u8; 10] = [14, 13, 11, 10, 8, 7, 5, 4, 2, 1];
/// A cube of six levels a side, without black.
const CUBE_COLOURS: usize = 215;

/// MagicaVoxel's colour at `entry`, from 0 to 254: a cube from white down, and then ramps of red,
/// green, blue and grey.
pub fn default_colour(entry: usize) -> [u8; 3] {
    match entry.checked_sub(CUBE_COLOURS) {
        None => [36, 6, 1].map(|stride| 255 - 51 * (entry / stride % 6) as u8),
        Some(place) => {
            let channels = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]][place / RAMP.len()];
            channels.map(|is_lit| is_lit * 17 * RAMP[place % RAMP.len()])
        }
    }
}

#[cfg(test)]
#[test]
fn an_independent_reader_has_the_same_colours() {
    for (entry, theirs) in dot_vox::DEFAULT_PALETTE[..255].iter().enumerate() {
        assert_eq!(default_colour(entry), [theirs.r, theirs.g, theirs.b], "{entry}");
    }
}
