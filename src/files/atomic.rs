//! Writing files so that a reader sees the old one or the new one, never a part.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::RwLock;
use std::time::{Duration, Instant};

use tempfile::NamedTempFile;

use super::io_error;
use crate::Result;

/// Held for reading while a temporary file exists.
static WRITING: RwLock<()> = RwLock::new(());
/// How long a save waits for the readers of its file.
const PATIENCE: Duration = Duration::from_secs(2);

/// Replaces the file at `path` with what `fill` writes. On failure the old file stays.
pub(crate) fn write_atomically(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> Result<()> {
    write_through_draft(path, None, fill)
}

/// As [`write_atomically`]. The only writer of a file may name its temporary file, so that the
/// next write can clear away one that a killed process has left.
pub(crate) fn write_through_draft(
    path: &Path,
    draft_name: Option<&OsStr>,
    fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> Result<()> {
    let _writing = WRITING.read();
    let write = || {
        let (draft, target) = draft_for(path, draft_name)?;
        let mut writer = BufWriter::new(draft.as_file());
        fill(&mut writer)?;
        writer.flush()?;
        drop(writer);
        draft.as_file().sync_all()?;
        replace(draft, &target)
    };
    write().map_err(|cause| io_error("write", path, &cause))
}

/// Windows refuses to replace a file while it is open, as in `voxray render` or a virus scanner.
fn replace(mut draft: NamedTempFile, target: &Path) -> io::Result<()> {
    let start = Instant::now();
    loop {
        let Err(failure) = draft.persist(target) else { return Ok(()) };
        let is_in_use = cfg!(windows) && failure.error.kind() == io::ErrorKind::PermissionDenied;
        if !is_in_use || start.elapsed() > PATIENCE {
            return Err(failure.error);
        }
        draft = failure.file;
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Fails as [`write_atomically`] would, so that long work need not start. Leaves nothing behind.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    let _writing = WRITING.read();
    draft_for(path, None).map(drop).map_err(|cause| io_error("write", path, &cause))
}

/// Ends the process at a moment when no temporary file exists.
#[cfg(feature = "cli")]
pub(crate) fn exit_between_writes(status: i32) -> ! {
    let _no_writers = WRITING.write();
    std::process::exit(status)
}

/// A temporary file beside the file that `path` names or links to, and that file's path.
fn draft_for(path: &Path, name: Option<&OsStr>) -> io::Result<(NamedTempFile, PathBuf)> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = match fs::metadata(&target) {
        Ok(old) if old.is_dir() => return Err(io::Error::other("it is a folder")),
        Ok(old) if !old.is_file() => return Err(io::Error::other("it is not a regular file")),
        Ok(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        Ok(old) => Some(old.permissions()),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
        Err(cause) => return Err(cause),
    };
    let folder = target.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
    if !folder.is_dir() {
        let why = format!("the folder {} does not exist; create it first", folder.display());
        return Err(io::Error::other(why));
    }
    // Opened by hand, because tempfile's own files are private to their owner.
    let open = |path: &Path| File::create_new(path);
    let mut builder = tempfile::Builder::new();
    builder.prefix(".voxray-");
    if let Some(name) = name {
        // If this fails and matters, creating the file says so.
        let _ = fs::remove_file(folder.join(name));
        builder.prefix(name).rand_bytes(0);
    }
    let draft = builder.make_in(folder, open)?;
    if let Some(permissions) = existing {
        // Some file systems have no permissions to keep.
        let _ = draft.as_file().set_permissions(permissions);
    }
    Ok((draft, target))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept.txt");
        write_atomically(&path, |file| file.write_all(b"old")).unwrap();
        let error = write_atomically(&path, |file| {
            file.write_all(&[7; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(error.unwrap_err().to_string().contains("kept.txt"));
        check_writable(&path).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_reader_does_not_make_a_write_fail() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("read.txt");
        fs::write(&path, "old").unwrap();
        let reader = File::open(&path).unwrap();
        let reading = std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(200));
            io::read_to_string(reader).unwrap()
        });
        write_atomically(&path, |file| file.write_all(b"new")).unwrap();
        assert_eq!([reading.join().unwrap(), fs::read_to_string(&path).unwrap()], ["old", "new"]);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_is_written_through() {
        let folder = tempfile::tempdir().unwrap();
        let (real, link) = (folder.path().join("real"), folder.path().join("link"));
        fs::write(&real, "old").unwrap();
        std::os::unix::fs::symlink(&real, &link).unwrap();
        write_atomically(&link, |file| file.write_all(b"new")).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&real).unwrap(), b"new");
    }
}
