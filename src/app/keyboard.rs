//! Which keys are down.

use std::collections::HashSet;

use glam::DVec3;
use winit::keyboard::KeyCode;

use super::flight::Steering;
use crate::settings::{Change, Field, Key, KeySettings, Settings, Tunable};

#[derive(Default)]
pub struct Keyboard {
    held: HashSet<Key>,
    /// Pressed since the last frame. On a slow device a whole key stroke fits between two frames.
    tapped: HashSet<Key>,
}

impl Keyboard {
    pub fn press(&mut self, key: Key) {
        self.held.insert(key);
        self.tapped.insert(key);
    }

    pub fn release(&mut self, key: Key) {
        self.held.remove(&key);
    }

    /// For when the window loses focus, and so will not hear of releases.
    pub fn release_all(&mut self) {
        *self = Self::default();
    }

    /// Where the keys steer in this frame.
    pub fn take_steering(&mut self, keys: &KeySettings) -> Steering {
        let tapped = std::mem::take(&mut self.tapped);
        let down = |key| self.held.contains(&key) || tapped.contains(&key);
        let axis = |more, less| f64::from(down(more)) - f64::from(down(less));
        let (right, up) = (axis(keys.right, keys.left), axis(keys.up, keys.down));
        let direction = DVec3::new(right, up, axis(keys.forward, keys.back));
        Steering { direction, boost: down(keys.boost) }
    }
}

/// The key at this position, if it is one that can be bound.
pub fn key_at(code: KeyCode) -> Option<Key> {
    // winit names positions as the W3C does: KeyW, Digit1, ShiftLeft.
    let name = format!("{code:?}");
    let short = name.trim_start_matches("Key").trim_start_matches("Digit");
    Key::named(short)
        .or_else(|| Key::named(short.trim_end_matches("Left").trim_end_matches("Right")))
}

/// Binds `field` to `key`. Whatever had that key gets the one that is now free.
pub fn rebind(field: &'static Field, key: Key, settings: &Settings) -> Vec<Change> {
    let rivals =
        Field::all().filter(|other| other.kind == field.kind && settings.get(other) == key.value());
    let values = rivals.map(|rival| (rival, settings.get(field))).chain([(field, key.value())]);
    values.filter_map(|(field, value)| Change::new(field, &value).ok()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_have_the_names_of_the_settings() {
        use KeyCode::*;
        let codes = [KeyW, Digit1, ShiftLeft, ControlRight, ArrowLeft, BracketRight, F11, Numpad2];
        let names = ["W", "1", "Shift", "Control", "ArrowLeft", "BracketRight", "F11", "Numpad2"];
        assert_eq!(codes.map(|code| key_at(code).unwrap().name()), names);
        assert_eq!(key_at(Escape), None);
    }

    #[test]
    fn binding_a_key_that_is_in_use_swaps_the_two() {
        let old = Settings::default();
        let changes = rebind(Field::find("keys.up").unwrap(), old.keys.forward, &old);
        let new = old.clone().with(&changes);
        assert_eq!((new.keys.up, new.keys.forward), (old.keys.forward, old.keys.up));
    }

    #[test]
    fn a_stroke_between_two_frames_steers_for_one() {
        let (keys, mut keyboard) = (KeySettings::default(), Keyboard::default());
        keyboard.press(keys.forward);
        keyboard.release(keys.forward);
        keyboard.press(keys.left);
        assert_eq!(keyboard.take_steering(&keys).direction, DVec3::new(-1.0, 0.0, 1.0));
        assert_eq!(keyboard.take_steering(&keys).direction, -DVec3::X);
        keyboard.release_all();
        assert_eq!(keyboard.take_steering(&keys).direction, DVec3::ZERO);
    }
}
