//! The winners on one device and driver, kept between runs.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::choice::Choice;
use crate::Result;
use crate::files::{TomlFile, io_error, write_atomically};

/// Another release has other shaders, so it races again.
const RELEASE: &str = env!("CARGO_PKG_VERSION");

#[derive(Clone)]
pub struct Record {
    path: PathBuf,
}

impl Record {
    /// The file in the platform's config folder, where there is such a folder.
    pub fn locate(driver_id: [u32; 3]) -> Option<Self> {
        Some(Self::within(&dirs::config_local_dir()?.join("voxray"), driver_id))
    }

    fn within(folder: &Path, [vendor, device, driver]: [u32; 3]) -> Self {
        Self { path: folder.join(format!("fastest-{vendor:04x}-{device:04x}-{driver:08x}.toml")) }
    }

    /// `None` if the file is missing, damaged or of another release.
    pub fn load(&self) -> Option<Choice> {
        let document = TomlFile::read(&self.path, 1).ok()?;
        let text = |key| document.root().get(key)?.as_str();
        let choice = Choice {
            tracing: text("tracing")?.parse().ok()?,
            subsample: text("subsample")?.parse().ok()?,
        };
        (text("release")? == RELEASE).then_some(choice)
    }

    pub fn save(&self, Choice { tracing, subsample }: Choice) -> Result<()> {
        if let Some(folder) = self.path.parent() {
            std::fs::create_dir_all(folder).map_err(|cause| io_error("create", folder, &cause))?;
        }
        write_atomically(&self.path, |file| {
            writeln!(
                file,
                "# What the window found fastest. Delete this file to time them again."
            )?;
            writeln!(file, "release = \"{RELEASE}\"")?;
            writeln!(file, "tracing = \"{tracing}\"\nsubsample = \"{subsample}\"")
        })
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn winners_hold_for_one_device_driver_and_release_and_a_damaged_file_is_redone() {
        let folder = tempfile::tempdir().unwrap();
        let record = |id| Record::within(&folder.path().join("voxray"), id);
        let (own, winner) = (record([1, 2, 3]), Choice::OPEN.rivals()[3]);
        own.save(winner).unwrap();
        assert_eq!([[1, 2, 4], [1, 5, 3]].map(|id| record(id).load()), [None; 2]);

        let whole = fs::read_to_string(&own.path).unwrap();
        let edits = [(RELEASE, "0.0.1"), ("query", "quarry"), ("\"off\"", "7")];
        let edited = edits.map(|(old, new)| whole.replace(old, new).into_bytes());
        let cut =
            (0..whole.len() - 1).step_by(16).map(|length| whole.as_bytes()[..length].to_vec());
        for damaged in edited.into_iter().chain(cut).chain([vec![0xff; 99]]) {
            fs::write(&own.path, damaged).unwrap();
            assert_eq!(own.load(), None);
            own.save(winner).unwrap();
            assert_eq!(own.load(), Some(winner));
        }
    }
}
