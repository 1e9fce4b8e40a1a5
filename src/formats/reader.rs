//! Choosing the reader for a model's file, by its content. A new format joins in [`read`].

use std::io::{BufRead, Seek};
use std::path::Path;

use super::entry::{self, Entry};
use super::fault::Fault;
use super::import::{BuildDetails, Import};
use super::minecraft::{Looks, schematic};
use super::{limits, qb, slab6, vox};
use crate::cells::blocks;
use crate::files::foreign;
use crate::settings::shorten;
use crate::{Error, ErrorKind, Result};

/// By these a model is found in a zip. Elsewhere its content tells.
const ENDINGS: [&str; 6] = ["vox", "qb", "schem", "schematic", "litematic", "nbt"];

/// Reads a model in any of the formats, or the only one in a zip. `looks` are for the blocks of
/// Minecraft.
pub fn open(path: &Path, looks: &Looks) -> Result<Import> {
    let is_zipped = entry::zip_along(path).is_some();
    let entry = if is_zipped { only_model(path)? } else { Entry::on_disk(path.to_owned()) };
    let refusal = |fault| {
        let kind = if matches!(fault, Fault::Io(_)) { ErrorKind::Io } else { ErrorKind::Input };
        Error::new(kind, format!("{}: {fault}", entry.path().display()))
    };
    if entry.exists() && !entry.is_file() {
        return Err(refusal(Fault::Unsuitable("this is not a file; name a model".into())));
    }
    let mut file = entry.open().map_err(|cause| refusal(cause.into()))?;
    if !file.fill_buf().is_ok_and(schematic::is_schematic) {
        return read(file, entry.stamp().0, &entry.name()).map_err(refusal);
    }
    let build = schematic::read(file).map_err(|cause| {
        refusal(Fault::Unsuitable(foreign::format(&[], &entry.name()).map_or(cause, str::to_owned)))
    })?;
    let schematic::Schematic { model, boxes, guessed, entities, tally } =
        schematic::dress(&build, looks);
    let mut import = Import { entities, warnings: build.warnings, ..Import::new(model, boxes) };
    import.warnings.extend(looks.take_warnings());
    import.warnings.extend(
        (import.model.blocks().len() == blocks::standard().len())
            .then(|| "it holds nothing but air".to_owned()),
    );
    import.details.build = Some(BuildDetails { unknown_blocks: guessed, entities: tally });
    Ok(import)
}

/// `path` is a zip, or leads into one.
fn only_model(path: &Path) -> Result<Entry> {
    let named = Entry::at(path)?;
    let found = named.search(|it| it.is_file() && (*it == named || it.has_ending(&ENDINGS)));
    let inner = |it: &Entry| it.path().strip_prefix(named.path()).unwrap_or(it.path()).to_owned();
    let cause = match &found[..] {
        [only] => return Ok(only.clone()),
        [first, ..] => {
            let names = Vec::from_iter(found.iter().map(|it| inner(it).display().to_string()));
            let example = path.join(inner(first));
            format!(
                "it holds several models: {}; name one, as in {}",
                shorten(&names.join(", ")),
                example.display()
            )
        }
        [] if !named.search(|it| it.join("assets").is_folder()).is_empty() => {
            "it is a resource pack or a jar; name a build or a world, and give this with --pack"
                .to_owned()
        }
        [] if !named
            .search(|it| it.has_ending(&["zip", "rar", "7z"]) && it.is_file())
            .is_empty() =>
        {
            "it holds further archives; unpack it first".to_owned()
        }
        [] => "it holds no model, build or Minecraft world".to_owned(),
    };
    Err(Error::new(ErrorKind::Input, format!("{}: {cause}", path.display())))
}

/// Chooses by the first bytes. Two formats are called `.vox`, and Qubicle's has no signature.
pub fn read(mut file: impl BufRead + Seek, length: u64, name: &str) -> Result<Import, Fault> {
    let start = Vec::from_iter(file.fill_buf()?.iter().copied().take(foreign::START_BYTES));
    let refuse = |cause: &str| Err(Fault::Unsuitable(cause.into()));
    if length == 0 {
        refuse("the file is empty; save or fetch it again")
    } else if let Some(what) = foreign::format(&start, name).filter(|_| !start.starts_with(b"VOX "))
    {
        refuse(what)
    } else if length > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES;
        refuse(&format!("{length} bytes are past the limit of {limit}; split the scene"))
    } else if start.starts_with(b"VOX ") {
        vox::read(file, length)
    } else if name.to_lowercase().ends_with(".qb") {
        qb::read(file, length)
    } else if let Some(size) = slab6::size_in(&start) {
        slab6::read(file, length, size)
    } else {
        refuse(&format!(
            "it has \"{}\" at byte 0, as no format does that voxray reads; those are .{}, Minecraft \
             worlds, zips of these, and .voxray",
            start[..start.len().min(8)].escape_ascii(),
            ENDINGS.join(", .")
        ))
    }
}
