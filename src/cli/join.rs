//! `voxray join`.

use std::path::{Path, PathBuf};

use glam::UVec2;

use super::inputs::Inputs;
use crate::files;
use crate::studio::{self, Format, PartLabel, Rgba};
use crate::{Error, ErrorKind, Photograph, Result};

/// The most numbers of missing parts that a message lists.
const LISTED: usize = 20;

#[derive(clap::Args)]
pub struct Args {
    /// All parts, in any order
    #[arg(value_name = "PART", required = true)]
    parts: Vec<PathBuf>,
    /// The picture: .png, .jpg or .webp as shown, or linear .exr
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(Args { parts, output }: Args) -> Result<()> {
    let format = Format::of(&output).ok().filter(|format| !format.is_film()).ok_or_else(|| {
        Error::usage(format!(
            "{}: the name must end in .png, .jpg, .webp or .exr",
            output.display()
        ))
    })?;
    let mut inputs = Inputs::default();
    inputs.add("a part", &parts);
    inputs.spare(&output)?;
    files::check_writable(&output)?;
    let labelled = parts.iter().map(|path| Ok((&**path, PartLabel::read(path)?)));
    let mut parts = labelled.collect::<Result<Vec<_>>>()?;
    parts.sort_by_key(|(_, label)| label.part.number);
    check_complete(&parts).map_err(|why| Error::new(ErrorKind::Input, why))?;

    let first = &parts[0].1;
    let mut whole = Photograph::new(first.whole, first.has_alpha)?;
    for (path, label) in &parts {
        whole.paste(&label.read_band(path)?, label.corner())?;
    }
    let (alpha, PartLabel { command, fingerprint, .. }) = (whole.alpha.as_deref(), first);
    match format {
        Format::Exr => studio::write_layered_exr(&output, &whole.linear, alpha, &[], *fingerprint),
        _ => Rgba::new(&whole.display, alpha).write(&output, format, command, *fingerprint),
    }
}

/// `parts` are in the order of their numbers.
fn check_complete(parts: &[(&Path, PartLabel)]) -> Result<(), String> {
    for ((one, before), (other, label)) in parts.iter().zip(&parts[1..]) {
        let (one, other) = (one.display(), other.display());
        if picture_of(before) != picture_of(label) {
            let why =
                "their options, the content of their inputs or their versions of voxray differ";
            return Err(format!("{one} and {other} are parts of different pictures: {why}"));
        } else if before.part == label.part {
            return Err(format!("{one} and {other} are both part {}", label.part.number));
        }
    }
    let count = parts[0].1.part.count;
    let is_missing =
        |number: &u32| parts.binary_search_by_key(number, |it| it.1.part.number).is_err();
    let missing: Vec<_> =
        (1..=count).filter(is_missing).take(LISTED).map(|number| number.to_string()).collect();
    match count as usize - parts.len() {
        0 => Ok(()),
        lacking => Err(format!("{lacking} of {count} parts are missing: {}", missing.join(", "))),
    }
}

/// What all parts of one picture share.
fn picture_of(label: &PartLabel) -> (u32, UVec2, bool, String) {
    let identity = label.fingerprint.map_or_else(|| label.command.clone(), String::from);
    (label.part.count, label.whole, label.has_alpha, identity)
}
