//! Tests of the declarations, and the generator of their page in the manual.

use std::fmt::Write;

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

/// Valid settings with every field drawn at random.
pub(crate) fn any_settings() -> impl Strategy<Value = Settings> {
    let name = |names| prop::sample::select(names).prop_map(|n: &str| Value::Text(n.into()));
    let changes = Field::all().map(|field| {
        let values = match field.kind.clone() {
            Kind::Bool => any::<bool>().prop_map(Value::Bool).boxed(),
            Kind::Int(range) => range.prop_map(Value::Int).boxed(),
            Kind::IntList(list) => prop::sample::select(list).prop_map(Value::Int).boxed(),
            Kind::Float(range) => prop_oneof![Just(*range.start()), Just(*range.end()), range]
                .prop_map(Value::Float)
                .boxed(),
            Kind::Choice(names) => name(names).boxed(),
            Kind::Key => name(Key::NAMES).boxed(),
            Kind::Colour { .. } => any::<[u8; 3]>().prop_map(|it| Colour(it).value()).boxed(),
            Kind::Path => "[a-z \"'\\\\\u{1}\u{E9}]{0,9}".prop_map(Value::Text).boxed(),
        };
        values.prop_map(move |value| Change::new(field, &value).unwrap())
    });
    changes.collect::<Vec<_>>().prop_map(|changes| Settings::default().with(&changes))
}

/// A valid value for `field` that `settings` do not have.
pub(crate) fn other_value(field: &'static Field, settings: &Settings) -> Change {
    let names = |names: &[&str]| names.iter().map(|&name| Value::Text(name.into())).collect();
    let values: Vec<_> = match field.kind.clone() {
        Kind::Bool => [false, true].map(Value::Bool).into(),
        Kind::Int(range) => [*range.start(), range.start() + 1].map(Value::Int).into(),
        Kind::IntList(list) => list.iter().copied().map(Value::Int).collect(),
        Kind::Float(range) => [0.3, 0.7]
            .map(|share| Value::Float(range.start() + share * (range.end() - range.start())))
            .into(),
        Kind::Choice(choices) => names(choices),
        Kind::Key => names(Key::NAMES),
        Kind::Colour { .. } => [[0; 3], [255; 3]].map(|it| Colour(it).value()).into(),
        Kind::Path => names(&["one", "other"]),
    };
    let mut changes = values.iter().map(|value| Change::new(field, value).unwrap());
    changes.find(|change| settings.clone().with([change]) != *settings).unwrap()
}

fn refusal(key: &str, value: &str) -> String {
    let mut settings = Settings::default();
    let message = settings.set(key, value).unwrap_err().to_string();
    assert_eq!(settings, Settings::default());
    message
}

#[test]
fn every_preset_is_within_the_limits() {
    for &preset in Preset::ALL {
        Settings::preset(preset).check().unwrap();
    }
    assert_eq!(Settings::preset(Preset::Default), Settings::default());
}

#[test]
fn values_are_read_as_people_type_them() {
    let mut settings = Settings::default();
    for (key, value) in [
        ("shadows.mode", "Hard"),
        ("time.of_day", " 18 "),
        ("world.radius", "4.0"),
        ("world.seed", "9_223_372_036_854_775_807"),
        ("scene.ground", "False"),
        ("keys.up", "1"),
        ("keys.down", "'pagedown'"),
    ] {
        settings.set(key, value).unwrap();
    }
    assert_eq!(settings.shadows.mode, ShadowMode::Hard);
    assert_eq!(settings.time.of_day, 18.0);
    assert_eq!((settings.world.radius, settings.world.seed), (4, i64::MAX as u64));
    assert!(!settings.scene.ground);
    assert_eq!((settings.keys.up.name(), settings.keys.down.name()), ("1", "PageDown"));
}

#[test]
fn wrong_values_are_refused_with_what_would_fit() {
    for value in ["nan", "inf", "-0.1", "24.5", "noon", "", "true"] {
        assert!(refusal("time.of_day", value).contains("time.of_day: expected a number from 0 to"));
    }
    assert!(refusal("world.radius", "2.5").contains("a whole number"));
    assert!(refusal("world.seed", "1e17").contains("a whole number"));
    assert!(refusal("scene.ground", "1").contains("true or false"));
    assert!(refusal("shadows.mode", "dark").contains("off, hard or soft"));
}

#[test]
fn an_unknown_key_suggests_the_nearest() {
    for (typed, meant) in [
        ("wrold.seed", "world.seed"),
        ("seed", "world.seed"),
        ("shadow.mode", "shadows.mode"),
        ("Time.Of-Day", "time.of_day"),
    ] {
        assert!(refusal(typed, "1").ends_with(&format!("did you mean {meant}?")), "{typed}");
    }
}

#[test]
fn fields_written_directly_are_checked() {
    let mut settings = Settings::default();
    settings.render.scale = f32::NAN;
    assert!(settings.check().unwrap_err().to_string().starts_with("render.scale"));
}

#[test]
fn the_day_wraps_at_midnight() {
    let mut settings = Settings::default();
    (settings.time.of_day, settings.time.speed) = (23.0, 4.0);
    settings.advance_day(30.0);
    assert_eq!(settings.time.of_day, 1.0);
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn changes_turn_one_into_the_other(from in any_settings(), to in any_settings()) {
        prop_assert!(to.check().is_ok());
        let changes = to.changes_from(&from);
        prop_assert_eq!(from.with(&changes), to);
    }
}

fn manual() -> String {
    let mut page = String::from(
        "# Settings\n\n\
         Change a setting in the window's menu, with `--set KEY=VALUE`, or in a file given to \
         `--config`;\n[Usage](usage.md#settings) has the order and the file format. This page is \
         generated from\n`src/settings`: run `VOXRAY_BLESS=1 cargo test --release --lib manual` \
         after changing a declaration.\n",
    );
    let defaults = Settings::default();
    for section in Section::all() {
        let _ = writeln!(page, "\n## {}\n\n{}\n", section.name, section.help);
        page += "| Key | Default | Values | Meaning |\n| --- | --- | --- | --- |\n";
        for field @ Field { key, kind, help, .. } in &section.fields {
            let _ = writeln!(page, "| `{key}` | `{}` | {kind} | {help} |", defaults.get(field));
        }
    }
    let _ = writeln!(page, "\nKey names, in any case: {}.", Key::NAMES.join(", "));
    page += "\n## Presets\n\nWhat `--preset` changes; an empty cell keeps the default.\n\n";
    let _ = writeln!(page, "| Key | {} |", Preset::NAMES.join(" | "));
    let _ = writeln!(page, "| --- |{}", " --- |".repeat(Preset::ALL.len()));
    for field in Field::all().filter(|field| field.is_in_presets()) {
        let cells = Preset::ALL.iter().map(|&preset| match Settings::preset(preset).get(field) {
            value if preset == Preset::Default || value != defaults.get(field) => {
                format!("`{value}`")
            }
            _ => String::new(),
        });
        let _ = writeln!(page, "| `{}` | {} |", field.key, cells.collect::<Vec<_>>().join(" | "));
    }
    page
}

#[test]
fn the_manual_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/settings.md");
    if std::env::var_os("VOXRAY_BLESS").is_some() {
        std::fs::write(path, manual()).unwrap();
    }
    let written = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(written == manual(), "docs/settings.md is stale; run this test with VOXRAY_BLESS=1");
}
