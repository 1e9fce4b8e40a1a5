//! Progress on stderr: a bar on a terminal, and a line now and then in a log.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::cli::tell;

const LOG_INTERVAL: Duration = Duration::from_secs(10);
/// Shaders that the driver has kept load in less than this, and a log says nothing of them.
const COMPILING_LOG_INTERVAL: Duration = Duration::from_secs(4);

#[derive(Clone)]
pub struct Progress {
    bar: ProgressBar,
    logged: Arc<Mutex<Instant>>,
}

impl Progress {
    pub fn new(frames: u64) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left {msg:30}");
        let bar = ProgressBar::new(frames)
            .with_style(style.expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        Self { bar, logged: Arc::new(Instant::now().into()) }
    }

    pub fn compiling(&self, done: usize, total: usize) {
        self.bar.set_message(format!("(compiling shader {done} of {total})"));
        self.log(COMPILING_LOG_INTERVAL);
    }

    pub fn loading(&self, done: usize, total: usize) {
        self.bar.set_message(format!("(loading chunk {done} of {total})"));
        self.log(LOG_INTERVAL);
    }

    pub fn advance(&self, frames: u64) {
        self.bar.set_message("");
        self.bar.inc(frames);
        self.log(LOG_INTERVAL);
    }

    fn log(&self, interval: Duration) {
        let mut logged = self.logged.lock().expect("telling does not panic");
        if self.bar.is_hidden() && logged.elapsed() >= interval {
            let (done, total) = (self.bar.position(), self.bar.length().unwrap_or(0));
            tell(&format!("{done} of {total} frames {}", self.bar.message()));
            *logged = Instant::now();
        }
    }
}
