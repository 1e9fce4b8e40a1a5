//! Reading a model again when another program has saved it.
//!
//! It polls, which also works on network drives and for editors that replace the file.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use super::task::Task;
use crate::{Document, Opener, Result};

/// A file is read once it has stayed the same for this long.
const INTERVAL: Duration = Duration::from_millis(200);

/// When a file was written, and its length. `None` while there is none.
type Version = Option<(SystemTime, u64)>;

pub struct Watch {
    path: PathBuf,
    opener: Opener,
    /// The last that was read, well or not, and the last that was seen.
    read: Version,
    seen: Version,
    seen_at: Instant,
    reading: Option<Task<Document>>,
}

impl Watch {
    /// Call this before the first reading, so that no save falls between.
    pub fn new(path: &Path, opener: Opener) -> Self {
        let (path, seen) = (path.to_owned(), version(path));
        Self { path, opener, read: seen, seen, seen_at: Instant::now(), reading: None }
    }

    /// The outcome of reading a new version, once for each. Never waits.
    pub fn poll(&mut self) -> Option<Result<Document>> {
        if let Some(reading) = self.reading.take_if(|reading| reading.is_finished()) {
            return (version(&self.path) == self.read).then(|| reading.wait());
        }
        if self.reading.is_none() && self.seen_at.elapsed() >= INTERVAL {
            let (now, path) = (version(&self.path), self.path.clone());
            if now.is_some() && now == self.seen && now != self.read {
                self.read = now;
                let opener = self.opener.clone();
                self.reading = Some(Task::start("reloading", move || opener.read(path)));
            }
            (self.seen, self.seen_at) = (now, Instant::now());
        }
        None
    }
}

fn version(path: &Path) -> Version {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
