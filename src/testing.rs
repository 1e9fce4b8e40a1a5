//! What tests share.

use proptest::test_runner::{Config, RngSeed};

use crate::settings::Settings;

/// The same `cases` on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

/// The default settings with some `key=value` changes, separated by spaces.
pub fn settings(changes: &str) -> Settings {
    let mut settings = Settings::default();
    for (key, value) in changes.split_whitespace().map(|change| change.split_once('=').unwrap()) {
        settings.set(key, value).unwrap();
    }
    settings
}
