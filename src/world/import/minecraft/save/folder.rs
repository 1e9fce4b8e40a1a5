//! Finds the regions of a dimension from any path into a world.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use super::region::place_in_name;
use crate::{Error, ErrorKind, Result, settings::shorten};

pub const OVERWORLD: &str = "minecraft:overworld";
pub const NETHER: &str = "minecraft:the_nether";
pub const END: &str = "minecraft:the_end";

pub struct Location {
    /// The folder with `level.dat`, if there is one.
    pub world: Option<PathBuf>,
    pub dimension: String,
    /// The folder of the regions, or the only one.
    pub regions: PathBuf,
}

/// Whether the path is for [`Location::find`], and not a model.
pub fn is_world(path: &Path) -> bool {
    let ends_in = |ending| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(ending));
    path.is_dir()
        || ends_in("mca")
        || ends_in("mcr")
        || path.file_name().is_some_and(|it| it == "level.dat")
}

pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths = Vec::from_iter(
        std::fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path()),
    );
    paths.sort();
    paths
}

fn with_ending(path: &Path, ending: &str) -> PathBuf {
    let mut text = path.as_os_str().to_owned();
    text.push(ending);
    text.into()
}

fn has_regions(folder: &Path) -> bool {
    entries(folder).iter().any(|path| place_in_name(path).is_some())
}

/// The name that the game has for a dimension.
pub fn canonical(name: &str) -> String {
    match name.trim_start_matches("minecraft:") {
        "nether" | "the_nether" | "DIM-1" => NETHER.to_owned(),
        "end" | "the_end" | "DIM1" => END.to_owned(),
        "DIM0" => OVERWORLD.to_owned(),
        name if name.contains(':') => name.to_owned(),
        name => format!("minecraft:{name}"),
    }
}

/// Whether a user means that dimension by `wanted`, which may leave out the namespace.
fn is_called(dimension: &str, wanted: &str) -> bool {
    dimension == canonical(wanted) || dimension.split_once(':').is_some_and(|it| it.1 == wanted)
}

/// The folders of regions in a world, in the layouts from before version 26.1 and since.
fn dimensions(world: &Path) -> BTreeMap<String, PathBuf> {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let mut all = vec![(OVERWORLD.to_owned(), world.to_owned())];
    let numbered = entries(world).into_iter().filter(|path| name(path).starts_with("DIM"));
    all.extend(numbered.map(|path| (canonical(&name(&path)), path)));
    // Servers of the Bukkit family keep a world of its own for each.
    for (ending, folder) in [("_nether", "DIM-1"), ("_the_end", "DIM1")] {
        all.push((canonical(folder), with_ending(world, ending).join(folder)));
    }
    for space in entries(&world.join("dimensions")) {
        for outer in entries(&space) {
            let own = format!("{}:{}", name(&space), name(&outer));
            all.extend(
                entries(&outer).into_iter().map(|inner| (format!("{own}/{}", name(&inner)), inner)),
            );
            all.push((own, outer));
        }
    }
    all.into_iter()
        .map(|(name, path)| (name, path.join("region")))
        .filter(|it| has_regions(&it.1))
        .collect()
}

impl Location {
    pub fn find(path: &Path, wanted: Option<&str>) -> Result<Self> {
        let refusal = |kind, cause: &str| Error::new(kind, format!("{}: {cause}", path.display()));
        let whole = std::fs::canonicalize(path)
            .map_err(|cause| refusal(ErrorKind::Io, &format!("cannot read it: {cause}")))?;
        let is_region = whole.is_file() && !whole.ends_with("level.dat");
        if is_region && whole.extension().is_some_and(|it| it == "mcr") {
            return Err(refusal(ErrorKind::Input, TOO_OLD));
        } else if is_region || has_regions(&whole) && dimensions(&whole).is_empty() {
            let folder = if is_region { whole.parent().unwrap_or(&whole) } else { &whole };
            let world = folder.ancestors().take(6).find(|it| it.join("level.dat").is_file());
            let named = world.into_iter().flat_map(dimensions).find(|(_, it)| it == folder);
            if let Some(((own, _), wanted)) = named.as_ref().zip(wanted)
                && !is_called(own, wanted)
            {
                let cause =
                    format!("it lies in {own}; for another dimension, name the world's folder");
                return Err(refusal(ErrorKind::Usage, &cause));
            }
            let world = world.filter(|_| named.is_some()).map(Path::to_owned);
            let dimension =
                named.map(|it| it.0).or(wanted.map(canonical)).unwrap_or(OVERWORLD.to_owned());
            return Ok(Self { world, dimension, regions: whole.clone() });
        }
        let mut world =
            if whole.is_file() { whole.parent().unwrap_or(&whole).to_owned() } else { whole };
        // An archive of a world often unpacks into a folder within a folder.
        let inner: Vec<_> =
            entries(&world).into_iter().filter(|it| it.join("level.dat").is_file()).collect();
        // A server's folder holds one world, and perhaps its other dimensions as worlds of their own.
        let is_part_of = |first: &Path, other: &PathBuf| {
            ["", "_nether", "_the_end"].iter().any(|ending| *other == with_ending(first, ending))
        };
        if let Some(first) = inner.first()
            && inner.iter().all(|other| is_part_of(first, other))
            && dimensions(&world).is_empty()
        {
            world = first.clone();
        }
        let all = dimensions(&world);
        let is_wanted = |name: &&String| match wanted {
            Some(wanted) => is_called(name, wanted),
            None => *name == OVERWORLD || !all.contains_key(OVERWORLD),
        };
        if let Some(dimension) = all.keys().find(is_wanted) {
            return Ok(Self {
                regions: all[dimension].clone(),
                dimension: dimension.clone(),
                world: Some(world),
            });
        }
        let listed = |names: Vec<String>| shorten(&names.join(", "));
        Err(match wanted {
            Some(wanted) if !all.is_empty() => {
                let names = Vec::from_iter(all.into_keys()).join(", ");
                refusal(
                    ErrorKind::Usage,
                    &format!(
                        "it has no regions in the dimension {:?}; it has {names}",
                        shorten(wanted)
                    ),
                )
            }
            _ if world.join("db").is_dir() => refusal(
                ErrorKind::Input,
                "it is a world of the Bedrock Edition, and voxray reads those of the Java Edition",
            ),
            _ if entries(&world.join("region"))
                .iter()
                .any(|it| it.extension().is_some_and(|it| it == "mcr")) =>
            {
                refusal(ErrorKind::Input, TOO_OLD)
            }
            _ if inner.len() > 1 => {
                let names = listed(
                    inner
                        .iter()
                        .map(|it| it.file_name().unwrap_or_default().display().to_string())
                        .collect(),
                );
                refusal(ErrorKind::Input, &format!("it holds several worlds; name one of {names}"))
            }
            _ => refusal(
                ErrorKind::Input,
                "it is a folder, but holds no Minecraft world: there are no files such as region/r.0.0.mca",
            ),
        })
    }
}

const TOO_OLD: &str = "its regions are from before version 1.2; open the world once in a later one";
