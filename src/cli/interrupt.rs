//! Ctrl+C and termination signals.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::files;

pub const MESSAGE: &str = "interrupted; only finished files were written";
const PATIENCE: Duration = Duration::from_millis(500);

static REQUESTED: AtomicBool = AtomicBool::new(false);
static MAY_BE_ENDED: AtomicBool = AtomicBool::new(false);

/// From now on the first signal asks the program to stop after the frame, so that it can save its
/// captures. The second ends it as soon as no file is half written.
pub fn catch() {
    // Without the handler a signal ends the process at once, which atomic writes survive.
    let _ = ctrlc::set_handler(|| {
        if REQUESTED.swap(true, Ordering::Relaxed) || outlasts_patience() {
            super::tell(&format!("error: {MESSAGE}"));
            files::exit_between_writes(1);
        }
    });
}

fn outlasts_patience() -> bool {
    MAY_BE_ENDED.load(Ordering::Relaxed) && {
        std::thread::sleep(PATIENCE);
        MAY_BE_ENDED.load(Ordering::Relaxed)
    }
}

pub fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// Does long `work` that cannot look for signals. Unless there is something to save, the first one
/// ends the process if that work does not end soon.
pub fn during<T>(has_something_to_save: bool, work: impl FnOnce() -> T) -> T {
    MAY_BE_ENDED.store(!has_something_to_save, Ordering::Relaxed);
    let outcome = work();
    MAY_BE_ENDED.store(false, Ordering::Relaxed);
    outcome
}
