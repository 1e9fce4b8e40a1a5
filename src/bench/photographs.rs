//! The error of denoised photographs, against a long unfiltered one.

use super::error::{flip, mean};
use super::scenes::Shot;
use super::{Bench, Row};
use crate::{Frame, Picture, Renderer, Result};

pub const FEW_SAMPLES: u32 = 16;
const MANY_SAMPLES: u32 = 128;
/// With the most error of the few: one scene with noise everywhere, and one with a calm sky.
const SCENES: [(&str, f64); 2] = [("lamp room", 0.04), ("courtyard", 0.02)];

/// `reference` is that of `frame`.
pub(super) fn measure(
    bench: &Bench,
    shot: &Shot,
    frame: &Frame,
    reference: &Picture<f32>,
) -> Result<Vec<Row>> {
    let Some(&(_, target)) = SCENES.iter().find(|(name, _)| *name == shot.name) else {
        return Ok(Vec::new());
    };
    let mut renderer = bench.renderer(&shot.scene)?;
    let denoised = Frame { denoise: true, ..frame.clone() };
    let even = Frame { adapts_paths: false, ..denoised.clone() };
    let row = |what: String, picture| {
        Row::new(format!("{}: FLIP of {what}", shot.name), flip(picture, reference), "")
    };
    let raw = independent(&mut renderer, frame, MANY_SAMPLES)?;
    let few = independent(&mut renderer, frame, FEW_SAMPLES)?;
    let even = independent(&mut renderer, &even, FEW_SAMPLES)?;
    let denoised = independent(&mut renderer, &denoised, FEW_SAMPLES)?;
    let bias = 100.0 * (mean(&denoised) / mean(reference) - 1.0).abs();
    Ok(vec![
        row(format!("{FEW_SAMPLES} denoised samples"), &denoised).at_most(target),
        row(format!("{FEW_SAMPLES} denoised samples, spread evenly"), &even),
        row(format!("{FEW_SAMPLES} raw samples"), &few),
        row(format!("{MANY_SAMPLES} raw samples"), &raw),
        Row::new(format!("{}: denoised radiance off by", shot.name), bias, "%").at_most(1.0),
    ])
}

/// A photograph that shares no paths with the reference, which would hide some of its noise.
pub fn independent(renderer: &mut Renderer, frame: &Frame, samples: u32) -> Result<Picture<f32>> {
    let frame = Frame { path_seed: 1, ..frame.clone() };
    Ok(renderer.photograph(&frame, samples, |_, _| Ok(()))?.linear)
}
