//! Files and folders that lie on disk or in a zip, and are found whatever the case of their names.
//!
//! A zip counts as a folder. What is in it is only ever unpacked into memory.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use zip::ZipArchive;

use super::limits;
use super::recent::Recent;
use crate::{Error, ErrorKind, Result};

/// A region is opened for each of its chunks, and takes some MB.
const KEPT_FILES: usize = 16;

/// The length of a file and when it was written. In a zip, that is when the zip was.
pub type Stamp = (u64, Option<SystemTime>);

pub trait Content: BufRead + Seek + Send {}
impl<T: BufRead + Seek + Send> Content for T {}

/// A name that may or may not exist.
#[derive(Clone)]
pub struct Entry {
    /// It goes on into a zip as into a folder.
    path: PathBuf,
    /// With its key there, which is empty for the zip itself.
    zip: Option<(Arc<Zip>, String)>,
}

struct Zip {
    archive: Mutex<ZipArchive<BufReader<File>>>,
    written: Option<SystemTime>,
    /// The number and the name of each file, by its key: that name in lower case, after a slash.
    files: BTreeMap<String, (usize, String)>,
    unpacked: Recent<usize, Result<Arc<[u8]>, String>>,
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        match (&self.zip, &other.zip) {
            (Some((zip, key)), Some((other_zip, other_key))) => {
                Arc::ptr_eq(zip, other_zip) && key == other_key
            }
            _ => self.path == other.path,
        }
    }
}

/// The zip that `path` names or leads into.
pub fn zip_along(path: &Path) -> Option<&Path> {
    let (file, mut start) =
        (path.components().as_path().ancestors().find(|it| it.is_file())?, [0; 4]);
    File::open(file).and_then(|mut it| it.read_exact(&mut start)).ok()?;
    matches!(&start, b"PK\x03\x04" | b"PK\x05\x06").then_some(file)
}

/// What `path` names on disk, and the names by which it goes on into that, if that is a zip.
pub fn split_at_zip(path: &Path) -> (&Path, Vec<String>) {
    let outer = zip_along(path).unwrap_or(path);
    let inner = path.iter().skip(outer.iter().count());
    (outer, inner.map(|name| name.to_string_lossy().into_owned()).collect())
}

impl Entry {
    /// Fails if there is nothing at `path`.
    pub fn at(path: &Path) -> Result<Self> {
        let refusal =
            |kind, cause: String| Error::new(kind, format!("{}: {cause}", path.display()));
        let unreadable =
            |cause: io::Error| refusal(ErrorKind::Io, format!("cannot read it: {cause}"));
        let Some(file) = zip_along(path) else {
            return Ok(Self::on_disk(fs::canonicalize(path).map_err(unreadable)?));
        };
        let zip = Zip::read(File::open(file).map_err(unreadable)?).map_err(|cause| {
            refusal(
                ErrorKind::Input,
                format!("the zip file is damaged, so fetch it again: {cause}"),
            )
        })?;
        let root = Self {
            path: fs::canonicalize(file).map_err(unreadable)?,
            zip: Some((Arc::new(zip), String::new())),
        };
        let inner = path.strip_prefix(file).expect("it is an ancestor").iter();
        let entry = inner.fold(root, |entry, name| entry.join(&name.to_string_lossy()));
        let exists = entry.is_file() || entry.is_folder();
        exists
            .then_some(entry)
            .ok_or_else(|| refusal(ErrorKind::Io, "the zip file holds no such thing".into()))
    }

    pub fn on_disk(path: PathBuf) -> Self {
        Self { path, zip: None }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Whether its name ends in a dot and one of these.
    pub fn has_ending(&self, endings: &[&str]) -> bool {
        self.path
            .extension()
            .is_some_and(|own| endings.iter().any(|it| own.eq_ignore_ascii_case(it)))
    }

    /// `None` for a zip itself, whose neighbours on disk have nothing to do with what it holds.
    pub fn parent(&self) -> Option<Self> {
        let zip = match &self.zip {
            Some((zip, key)) => Some((zip.clone(), key.rsplit_once('/')?.0.to_owned())),
            None => None,
        };
        Some(Self { path: self.path.parent()?.to_owned(), zip })
    }

    /// `names` have slashes between them.
    pub fn join(&self, names: &str) -> Self {
        names.split('/').fold(self.clone(), |folder, name| folder.child(name))
    }

    fn child(&self, name: &str) -> Self {
        let path = self.path.join(name);
        match &self.zip {
            Some((zip, key)) => {
                Self { path, zip: Some((zip.clone(), format!("{key}/{}", name.to_lowercase()))) }
            }
            None if path.exists() => Self::on_disk(path),
            None => {
                let others = fs::read_dir(&self.path).into_iter().flatten().flatten();
                let alike = others.filter(|it| it.file_name().eq_ignore_ascii_case(name));
                Self::on_disk(alike.map(|it| it.path()).min().unwrap_or(path))
            }
        }
    }

    /// In order, and without those that macOS adds to archives.
    pub fn children(&self) -> Vec<Self> {
        let mut all: Vec<_> = match &self.zip {
            None => fs::read_dir(&self.path)
                .into_iter()
                .flatten()
                .flatten()
                .map(|it| Self::on_disk(it.path()))
                .collect(),
            Some((zip, key)) => {
                let depth = key.matches('/').count();
                let mut names =
                    Vec::from_iter(zip.below(key).filter_map(|it| it.split('/').nth(depth)));
                names.dedup_by_key(|name| name.to_lowercase());
                names.into_iter().map(|name| self.child(name)).collect()
            }
        };
        all.retain(|it| it.name() != "__MACOSX" && !it.name().starts_with("._"));
        all.sort_by(|a, b| a.path.cmp(&b.path));
        all
    }

    /// Of itself and what lies up to [`limits::FOLDER_DEPTH`] below, the nearest that are wanted.
    pub fn search(&self, is_wanted: impl Fn(&Self) -> bool) -> Vec<Self> {
        let mut level = vec![self.clone()];
        for _ in 0..=limits::FOLDER_DEPTH {
            if level.iter().any(&is_wanted) {
                level.retain(is_wanted);
                return level;
            }
            level = level.iter().flat_map(Self::children).take(limits::SEARCHED_NAMES).collect();
        }
        Vec::new()
    }

    pub fn is_file(&self) -> bool {
        self.zip
            .as_ref()
            .map_or_else(|| self.path.is_file(), |(zip, key)| zip.files.contains_key(key))
    }

    pub fn is_folder(&self) -> bool {
        let in_zip =
            |(zip, key): &(Arc<Zip>, String)| key.is_empty() || zip.below(key).next().is_some();
        self.zip.as_ref().map_or_else(|| self.path.is_dir(), in_zip)
    }

    pub fn exists(&self) -> bool {
        self.is_file() || self.path.exists()
    }

    pub fn stamp(&self) -> Stamp {
        let Some((zip, key)) = &self.zip else {
            return fs::metadata(&self.path).map_or((0, None), |it| (it.len(), it.modified().ok()));
        };
        let mut archive = zip.archive.lock().unwrap_or_else(PoisonError::into_inner);
        let length =
            zip.files.get(key).and_then(|it| Some(archive.by_index_raw(it.0).ok()?.size()));
        (length.unwrap_or(0), zip.written)
    }

    /// Refuses all but regular files, because opening a pipe would wait for a writer.
    pub fn open(&self) -> io::Result<Box<dyn Content>> {
        match &self.zip {
            Some((zip, key)) => {
                let (number, _) = zip.files.get(key).ok_or(io::ErrorKind::NotFound)?;
                let bytes =
                    zip.unpacked.get(*number, || zip.unpack(*number).map_err(|it| it.to_string()));
                Ok(Box::new(Cursor::new(bytes.map_err(io::Error::other)?)))
            }
            None if fs::metadata(&self.path)?.is_file() => {
                Ok(Box::new(BufReader::new(File::open(&self.path)?)))
            }
            None => Err(io::Error::other("it is not a regular file")),
        }
    }
}

impl Zip {
    fn read(file: File) -> io::Result<Self> {
        let written = file.metadata()?.modified().ok();
        let archive = ZipArchive::new(BufReader::new(file))?;
        // Some programs on Windows write backslashes.
        let names = archive
            .file_names()
            .enumerate()
            .filter_map(|(number, name)| Some((number, name.ok()?.replace('\\', "/"))));
        let files = names.filter(|(_, name)| !name.ends_with('/')).map(|(number, name)| {
            let name = Vec::from_iter(name.split('/').filter(|it| !matches!(*it, "" | "." | "..")))
                .join("/");
            (format!("/{}", name.to_lowercase()), (number, name))
        });
        let files = files.collect();
        Ok(Self { archive: Mutex::new(archive), written, files, unpacked: Recent::new(KEPT_FILES) })
    }

    /// The names of all files in the folder with that key.
    fn below(&self, key: &str) -> impl Iterator<Item = &str> {
        // In ASCII, the digit follows the slash.
        self.files.range(format!("{key}/")..format!("{key}0")).map(|(_, (_, name))| &**name)
    }

    fn unpack(&self, number: usize) -> io::Result<Arc<[u8]>> {
        let mut archive = self.archive.lock().unwrap_or_else(PoisonError::into_inner);
        let mut file = archive.by_index(number)?;
        let most = file.compressed_size().saturating_mul(limits::ZIP_RATIO);
        let most = most.clamp(limits::ANY_ZIPPED_BYTES, limits::ZIPPED_BYTES);
        if file.size() > most {
            let cause =
                format!("it is past the limit of {} MiB in a zip; unpack that first", most >> 20);
            return Err(io::Error::other(cause));
        }
        let mut bytes: Arc<[u8]> = std::iter::repeat_n(0, file.size() as usize).collect();
        file.read_exact(Arc::get_mut(&mut bytes).expect("it is new"))?;
        // The checksum is tested at the end.
        match file.read(&mut [0])? {
            0 => Ok(bytes),
            _ => Err(io::Error::other("it is longer than the zip says")),
        }
    }
}
