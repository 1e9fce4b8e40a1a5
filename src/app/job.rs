//! Long work that ends in a file, on a thread of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::thread::JoinHandle;

use crate::{Error, ErrorKind, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JobKind {
    Photograph,
    Export,
}

pub struct Job {
    pub kind: JobKind,
    progress: Arc<Progress>,
    thread: JoinHandle<Result<String>>,
}

#[derive(Default)]
pub struct Progress {
    percent: AtomicU64,
    is_cancelled: AtomicBool,
}

impl Progress {
    /// Fails once the job has been cancelled.
    pub fn report(&self, done: u64, total: u64) -> Result<()> {
        self.percent.store(100 * done / total.max(1), Ordering::Relaxed);
        if self.is_cancelled.load(Ordering::Relaxed) {
            return Err(Error::new(ErrorKind::Io, "Cancelled; nothing was written"));
        }
        Ok(())
    }
}

impl Job {
    /// `work` returns what to tell the user.
    pub fn start(
        kind: JobKind,
        work: impl FnOnce(&Progress) -> Result<String> + Send + 'static,
    ) -> Self {
        let progress = Arc::new(Progress::default());
        let shared = Arc::clone(&progress);
        Self { kind, progress, thread: std::thread::spawn(move || work(&shared)) }
    }

    pub fn label(&self) -> String {
        let doing = if self.kind == JobKind::Export { "Exporting" } else { "Photographing" };
        format!("{doing}, {}%", self.progress.percent.load(Ordering::Relaxed))
    }

    pub fn cancel(&self) {
        self.progress.is_cancelled.store(true, Ordering::Relaxed);
    }

    pub fn is_finished(&self) -> bool {
        self.thread.is_finished()
    }

    pub fn wait(self) -> Result<String> {
        let crashed = |_| Err(Error::new(ErrorKind::Internal, "the work failed; see the terminal"));
        self.thread.join().unwrap_or_else(crashed)
    }
}
