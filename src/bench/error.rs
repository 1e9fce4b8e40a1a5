//! How far a picture is from the reference.

use nv_flip::{DEFAULT_PIXELS_PER_DEGREE, FlipImageRgb8};

use crate::Picture;

/// A picture as errors are measured on it: sRGB(c / (1 + c)).
pub fn shown(picture: &Picture<f32>) -> Picture<u8> {
    let encode = |linear: f32| {
        let value = linear / (1.0 + linear);
        let srgb =
            if value < 0.003_130_8 { 12.92 * value } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 };
        (255.0 * srgb).round() as u8
    };
    Picture {
        size: picture.size,
        pixels: picture.pixels.iter().map(|pixel| pixel.map(encode)).collect(),
    }
}

/// Mean LDR-FLIP (Andersson et al. 2020): 0 for equal pictures, 1 at most.
pub fn flip(picture: &Picture<f32>, reference: &Picture<f32>) -> f64 {
    flip_as_shown(&shown(picture), &shown(reference))
}

pub fn flip_as_shown(picture: &Picture<u8>, reference: &Picture<u8>) -> f64 {
    let errors = flip_map(picture, reference);
    errors.iter().map(|&error| f64::from(error)).sum::<f64>() / errors.len() as f64
}

/// The error of each pixel.
pub fn flip_map(picture: &Picture<u8>, reference: &Picture<u8>) -> Vec<f32> {
    let [test, reference] = [picture, reference].map(|picture| {
        FlipImageRgb8::with_data(picture.size.x, picture.size.y, picture.pixels.as_flattened())
    });
    nv_flip::flip(reference, test, DEFAULT_PIXELS_PER_DEGREE).to_vec()
}

/// How far a frame of a still camera lies from the mean of the two around it, in steps of 1/255.
/// A steady fade gives 0. It is the root mean square, so that a few sparkling pixels count.
pub fn flicker(film: &[Picture<f32>]) -> f64 {
    let film: Vec<_> = film.iter().map(|frame| shown(frame).pixels.into_flattened()).collect();
    let jumps = film.array_windows().flat_map(|[before, now, after]| {
        let value = |frame: &[u8], index: usize| f64::from(frame[index]);
        (0..now.len()).map(move |at| value(now, at) - value(before, at).midpoint(value(after, at)))
    });
    (jumps.clone().map(|jump| jump * jump).sum::<f64>() / jumps.count() as f64).sqrt()
}

/// The mean magnitude of the gradient of the grey picture.
pub fn detail(picture: &Picture<u8>) -> f64 {
    let grey =
        |x, y| glam::DVec3::from(picture.at(x, y).map(f64::from)).dot([0.299, 0.587, 0.114].into());
    let inner = picture.size - 1;
    let pixels = (0..inner.y).flat_map(|y| (0..inner.x).map(move |x| (x, y)));
    let gradients =
        pixels.map(|(x, y)| (grey(x + 1, y) - grey(x, y)).hypot(grey(x, y + 1) - grey(x, y)));
    gradients.sum::<f64>() / f64::from(inner.element_product())
}

/// The mean over all pixels and channels.
pub fn mean(picture: &Picture<f32>) -> f64 {
    let values = picture.pixels.as_flattened();
    values.iter().map(|&value| f64::from(value)).sum::<f64>() / values.len() as f64
}

/// The mean difference between two pictures as they are shown, in steps of 1/255.
pub fn shown_difference(first: &Picture<f32>, second: &Picture<f32>) -> f64 {
    difference(&shown(first), &shown(second))
}

pub fn difference(first: &Picture<u8>, second: &Picture<u8>) -> f64 {
    let (first, second) = (&first.pixels, &second.pixels);
    let pairs = first.as_flattened().iter().zip(second.as_flattened());
    pairs.map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / (3 * first.len()) as f64
}
