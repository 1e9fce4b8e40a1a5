//! What tests share.

use proptest::test_runner::{Config, RngSeed};

use crate::settings::Settings;

/// The same `cases` on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

/// The default settings after [`change`].
pub fn settings(changes: &str) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings, changes);
    settings
}

/// Makes `key=value` changes, separated by spaces.
pub fn change(settings: &mut Settings, changes: &str) {
    for (key, value) in changes.split_whitespace().map(|change| change.split_once('=').unwrap()) {
        settings.set(key, value).unwrap();
    }
}
