//! Settings as TOML.

use std::fmt::Write;
use std::path::Path;

use toml_edit::TableLike;

use super::TomlFile;
use crate::Result;
use crate::settings::{Change, Field, Kind, Section, Settings, Value};

/// The largest settings file, in MiB.
pub(super) const LIMIT_MIB: u64 = 1;

impl Settings {
    /// The values that a settings file gives, for [`Self::with`].
    pub fn read_changes(path: &Path) -> Result<Vec<Change>> {
        let document = TomlFile::read(path, LIMIT_MIB)?;
        changes_in(&document, document.root())
    }

    /// Every setting with its help, as a file that [`Self::read_changes`] reads back.
    pub fn to_toml(&self) -> String {
        let mut text = String::from("# voxray settings. Use them with `voxray --config FILE`.\n");
        for section in Section::all() {
            let _ = write!(text, "\n{}[{}]\n", comment(section.help), section.name);
            for field in &section.fields {
                let help = comment(&format!("{} ({})", field.help, field.kind));
                let _ = writeln!(text, "{help}{} = {}", field.name, self.get(field));
            }
        }
        text
    }
}

/// The values in `table`, whether it spells them `[a] b = 1`, `a.b = 1` or `"a.b" = 1`.
pub(crate) fn changes_in(document: &TomlFile, table: &dyn TableLike) -> Result<Vec<Change>> {
    let mut changes = Vec::new();
    collect(document, table, "", &mut changes)?;
    Ok(changes)
}

fn collect(
    document: &TomlFile,
    table: &dyn TableLike,
    prefix: &str,
    changes: &mut Vec<Change>,
) -> Result<()> {
    for (name, item) in table.iter() {
        let key = format!("{prefix}{name}");
        let at_key = |why| document.fault(table.key(name).and_then(|key| key.span()), why);
        if let Some(inner) = item.as_table_like().filter(|_| !key.contains('.')) {
            collect(document, inner, &format!("{key}."), changes)?;
            if Section::all().iter().any(|section| section.name == key) {
                continue;
            }
        }
        let field = Field::find(&key).map_err(at_key)?;
        if changes.iter().any(|change| change.field == field) {
            return Err(at_key(format!("{key} is given twice; remove one")));
        }
        let path = item.as_str().filter(|_| field.kind == Kind::Path).map(|it| document.beside(it));
        let value = (item.as_bool().map(Value::Bool))
            .or(item.as_integer().map(|number| Value::Int(number.into())))
            .or(item.as_float().map(Value::Float))
            .or(path.map(Value::Text))
            .or(item.as_str().map(|text| Value::Text(text.to_owned())))
            .ok_or_else(|| {
                at_key(format!("{key}: expected {}, found a TOML {}", field.kind, item.type_name()))
            })?;
        changes.push(Change::new(field, &value).map_err(|why| document.fault(item.span(), why))?);
    }
    Ok(())
}

fn comment(text: &str) -> String {
    const WIDTH: usize = 96;
    let mut lines = vec![String::from("#")];
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH => *line += &format!(" {word}"),
            _ => lines.push(format!("# {word}")),
        }
    }
    lines.join("\n") + "\n"
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::settings::tests::any_settings;
    use crate::testing::seeded;

    fn parse(text: &str) -> Result<Settings> {
        let document = TomlFile::parse("my.toml", text)?;
        Ok(Settings::default().with(&changes_in(&document, document.root())?))
    }

    #[test]
    fn every_value_in_a_file_of_the_first_release_is_kept() {
        let stored = include_str!("../../tests/fixtures/settings-0.1.toml");
        let now: toml::Table = parse(stored).unwrap().to_toml().parse().unwrap();
        for (group, values) in stored.parse::<toml::Table>().unwrap() {
            for (key, value) in values.as_table().unwrap() {
                assert_eq!(&now[&group][key], value, "{group}.{key}");
            }
        }
    }

    #[test]
    fn every_spelling_of_a_key_means_the_same() {
        for text in [
            "[time]\nof_day = 6",
            "time.of_day = 6.0",
            "\"time.of_day\" = 0x6",
            "time = { of_day = 6e0 }",
        ] {
            assert_eq!(parse(text).unwrap().time.of_day, 6.0, "{text}");
        }
    }

    #[test]
    fn faults_name_the_file_the_place_and_the_cause() {
        for (text, expected) in [
            ("[world]\nsead = 1", "line 2, column 1: unknown setting \"world.sead\"; did you"),
            ("[world]\nradius = 2.5", "line 2, column 10: world.radius: expected a whole number"),
            ("time.of_day = nan", "line 1, column 15: time.of_day: expected a number from 0 to"),
            ("world.seed = [1]", "line 1, column 7: world.seed: expected a whole number"),
            ("world.seed = 1\n\"world.seed\" = 2", "line 2, column 1: world.seed is given twice"),
            ("[wrold]", "line 1, column 2: unknown setting \"wrold\"; did you mean world."),
            ("\n[world", "line 2, column 7: not valid TOML"),
        ] {
            let message = parse(text).unwrap_err().to_string();
            assert!(message.starts_with(&format!("my.toml, {expected}")), "{message}");
        }
    }

    #[test]
    fn deep_nesting_is_refused_without_overflowing_the_stack() {
        assert!(parse(&format!("a = {}", "[".repeat(100_000))).is_err());
        assert!(parse(&format!("a = {}", "{a=".repeat(100_000))).is_err());
        assert!(parse(&format!("{}a = 1", "a.".repeat(100_000))).is_err());
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn printed_settings_read_back_exactly(settings in any_settings()) {
            prop_assert_eq!(parse(&settings.to_toml()).unwrap(), settings);
        }

        #[test]
        fn a_damaged_file_is_refused_or_gives_valid_settings(
            place: prop::sample::Index,
            cut in 0..40_usize,
            inserted in "[-=.\"\\[\\]{}0-9a-z\n]{0,6}",
        ) {
            let mut text: Vec<char> = Settings::default().to_toml().chars().collect();
            let start = place.index(text.len() - cut);
            text.splice(start..start + cut, inserted.chars());
            match parse(&String::from_iter(text)) {
                Ok(settings) => prop_assert!(settings.check().is_ok()),
                Err(error) => prop_assert!(error.to_string().starts_with("my.toml, line ")),
            }
        }
    }
}
