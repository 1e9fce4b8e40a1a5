//! Finds the regions of a dimension from any path into a world.

use std::collections::BTreeMap;
use std::iter::successors;
use std::path::Path;

use super::region::place_in_name;
use crate::formats::entry::{Entry, zip_along};
use crate::settings::shorten;
use crate::{Error, ErrorKind, Result};

pub const OVERWORLD: &str = "minecraft:overworld";
pub const NETHER: &str = "minecraft:the_nether";
pub const END: &str = "minecraft:the_end";

pub struct Location {
    /// The folder with `level.dat`, if there is one.
    pub world: Option<Entry>,
    pub dimension: String,
    /// The folder of the regions, or the only one.
    pub regions: Entry,
}

/// Whether the path is for [`Location::find`], and not a model.
pub fn is_world(path: &Path) -> bool {
    let is_part = |it: &Entry| it.has_ending(&["mca", "mcr"]) || is_level(it);
    match zip_along(path) {
        Some(_) => Entry::at(path).is_ok_and(|zipped| !zipped.search(is_part).is_empty()),
        None => path.is_dir() || is_part(&Entry::on_disk(path.to_owned())),
    }
}

fn is_level(entry: &Entry) -> bool {
    entry.name().eq_ignore_ascii_case("level.dat")
}

fn has_level(folder: &Entry) -> bool {
    folder.join("level.dat").is_file()
}

fn has_regions(folder: &Entry) -> bool {
    folder.children().iter().any(|it| place_in_name(it.path()).is_some())
}

/// The folder beside `world` whose name goes on with `ending`.
fn with_ending(world: &Entry, ending: &str) -> Option<Entry> {
    Some(world.parent()?.join(&format!("{}{ending}", world.name())))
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
fn dimensions(world: &Entry) -> BTreeMap<String, Entry> {
    let mut all = vec![(OVERWORLD.to_owned(), world.clone())];
    let named = world.children().into_iter().map(|it| (it.name().to_uppercase(), it));
    all.extend(named.filter(|it| it.0.starts_with("DIM")).map(|(name, it)| (canonical(&name), it)));
    // Servers of the Bukkit family keep a world of its own for each.
    for (ending, folder) in [("_nether", "DIM-1"), ("_the_end", "DIM1")] {
        all.extend(with_ending(world, ending).map(|it| (canonical(folder), it.join(folder))));
    }
    for space in world.join("dimensions").children() {
        for outer in space.children() {
            let own = format!("{}:{}", space.name(), outer.name()).to_lowercase();
            let inner = outer.children().into_iter();
            all.extend(inner.map(|it| (format!("{own}/{}", it.name().to_lowercase()), it)));
            all.push((own, outer));
        }
    }
    all.into_iter()
        .map(|(name, folder)| (name, folder.join("region")))
        .filter(|it| has_regions(&it.1))
        .collect()
}

/// The worlds in a folder. A download often has its world some folders down, perhaps without
/// `level.dat`, and a server may keep the dimensions of its one world as worlds of their own.
fn worlds_in(folder: &Entry) -> Vec<Entry> {
    let mut found =
        folder.search(|it| has_level(it) || it.is_folder() && !dimensions(it).is_empty());
    if let Some(first) = found.first().cloned() {
        let others = ["_nether", "_the_end"].map(|ending| with_ending(&first, ending));
        found.retain(|it| !others.iter().flatten().any(|other| other == it));
    }
    if found.is_empty() { folder.search(has_regions) } else { found }
}

impl Location {
    pub fn find(path: &Path, wanted: Option<&str>) -> Result<Self> {
        let refusal = |kind, cause: &str| Error::new(kind, format!("{}: {cause}", path.display()));
        let named = Entry::at(path)?;
        let is_old = |it: &Entry| it.has_ending(&["mcr"]);
        let found = match () {
            () if is_level(&named) => Vec::from_iter(named.parent()),
            () if is_old(&named) => Vec::new(),
            () if named.is_folder() && !has_regions(&named) => worlds_in(&named),
            () => vec![named.clone()],
        };
        let [world] = &found[..] else {
            let inner =
                |it: &Entry| it.path().strip_prefix(named.path()).unwrap_or(it.path()).to_owned();
            let names = Vec::from_iter(found.iter().map(|it| inner(it).display().to_string()));
            let cause = match found.first() {
                Some(first) => format!(
                    "it holds several worlds; name one of {}, as in {}",
                    shorten(&names.join(", ")),
                    path.join(inner(first)).display()
                ),
                None => why_no_world(&named).to_owned(),
            };
            return Err(refusal(ErrorKind::Input, &cause));
        };
        let all = dimensions(world);
        if all.is_empty() && (!world.is_folder() || has_regions(world)) {
            return Self::of_regions(world.clone(), wanted)
                .map_err(|it| refusal(ErrorKind::Usage, &it));
        }
        let is_wanted = |name: &&String| match wanted {
            Some(wanted) => is_called(name, wanted),
            None => *name == OVERWORLD || !all.contains_key(OVERWORLD),
        };
        if let Some(dimension) = all.keys().find(is_wanted) {
            let (regions, world) = (all[dimension].clone(), Some(world.clone()));
            return Ok(Self { regions, dimension: dimension.clone(), world });
        }
        Err(match wanted.filter(|_| !all.is_empty()) {
            Some(wanted) => {
                let (wanted, names) = (shorten(wanted), Vec::from_iter(all.into_keys()).join(", "));
                let cause =
                    format!("it has no regions in the dimension {wanted:?}; it has {names}");
                refusal(ErrorKind::Usage, &cause)
            }
            None => refusal(ErrorKind::Input, why_no_world(world)),
        })
    }

    /// `regions` is one region or a folder of them, which may lie in a world.
    fn of_regions(regions: Entry, wanted: Option<&str>) -> Result<Self, String> {
        let folder = if regions.is_folder() { Some(regions.clone()) } else { regions.parent() };
        let world = successors(folder.clone(), Entry::parent).take(6).find(has_level);
        let own = world.iter().flat_map(dimensions).find(|(_, it)| Some(it) == folder.as_ref());
        let own = own.map(|(name, _)| name);
        if let Some((own, _)) = own.as_ref().zip(wanted).filter(|(own, it)| !is_called(own, it)) {
            return Err(format!(
                "it lies in {own}; for another dimension, name the world's folder"
            ));
        }
        let world = world.filter(|_| own.is_some());
        let dimension = own.or(wanted.map(canonical)).unwrap_or(OVERWORLD.to_owned());
        Ok(Self { world, dimension, regions })
    }
}

fn why_no_world(place: &Entry) -> &'static str {
    if place.join("db").is_folder() {
        "it is a world of the Bedrock Edition, and voxray reads those of the Java Edition"
    } else if !place.search(|it| it.has_ending(&["mcr"])).is_empty() {
        TOO_OLD
    } else {
        "it holds no Minecraft world: there are no files such as region/r.0.0.mca"
    }
}

pub const TOO_OLD: &str = "it is in the McRegion format (.mcr) from before version 1.2; open the world once in a later one";
