//! Files that are kept between runs to save time, in a folder whose size is bounded.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;

/// About 4,000 regions. Past it, those that were used least lately go.
const MOST_BYTES: u64 = 512 << 20;
/// What has not been used for this long goes, too.
const LONGEST_IDLE: Duration = Duration::from_secs(90 * 24 * 3600);
/// Of one file, unpacked.
const MOST_FILE_BYTES: u64 = 16 << 20;
/// Pruning lists the whole folder, so a run does it only at its first write and each so many.
const WRITES_BETWEEN_PRUNINGS: u64 = 64;

/// Any failure only costs time, so none is reported.
pub struct Cache {
    folder: PathBuf,
    writes: AtomicU64,
}

impl Cache {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, writes: AtomicU64::new(0) }
    }

    /// Two names may share a file, so its content must tell whose it is.
    fn path(&self, name: &str) -> PathBuf {
        let (front, back) = name.as_bytes().split_at(name.len() / 2);
        self.folder.join(format!("{:08x}{:08x}", crc32fast::hash(front), crc32fast::hash(back)))
    }

    pub fn read(&self, name: &str) -> Option<Vec<u8>> {
        let (path, mut bytes) = (self.path(name), Vec::new());
        ZlibDecoder::new(File::open(&path).ok()?)
            .take(MOST_FILE_BYTES)
            .read_to_end(&mut bytes)
            .ok()?;
        let _ = File::options().write(true).open(path).map(|it| it.set_modified(SystemTime::now()));
        Some(bytes)
    }

    pub fn write(&self, name: &str, bytes: &[u8]) {
        let write = || -> io::Result<File> {
            fs::create_dir_all(&self.folder)?;
            let draft = tempfile::Builder::new().prefix(DRAFT).tempfile_in(&self.folder)?;
            let mut encoder = ZlibEncoder::new(draft, Compression::fast());
            encoder.write_all(bytes)?;
            Ok(encoder.finish()?.persist(self.path(name))?)
        };
        let _ = write();
        if self.writes.fetch_add(1, Ordering::Relaxed).is_multiple_of(WRITES_BETWEEN_PRUNINGS) {
            prune(&self.folder, MOST_BYTES);
        }
    }
}

/// How the name of a file starts that is being written, or whose writer was killed.
const DRAFT: &str = ".voxray-draft-";

/// The user may have named a folder that holds other files too, and those stay.
fn prune(folder: &Path, most_bytes: u64) {
    let is_own = |name: &str| {
        name.starts_with(DRAFT) || name.len() == 16 && u64::from_str_radix(name, 16).is_ok()
    };
    let files = fs::read_dir(folder).into_iter().flatten().flatten();
    let dated = files.filter(|it| it.file_name().to_str().is_some_and(is_own)).filter_map(|file| {
        let metadata = file.metadata().ok()?;
        Some((metadata.modified().ok()?.elapsed().unwrap_or_default(), metadata.len(), file.path()))
    });
    let (mut newest_first, mut total) = (Vec::from_iter(dated), 0);
    newest_first.sort();
    for (idle, bytes, path) in newest_first {
        total += bytes;
        if total > most_bytes || idle > LONGEST_IDLE {
            let _ = fs::remove_file(path);
        }
    }
}

#[cfg(test)]
#[test]
fn what_was_used_least_lately_goes_and_other_files_stay() {
    let folder = tempfile::tempdir().unwrap();
    let cache = Cache::new(folder.path().to_owned());
    // Another release must find the same files.
    assert!(cache.path("saves/r.0.0.mca").ends_with("038e251dc9bd3f4b"));
    let date = |path: PathBuf, days: u64| {
        let time = SystemTime::now() - Duration::from_secs(days * 24 * 3600);
        File::options().append(true).create(true).open(path).unwrap().set_modified(time).unwrap();
    };
    for (name, days) in [("used", 30), ("newer", 2), ("older", 3), ("stale", 100)] {
        cache.write(name, b"same");
        date(cache.path(name), days);
    }
    date(folder.path().join("notes.txt"), 999);
    assert_eq!(cache.read("used").unwrap(), b"same");
    let kept = || ["used", "newer", "older", "stale"].map(|name| cache.path(name).exists());
    Cache::new(folder.path().to_owned()).write("more", b"same");
    assert_eq!(kept(), [true, true, true, false]);
    prune(folder.path(), 3 * fs::metadata(cache.path("used")).unwrap().len());
    assert!(kept() == [true, true, false, false] && folder.path().join("notes.txt").exists());
}
