//! The files of resource packs and jars, zipped or not. They are only ever read into memory.

use std::{
    fs::File,
    io::BufReader,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

use serde::Deserialize;
use serde_json::Value;
use zip::{ZipArchive, result::ZipError};

use crate::{
    Error, ErrorKind, Result,
    world::import::minecraft::{
        limits,
        nbt::{Cause, past_limit, read_at_most},
    },
};

/// The format that picks a pack's overlays, unless a client jar says which its game has.
const PACK_FORMAT: u64 = 84;

/// Packs, of which later ones win file by file.
#[derive(Default)]
pub struct Archives(Vec<Archive>);

struct Archive {
    path: PathBuf,
    zip: Option<Mutex<ZipArchive<BufReader<File>>>>,
    /// The folders that may hold `assets`, each with its slash. The first is the pack's own.
    roots: Vec<String>,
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
        let mut all = Self(paths.iter().map(|path| Archive::open(path)).collect::<Result<_>>()?);
        // Mods often have placeholders in these files, and the assets are sound without them.
        let json = |pack: usize, name| {
            let file = all.0[pack].read(pack, &all.0[pack].roots[0], name);
            file.map(|file| file.and_then(|it| it.json::<Value>().ok()))
        };
        let mut format = PACK_FORMAT;
        for pack in 0..paths.len() {
            let version = json(pack, "version.json")?.unwrap_or_default();
            let of_game = &version["pack_version"];
            let found = [&of_game["resource_major"], &of_game["resource"], of_game]
                .into_iter()
                .find_map(Value::as_u64);
            format = found.unwrap_or(format);
        }
        let descriptions = (0..paths.len()).map(|pack| json(pack, "pack.mcmeta"));
        for (description, archive) in
            descriptions.collect::<Result<Vec<_>>>()?.into_iter().zip(&mut all.0)
        {
            let entries = description.unwrap_or_default()["overlays"]["entries"].take();
            for entry in entries.as_array().into_iter().flatten().filter(|it| applies(it, format)) {
                let folder = entry["directory"].as_str().filter(|name| is_plain(name));
                archive.roots.extend(folder.map(|name| format!("{}{name}/", archive.roots[0])));
            }
        }
        Ok(all)
    }

    /// `name` is as in `minecraft:block/stone`. `kind` is its folder, and `ending` that of its file.
    pub fn find(&self, kind: &str, name: &str, ending: &str) -> Result<Option<Resource>> {
        let (space, name) = name.split_once(':').unwrap_or(("minecraft", name));
        let file = format!("assets/{space}/{kind}/{name}{ending}");
        if !is_plain(&file) {
            return Ok(None);
        }
        for (pack, archive) in self.0.iter().enumerate().rev() {
            for root in archive.roots.iter().rev() {
                if let Some(resource) = archive.read(pack, root, &file)? {
                    return Ok(Some(resource));
                }
            }
        }
        Ok(None)
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(|archive| &*archive.path)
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
            |kind, cause: String| Error::new(kind, format!("{}: {cause}", path.display()));
        let no_assets = || {
            refusal(ErrorKind::Input, "it has no folder called assets, so it is no resource pack and no jar of a client or a mod".to_owned())
        };
        let file = std::fs::metadata(path)
            .and_then(|it| it.is_file().then(|| File::open(path)).transpose());
        let Some(file) =
            file.map_err(|cause| refusal(ErrorKind::Io, format!("cannot read the pack: {cause}")))?
        else {
            let inner = std::fs::read_dir(path).into_iter().flatten().flatten();
            let inner = inner.map(|entry| format!("{}/", entry.file_name().display()));
            let mut roots = [String::new()].into_iter().chain(inner);
            let root =
                roots.find(|root| path.join(root).join("assets").is_dir()).ok_or_else(no_assets)?;
            return Ok(Self { path: path.to_owned(), zip: None, roots: vec![root] });
        };
        let zip = ZipArchive::new(BufReader::new(file));
        let zip = zip.map_err(|cause| {
            refusal(ErrorKind::Input, format!("the pack is no zip file, or is damaged: {cause}"))
        })?;
        // People often zip the pack's folder, and not its contents.
        let root_of = |name: &str| match name.split_once('/')? {
            ("assets", _) => Some(String::new()),
            (first, rest) => rest
                .starts_with("assets/")
                .then(|| format!("{first}/"))
                .filter(|_| first != "__MACOSX"),
        };
        let root =
            zip.file_names().filter_map(|name| root_of(&name.ok()?)).min().ok_or_else(no_assets)?;
        Ok(Self { path: path.to_owned(), zip: Some(Mutex::new(zip)), roots: vec![root] })
    }

    fn read(&self, pack: usize, root: &str, name: &str) -> Result<Option<Resource>> {
        let name = format!("{root}{name}");
        let place = format!("{}: {name}", self.path.display());
        match self.bytes(&name) {
            Ok(bytes) => Ok(bytes.map(|bytes| Resource { bytes, place, pack })),
            Err(cause) => Err(Error::new(ErrorKind::Input, format!("{place}: {cause}"))),
        }
    }

    fn bytes(&self, name: &str) -> Result<Option<Vec<u8>>, Cause> {
        let Some(zip) = &self.zip else {
            let path = Some(self.path.join(name)).filter(|path| path.is_file());
            let file = path.map(File::open).transpose().map_err(|cause| cause.to_string())?;
            return file.map(|file| read_at_most(file, limits::PART_BYTES)).transpose();
        };
        match zip.lock().unwrap_or_else(PoisonError::into_inner).by_name(name) {
            Ok(file) => read_at_most(file, limits::PART_BYTES).map(Some),
            Err(ZipError::FileNotFound) => Ok(None),
            Err(cause) => Err(cause.to_string()),
        }
    }
}
