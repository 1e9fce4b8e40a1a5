//! What the user can ask for, by key or in the menu.

use std::path::PathBuf;

use glam::DVec2;

use super::builder::Tool;
use super::session::Answer;
use crate::Spot;
use crate::settings::{Change, Key, KeySettings};

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    ToggleMenu,
    ToggleTimings,
    ToggleCapture,
    ToggleRecording,
    ToggleFullScreen,
    /// Plays the showcase, or stops the tour that is playing.
    ToggleTour,
    PlayIntro,
    ToggleWalking,
    ToggleOrbiting,
    /// Plays or pauses a model's animation.
    TogglePlaying,
    ToggleBuilding,
    TogglePhotoMode,
    ToggleGame,
    /// Starts a fight that has ended again.
    Restart,
    /// In photo mode, a photograph.
    Screenshot,
    /// Focuses right and up from the middle of the picture, in halves of its height.
    Focus(DVec2),
    Choose(Tool),
    Turn,
    /// Multiplies the brush's radius.
    ScaleBrush(f64),
    LoadStamp(PathBuf),
    Undo,
    Redo,
    Export,
    CancelJob,
    /// Gives the world a file, or writes an edited model to a new one.
    KeepAs(PathBuf),
    Answer(Answer),
    GoTo(Spot),
    /// Goes back to the scene's first view.
    FrameScene,
    /// Shows a scene file, or with `None` the procedural world.
    Open(Option<PathBuf>),
    /// Changes settings and remembers them.
    Set(Vec<Change>),
    Quit,
}

impl Action {
    /// What pressing `key` does, other than moving.
    pub fn bound_to(key: Key, keys: &KeySettings) -> Option<Self> {
        // A settings file may give movement a key that something else has by default.
        if [keys.forward, keys.back, keys.left, keys.right, keys.up, keys.down, keys.boost]
            .contains(&key)
        {
            return None;
        }
        let bindings = [
            (keys.menu, Self::ToggleMenu),
            (keys.screenshot, Self::Screenshot),
            (keys.timings, Self::ToggleTimings),
            (keys.capture, Self::ToggleCapture),
            (keys.record, Self::ToggleRecording),
            (keys.full_screen, Self::ToggleFullScreen),
            (keys.walk, Self::ToggleWalking),
            (keys.build, Self::ToggleBuilding),
            (keys.photo, Self::TogglePhotoMode),
            (keys.block_tool, Self::Choose(Tool::Block)),
            (keys.brush_tool, Self::Choose(Tool::Brush)),
            (keys.stamp_tool, Self::Choose(Tool::Stamp)),
            (keys.select_tool, Self::Choose(Tool::Select)),
            (keys.turn, Self::Turn),
            (keys.smaller, Self::ScaleBrush(0.8)),
            (keys.larger, Self::ScaleBrush(1.25)),
            (keys.undo, Self::Undo),
            (keys.redo, Self::Redo),
            (keys.export, Self::Export),
            (keys.figure_tool, Self::Choose(Tool::Figure)),
            (keys.game, Self::ToggleGame),
            (keys.restart, Self::Restart),
            (keys.orbit, Self::ToggleOrbiting),
            (keys.play, Self::TogglePlaying),
        ];
        bindings.into_iter().find(|(bound, _)| *bound == key).map(|(_, action)| action)
    }
}
