//! What the user can ask for, by key or in the menu.

use std::path::PathBuf;

use crate::settings::{Change, Key, KeySettings};
use crate::world::Spot;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    ToggleMenu,
    ToggleTimings,
    ToggleCapture,
    ToggleRecording,
    ToggleFullScreen,
    /// Plays the showcase, or stops the tour that is playing.
    ToggleTour,
    Screenshot,
    GoTo(Spot),
    /// Shows a scene file, or with `None` the procedural world.
    Open(Option<PathBuf>),
    /// Changes settings and remembers them.
    Set(Vec<Change>),
    Quit,
}

impl Action {
    /// What pressing `key` does, other than moving.
    pub fn bound_to(key: Key, keys: &KeySettings) -> Option<Self> {
        let bindings = [
            (keys.menu, Self::ToggleMenu),
            (keys.screenshot, Self::Screenshot),
            (keys.timings, Self::ToggleTimings),
            (keys.capture, Self::ToggleCapture),
            (keys.record, Self::ToggleRecording),
            (keys.full_screen, Self::ToggleFullScreen),
        ];
        bindings.into_iter().find(|(bound, _)| *bound == key).map(|(_, action)| action)
    }
}
