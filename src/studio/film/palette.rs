//! The 255 colours of a GIF: Wu's quantiser, and Bayer's ordered dither.
//!
//! A film of no more colours keeps them exactly. Ordered dither stands still from frame to frame,
//! where error diffusion would crawl.

use std::collections::HashMap;

use glam::IVec3;
use quantette::deps::palette::Srgb;
use quantette::wu::{BinnerU8x3, WuU8x3};
use quantette::{PaletteCounts, PaletteSize};

/// The index of pixels that are less than half opaque.
pub const CLEAR: u8 = 255;
/// A colour on this share of all pixels, such as a plain background, is kept exactly.
const DOMINANT: f64 = 0.05;
/// From the darkest offset of the dither to the brightest, of 255.
const DITHER: i32 = 6;
const BAYER: [[i32; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

#[derive(Default)]
pub struct Histogram(HashMap<[u8; 3], u64>);

pub struct Palette {
    colours: Vec<[u8; 3]>,
    /// The colours that need no dither.
    exact: HashMap<[u8; 3], u8>,
    nearest: HashMap<[u8; 3], u8>,
}

fn opaque([red, green, blue, alpha]: [u8; 4]) -> Option<[u8; 3]> {
    (alpha >= 128).then_some([red, green, blue])
}

impl Histogram {
    pub fn add(&mut self, pixels: &[[u8; 4]]) {
        for run in pixels.chunk_by(PartialEq::eq) {
            if let Some(colour) = opaque(run[0]) {
                *self.0.entry(colour).or_default() += run.len() as u64;
            }
        }
    }

    pub fn palette(&self) -> Palette {
        let mut all = Vec::from_iter(self.0.iter().map(|(&colour, &count)| (colour, count)));
        all.sort();
        let (total, all_fit) = (all.iter().map(|it| it.1).sum::<u64>(), all.len() <= CLEAR.into());
        let (kept, rest): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|it| all_fit || it.1 as f64 >= DOMINANT * total as f64);
        let means = quantise(&rest, CLEAR - kept.len() as u8);
        Palette {
            colours: kept.iter().map(|it| it.0).chain(means).collect(),
            exact: kept.iter().map(|it| it.0).zip(0..=u8::MAX).collect(),
            nearest: HashMap::new(),
        }
    }
}

/// Up to `most` colours that stand for those given with their counts.
fn quantise(counted: &[([u8; 3], u64)], most: u8) -> Vec<[u8; 3]> {
    // By the root of their area, so that a small bright detail is not lost to a wide floor.
    let weigh = |&(colour, count): &([u8; 3], u64)| (Srgb::from(colour), count.isqrt() as u32);
    let (colours, weights): (Vec<Srgb<u8>>, _) = counted.iter().map(weigh).unzip();
    let weighed = PaletteCounts::new(colours, weights);
    let weighed = weighed.expect("the weights of under 2^40 pixels add up to under 2^32");
    // Coarser bins would leave bands in a sky.
    let cuts = WuU8x3::run_palette_counts(&weighed, BinnerU8x3::<64, 64, 64>::new());
    let palette = cuts.map(|cuts| cuts.palette(PaletteSize::from_u8_clamped(most)));
    palette.into_iter().flatten().map(Into::into).collect()
}

impl Palette {
    /// All 256 entries.
    pub fn bytes(&self) -> Vec<u8> {
        let mut bytes = self.colours.as_flattened().to_vec();
        bytes.resize(3 * 256, 0);
        bytes
    }

    pub fn indices(&mut self, pixels: &[[u8; 4]], width: usize) -> Vec<u8> {
        let index = |(place, &pixel): (usize, &[u8; 4])| {
            let Some(colour) = opaque(pixel) else { return CLEAR };
            if let Some(&index) = self.exact.get(&colour) {
                return index;
            }
            let offset = (2 * BAYER[place / width % 4][place % width % 4] - 15) * DITHER / 30;
            let colour = colour.map(|channel| channel.saturating_add_signed(offset as i8));
            *self.nearest.entry(colour).or_insert_with(|| nearest(&self.colours, colour))
        };
        pixels.iter().enumerate().map(index).collect()
    }
}

fn nearest(colours: &[[u8; 3]], wanted: [u8; 3]) -> u8 {
    let point = |colour: [u8; 3]| IVec3::from(colour.map(i32::from));
    let distances = colours.iter().map(|&colour| point(colour).distance_squared(point(wanted)));
    distances.zip(0..=u8::MAX).min().map_or(0, |(_, index)| index)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The largest error of a channel in each pixel.
    fn errors(pixels: &[[u8; 4]]) -> Vec<u8> {
        let mut histogram = Histogram::default();
        histogram.add(pixels);
        let mut palette = histogram.palette();
        let shown =
            palette.indices(pixels, 64).into_iter().map(|it| palette.colours[usize::from(it)]);
        let error = |(a, b): ([u8; 3], &[u8; 4])| (0..3).map(|it| a[it].abs_diff(b[it])).max();
        shown.zip(pixels).filter_map(error).collect()
    }

    #[test]
    fn few_colours_are_kept_exactly() {
        let pixels: Vec<_> = (0..255).map(|step| [step, 7, step / 2, 255]).collect();
        assert_eq!(errors(&pixels), [0; 255]);
        assert_eq!(Histogram::default().palette().indices(&[[9, 9, 9, 127]], 1), [CLEAR]);
    }

    #[test]
    fn of_many_the_background_stays_exact_and_a_lone_detail_keeps_its_colour() {
        let shades = (0..4096).map(|step| [(step % 64) as u8, (step / 64) as u8, 90, 255]);
        let pixels = [vec![[31, 33, 91, 255]; 4096], shades.collect(), vec![[255, 0, 0, 255]]];
        let errors = errors(&pixels.concat());
        assert_eq!((errors[..4096].iter().max(), errors[8192]), (Some(&0), 0));
        assert!(errors.iter().all(|&error| error <= 7), "{:?}", errors.iter().max());
    }
}
