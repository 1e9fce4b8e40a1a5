//! Settings that hold only while one scene is shown, such as the sun beside a model.

use crate::settings::{Change, Settings};

/// Each change, with the one that takes it back.
#[derive(Default)]
pub struct Overrides(Vec<(Change, Change)>);

impl Overrides {
    /// `settings` without those overrides that the user has not changed since.
    pub fn taken_from(&self, settings: &Settings) -> Settings {
        let is_left = |(set, _): &&(Change, _)| settings.get(set.field) == *set.value();
        settings.clone().with(self.0.iter().filter(is_left).map(|(_, undo)| undo))
    }

    /// Takes the last scene's overrides out of `settings`, and puts these in.
    pub fn replace(&mut self, changes: &[Change], settings: &mut Settings) {
        let before = self.taken_from(settings);
        *settings = before.clone().with(changes);
        self.0 =
            settings.changes_from(&before).into_iter().zip(before.changes_from(settings)).collect();
    }
}
