//! Long work that ends in a file, on a thread of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::task::Task;
use crate::{Error, ErrorKind, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JobKind {
    Photograph,
    Export,
}

pub struct Job {
    pub kind: JobKind,
    progress: Arc<Progress>,
    task: Task<String>,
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
        Self { kind, progress, task: Task::start("the work", move || work(&shared)) }
    }

    pub fn label(&self) -> String {
        let doing = if self.kind == JobKind::Export { "Exporting" } else { "Photographing" };
        format!("{doing}, {}%", self.progress.percent.load(Ordering::Relaxed))
    }

    pub fn cancel(&self) {
        self.progress.is_cancelled.store(true, Ordering::Relaxed);
    }

    pub fn is_finished(&self) -> bool {
        self.task.is_finished()
    }

    pub fn wait(self) -> Result<String> {
        self.task.wait()
    }
}
