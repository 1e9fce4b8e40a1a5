//! How a saved world names the model or the Minecraft scene that its edits lie on.
//!
//! Worlds get passed on, so the file has the source's name and no folder. A source that does not
//! lie beside it is found through a note among the user's own data.

use std::fs;
use std::path::{Path, PathBuf};

use glam::IVec3;
use serde::{Deserialize, Serialize};

use crate::camera::check_point;
use crate::files::fingerprint::Fingerprint;
use crate::formats::source_file::SourceFile;
use crate::settings::shorten;
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Link {
    pub name: String,
    /// The names that lead on to it, where that is a zip with several.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    inner: Vec<String>,
    pub dimension: Option<String>,
    /// Of the source as it was when the edits were saved.
    pub fingerprint: Fingerprint,
    /// Where the source's own origin lay among the cells. A model that grows moves it.
    pub origin: IVec3,
    /// The name of the note.
    note: Fingerprint,
}

impl Link {
    pub fn new(source: &SourceFile, origin: IVec3) -> Self {
        let (path, fingerprint) = (&source.path, source.fingerprint());
        Self {
            name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            inner: source.inner.clone(),
            dimension: source.dimension.clone(),
            fingerprint,
            origin,
            note: Fingerprint::of([path.as_os_str().as_encoded_bytes(), fingerprint.as_ref()]),
        }
    }

    pub fn check(&self) -> Result<()> {
        let is_plain = |name: &str| Path::new(name).file_name() == Some(name.as_ref());
        if let Some(name) = self.inner.iter().chain([&self.name]).find(|name| !is_plain(name)) {
            let name = shorten(name);
            return Err(Error::usage(format!("its source, {name:?}, is no plain name")));
        }
        check_point("origin of its source", self.origin.as_dvec3())
    }

    /// The source of the saved world at `world`.
    pub fn find(&self, world: &Path) -> Result<PathBuf> {
        let noted = self.note_path().and_then(|note| fs::read_to_string(note).ok());
        let noted = noted.map(PathBuf::from);
        let mut places = noted.clone().into_iter().chain([self.beside(world)]);
        let inside = |place| self.inner.iter().fold(place, |path: PathBuf, name| path.join(name));
        places.find(|place| place.exists()).map(inside).ok_or_else(|| {
            let (world, name) = (world.display(), &self.name);
            let gone = noted.map(|it| format!(" and is no longer at {}", it.display()));
            let why = format!(
                "{world}: its edits lie on {name}, which is not beside it{}; put the two into one \
                 folder",
                gone.unwrap_or_default()
            );
            Error::new(ErrorKind::Input, why)
        })
    }

    /// The note that [`Self::find`] needs to get from `world` to `source`, if it needs one.
    pub fn note_for(&self, world: &Path, source: &Path) -> Option<PathBuf> {
        let is_beside = self.beside(world).canonicalize().is_ok_and(|beside| beside == source);
        self.note_path().filter(|_| !is_beside)
    }

    fn beside(&self, world: &Path) -> PathBuf {
        world.canonicalize().as_deref().unwrap_or(world).with_file_name(&self.name)
    }

    fn note_path(&self) -> Option<PathBuf> {
        let data = if cfg!(test) { std::env::temp_dir() } else { dirs::data_local_dir()? };
        Some(data.join("voxray").join("sources").join(self.note.to_string()))
    }
}
