//! Names of keyboard keys.

use super::pick;

/// A position on the keyboard, named after what a US layout prints there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key(pub(super) &'static str);

impl Key {
    /// Every name. `none` leaves an action without a key.
    #[rustfmt::skip]
    pub(crate) const NAMES: &'static [&'static str] = &[
        "none", "A", "B", "C", "D", "E", "F", "G", "H", "I", "J", "K", "L", "M", "N", "O", "P", "Q",
        "R", "S", "T", "U", "V", "W", "X", "Y", "Z", "0", "1", "2", "3", "4", "5", "6", "7", "8", "9",
        "F1", "F2", "F3", "F4", "F5", "F6", "F7", "F8", "F9", "F10", "F11", "F12",
        "Space", "Shift", "Control", "Alt", "Tab", "Enter", "Backspace", "CapsLock",
        "ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight",
        "Insert", "Delete", "Home", "End", "PageUp", "PageDown",
        "Backquote", "Minus", "Equal", "BracketLeft", "BracketRight", "Backslash",
        "Semicolon", "Quote", "Comma", "Period", "Slash",
        "Numpad0", "Numpad1", "Numpad2", "Numpad3", "Numpad4", "Numpad5", "Numpad6", "Numpad7",
        "Numpad8", "Numpad9", "NumpadAdd", "NumpadSubtract", "NumpadEnter",
    ];

    /// The key with this name, in any case.
    pub fn named(name: &str) -> Option<Self> {
        pick(Self::NAMES, name).ok().map(|index| Self(Self::NAMES[index]))
    }

    /// The name used in settings files.
    pub fn name(self) -> &'static str {
        self.0
    }
}
