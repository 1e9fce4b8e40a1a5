//! What tests share.

use std::path::PathBuf;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use crate::settings::Settings;

#[cfg(feature = "bench")]
pub const PROJECTIONS: [crate::Projection; 4] = {
    use crate::Projection::*;
    [Perspective, Orthographic, Panorama, Cubemap]
};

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

/// The `wanted` rows of `expected.tsv` in the folder of real files that `variable` names, each with
/// the path of its file. Panics if there are none.
pub fn corpus(variable: &str, wanted: impl Fn(&[String]) -> bool) -> Vec<(PathBuf, Vec<String>)> {
    let folder = std::env::var_os(variable).map(PathBuf::from);
    let folder = folder.unwrap_or_else(|| panic!("{variable} must name the folder of the corpus"));
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let split = |line: &str| Vec::from_iter(line.split('\t').map(str::to_owned));
    let rows = table.lines().skip(1).map(split).filter(|row| wanted(row));
    let rows: Vec<_> = rows.map(|row| (folder.join(&row[0]), row)).collect();
    assert!(!rows.is_empty(), "the corpus in {variable} has no such file");
    rows
}

/// A few places in a file, each with a kind of damage and a byte for it.
pub fn corruptions() -> impl Strategy<Value = Vec<(Index, u8, u8)>> {
    prop::collection::vec((any::<Index>(), 0..4_u8, any::<u8>()), 1..4)
}

pub fn corrupt(mut bytes: Vec<u8>, edits: &[(Index, u8, u8)]) -> Vec<u8> {
    for &(place, kind, byte) in edits {
        let at = place.index(bytes.len() - 8);
        let extreme = [0, -1, 1, i32::MAX, i32::MIN, 256][usize::from(byte) % 6];
        match kind {
            0 => bytes[at] = byte,
            1 => bytes[at] ^= 1 << (byte % 8),
            2 => bytes[at..at + 4].copy_from_slice(&extreme.to_le_bytes()),
            _ => bytes[at..].rotate_left(usize::from(byte % 8)),
        }
    }
    bytes
}
