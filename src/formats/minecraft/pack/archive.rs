//! The files of resource packs and jars, zipped or not. They are only ever read into memory.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use serde::Deserialize;
use serde_json::Value;

use crate::files::foreign;
use crate::formats::entry::Entry;
use crate::formats::minecraft::limits;
use crate::formats::minecraft::nbt::{past_limit, read_at_most, too_large};
use crate::{Error, ErrorKind, Result};

/// The format that picks a pack's overlays, unless a client jar says which its game has.
const PACK_FORMAT: u64 = 84;

/// Packs, of which later ones win file by file. A file that is damaged counts as absent, with a warning.
#[derive(Default)]
pub struct Archives {
    all: Vec<Archive>,
    /// All so far, and how many have been taken.
    warnings: Mutex<(Vec<String>, usize)>,
}

struct Archive {
    path: PathBuf,
    /// Where `path` leads.
    named: Entry,
    /// The folders that may hold `assets`. The first is the pack's own.
    roots: Vec<Entry>,
}

/// A file of a pack.
pub struct Resource {
    pub bytes: Vec<u8>,
    /// The pack and the file in it, for messages.
    pub place: String,
    /// Which pack has it.
    pub pack: usize,
}

impl Resource {
    pub fn refusal(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(ErrorKind::Input, format!("{}: {cause}", self.place))
    }

    pub fn json<T: serde::de::DeserializeOwned>(&self) -> Result<T> {
        if self.bytes.len() > limits::JSON_BYTES {
            return Err(self.refusal(past_limit(limits::JSON_BYTES >> 20, "MiB of JSON")));
        }
        let text = String::from_utf8_lossy(&self.bytes);
        // As in the game, what follows the first value is ignored, and a key may be repeated.
        let mut reader = serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}'));
        Value::deserialize(&mut reader)
            .and_then(serde_json::from_value)
            .map_err(|cause| self.refusal(crate::settings::shorten(&cause.to_string())))
    }
}

impl Archives {
    pub fn open(paths: &[PathBuf]) -> Result<Self> {
        let all = paths.iter().map(|path| Archive::open(path)).collect::<Result<_>>()?;
        let mut packs = Self { all, ..Self::default() };
        // Mods often have placeholders in these files, and the assets are sound without them.
        let json = |pack: usize, name| {
            let file = packs.all[pack].read(pack, &packs.all[pack].roots[0], name);
            packs.or_warn(file).flatten().and_then(|it| it.json::<Value>().ok())
        };
        let mut format = PACK_FORMAT;
        for pack in 0..paths.len() {
            let version = json(pack, "version.json").unwrap_or_default();
            let of_game = &version["pack_version"];
            let found = [&of_game["resource_major"], &of_game["resource"], of_game]
                .into_iter()
                .find_map(Value::as_u64);
            format = found.unwrap_or(format);
        }
        let descriptions = Vec::from_iter((0..paths.len()).map(|pack| json(pack, "pack.mcmeta")));
        for (description, archive) in descriptions.into_iter().zip(&mut packs.all) {
            let description = description.unwrap_or_default();
            for entry in description["overlays"]["entries"]
                .as_array()
                .into_iter()
                .flatten()
                .filter(|it| applies(it, format))
            {
                let folder = entry["directory"].as_str().filter(|name| is_plain(name));
                archive.roots.extend(folder.map(|name| archive.roots[0].join(name)));
            }
        }
        Ok(packs)
    }

    /// `name` is as in `minecraft:block/stone`. `kind` is its folder, and `ending` that of its file.
    pub fn find(&self, kind: &str, name: &str, ending: &str) -> Option<Resource> {
        self.find_all(kind, name, ending).next()
    }

    /// That file of each pack and overlay, the one that wins first.
    pub fn find_all(
        &self,
        kind: &str,
        name: &str,
        ending: &str,
    ) -> impl Iterator<Item = Resource> + use<'_> {
        let (space, name) = name.split_once(':').unwrap_or(("minecraft", name));
        let file = format!("assets/{space}/{kind}/{name}{ending}");
        let packs = if is_plain(&file) { &self.all[..] } else { &[] };
        let roots = packs
            .iter()
            .enumerate()
            .flat_map(|(pack, it)| it.roots.iter().map(move |root| (pack, root)));
        roots
            .rev()
            .filter_map(move |(pack, root)| self.or_warn(self.all[pack].read(pack, root, &file))?)
    }

    pub fn or_warn<T>(&self, outcome: Result<T>) -> Option<T> {
        let error = match outcome {
            Ok(value) => return Some(value),
            Err(error) => error,
        };
        let (all, _) = &mut *self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        let warning = format!("{error}; it was passed over");
        match all.len().cmp(&limits::PACK_WARNINGS) {
            _ if all.contains(&warning) => {}
            Ordering::Less => all.push(warning),
            Ordering::Equal => all.push("further files of packs were passed over".to_owned()),
            Ordering::Greater => {}
        }
        None
    }

    /// Each comes once.
    pub fn take_warnings(&self) -> Vec<String> {
        let (all, taken) = &mut *self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        all[std::mem::replace(taken, all.len())..].to_vec()
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.all.iter().map(|archive| &*archive.path)
    }
}

/// Whether a name from a file stays within a pack's folder.
fn is_plain(name: &str) -> bool {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_-.".contains(letter);
    name.split('/').all(|part| {
        !matches!(part, "" | "." | "..") && part.len() < 200 && part.chars().all(is_plain)
    })
}

/// A range is one number, a pair, or has named ends.
fn applies(overlay: &Value, format: u64) -> bool {
    let range = &overlay["formats"];
    let end = |named: &str, own: &str, index: usize| {
        [&overlay[own], &overlay[own][0], &range[named], &range[index], range]
            .into_iter()
            .find_map(Value::as_u64)
    };
    end("min_inclusive", "min_format", 0).is_none_or(|least| least <= format)
        && end("max_inclusive", "max_format", 1).is_none_or(|most| format <= most)
}

impl Archive {
    fn open(path: &Path) -> Result<Self> {
        let refusal =
            |cause: &str| Error::new(ErrorKind::Input, format!("{}: {cause}", path.display()));
        let named = Entry::at(path)?;
        if !named.is_folder() {
            let no_zip =
                refusal("the pack is no zip file and no folder; unpack any other archive first");
            return Err(foreign::explained(path, no_zip));
        }
        // People often zip the pack's folder, or the one around that, and not its contents.
        let root = named.search(|it| it.join("assets").is_folder()).into_iter().next().ok_or_else(|| {
            refusal("it has no folder called assets, so it is no resource pack and no jar of a client or a mod")
        })?;
        Ok(Self { path: path.to_owned(), named, roots: vec![root] })
    }

    fn read(&self, pack: usize, root: &Entry, name: &str) -> Result<Option<Resource>> {
        let file = root.join(name);
        if !file.is_file() {
            return Ok(None);
        }
        let inner = file.path().strip_prefix(self.named.path()).unwrap_or(file.path());
        let place = format!("{}: {}", self.path.display(), inner.display());
        let read = || {
            if file.stamp().0 > limits::PART_BYTES as u64 {
                return Err(too_large(limits::PART_BYTES));
            }
            let bytes =
                read_at_most(file.open().map_err(|it| it.to_string())?, limits::PART_BYTES)?;
            foreign::stand_in(&bytes).map_or(Ok(bytes), |what| Err(what.to_owned()))
        };
        let bytes =
            read().map_err(|cause| Error::new(ErrorKind::Input, format!("{place}: {cause}")))?;
        Ok(Some(Resource { bytes, place, pack }))
    }
}
