//! The file or the folder that a scene's cells come from.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::entry::split_at_zip;
use super::minecraft::World;
use crate::files::fingerprint::Fingerprint;

/// Reading all of a larger Minecraft world would hold up each picture of it. Such a world is known
/// by the table at the start of each region, in which the game notes when it saved each chunk.
const MOST_REGION_BYTES: u64 = 256 << 20;
const REGION_TABLE_BYTES: u64 = 8192;

/// A model, a schematic or a dimension of a Minecraft world.
#[derive(Debug)]
pub struct SourceFile {
    /// Absolute, and without links.
    pub path: PathBuf,
    /// The names that lead on to it, where that is a zip with several.
    pub inner: Vec<String>,
    pub dimension: Option<String>,
    /// The folder of a world's regions, unless `path` is one file.
    regions: Option<PathBuf>,
    fingerprint: OnceLock<Fingerprint>,
}

impl SourceFile {
    /// Its cells have just been read, so its fingerprint is taken now.
    pub fn of_model(path: &Path) -> Self {
        let (path, inner) = resolved(path);
        let fingerprint = Fingerprint::of_file(&path, u64::MAX).into();
        Self { path, inner, dimension: None, regions: None, fingerprint }
    }

    /// Its cells follow the files, so its fingerprint can wait until it is needed.
    pub fn of_world(path: &Path, world: &World) -> Self {
        let (mut path, inner) = resolved(path);
        if path.file_name().is_some_and(|name| name.eq_ignore_ascii_case("level.dat")) {
            path.pop();
        }
        let regions = path.is_dir().then(|| world.regions().to_owned());
        let dimension = Some(world.dimension().to_owned());
        Self { path, inner, dimension, regions, fingerprint: OnceLock::new() }
    }

    pub fn fingerprint(&self) -> Fingerprint {
        *self.fingerprint.get_or_init(|| {
            let Some(folder) = &self.regions else {
                return Fingerprint::of_file(&self.path, u64::MAX);
            };
            let is_of_chunks = |path: &PathBuf| {
                let ending = path.extension().unwrap_or_default();
                ending.eq_ignore_ascii_case("mca") || ending.eq_ignore_ascii_case("mcc")
            };
            let entries = folder.read_dir().into_iter().flatten().flatten();
            let files: Vec<_> = entries.map(|entry| entry.path()).filter(is_of_chunks).collect();
            let bytes: u64 = files.iter().flat_map(|it| it.metadata()).map(|it| it.len()).sum();
            let most = if bytes > MOST_REGION_BYTES { REGION_TABLE_BYTES } else { u64::MAX };
            Fingerprint::of_files(folder, &files, most)
        })
    }
}

fn resolved(path: &Path) -> (PathBuf, Vec<String>) {
    let (outer, inner) = split_at_zip(path);
    (outer.canonicalize().unwrap_or_else(|_| outer.to_owned()), inner)
}
