//! Progress on stderr: a bar on a terminal, and a line now and then in a log.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::cli::tell;

const LOG_INTERVAL: Duration = Duration::from_secs(10);

pub struct Progress {
    bar: ProgressBar,
    logged: Instant,
}

impl Progress {
    pub fn new(frames: u64) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left {msg:28}");
        let bar = ProgressBar::new(frames)
            .with_style(style.expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        Self { bar, logged: Instant::now() }
    }

    pub fn loading(&mut self, done: usize, total: usize) {
        self.bar.set_message(format!("(loading chunk {done} of {total})"));
        self.log();
    }

    pub fn advance(&mut self, frames: u64) {
        self.bar.set_message("");
        self.bar.inc(frames);
        self.log();
    }

    fn log(&mut self) {
        if self.bar.is_hidden() && self.logged.elapsed() >= LOG_INTERVAL {
            let (done, total) = (self.bar.position(), self.bar.length().unwrap_or(0));
            tell(&format!("{done} of {total} frames {}", self.bar.message()));
            self.logged = Instant::now();
        }
    }
}
