//! Ctrl+C and termination signals.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::files;

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// From now on the first signal asks the program to stop after the frame, so that it can save its
/// captures. The second ends it as soon as no file is half written.
pub fn catch() {
    // Without the handler a signal ends the process at once, which atomic writes survive.
    let _ = ctrlc::set_handler(|| {
        if REQUESTED.swap(true, Ordering::Relaxed) {
            files::exit_between_writes(1);
        }
    });
}

pub fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
