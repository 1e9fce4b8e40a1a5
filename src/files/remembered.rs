//! The settings that the window keeps between runs.

use std::io::Write;
use std::path::PathBuf;

use toml_edit::{DocumentMut, Item};

use super::{TomlFile, changes_in, io_error, settings, write_atomically};
use crate::Result;
use crate::settings::{Change, Settings};

/// The user's own settings file, as the window keeps it. It holds only what the user changed, so
/// that later defaults reach everything else.
#[derive(Clone, Debug)]
pub struct Remembered {
    path: PathBuf,
}

impl Remembered {
    /// The file in the platform's config folder, where there is such a folder.
    pub fn locate() -> Option<Self> {
        Some(Self::at(dirs::config_dir()?.join("voxray").join("settings.toml")))
    }

    /// Any other file. It need not exist yet.
    pub fn at(path: PathBuf) -> Self {
        Self { path }
    }

    /// What the file gives, for [`Settings::with`]; nothing if there is no file.
    pub fn load(&self) -> Result<Vec<Change>> {
        let document = self.read()?;
        changes_in(&document, document.root())
    }

    /// Merges `changes` into the file as it is now, keeping its other values and its comments.
    /// A file that cannot be read, or not to the last letter, is left as it is.
    pub fn save(&self, changes: &[Change]) -> Result<()> {
        let document = self.read()?;
        changes_in(&document, document.root())?;
        let text = document.edited(|file| changes.iter().for_each(|change| edit(file, change)))?;
        if let Some(folder) = self.path.parent() {
            std::fs::create_dir_all(folder).map_err(|cause| io_error("create", folder, &cause))?;
        }
        write_atomically(&self.path, |file| file.write_all(text.as_bytes()))
    }

    fn read(&self) -> Result<TomlFile> {
        match self.path.try_exists() {
            Ok(false) => TomlFile::parse("", ""),
            _ => TomlFile::read(&self.path, settings::LIMIT_MIB),
        }
    }
}

fn edit(document: &mut DocumentMut, change: &Change) {
    let field = change.field;
    let mut value: toml_edit::Value = change.value().to_string().parse().expect("values are TOML");
    let is_default = *change.value() == Settings::default().get(field);
    let (table, name): (&mut dyn toml_edit::TableLike, _) = if document.contains_key(&field.key) {
        (document.as_table_mut(), field.key.as_str())
    } else if is_default && !document.contains_key(field.group) {
        return;
    } else {
        let group = document.entry(field.group).or_insert_with(toml_edit::table);
        (group.as_table_like_mut().expect("the file was checked"), field.name)
    };
    match table.get_mut(name).and_then(Item::as_value_mut) {
        Some(old) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        None if is_default => {}
        None => drop(table.insert(name, Item::Value(value))),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn changes(pairs: &[(&str, &str)]) -> Vec<Change> {
        pairs.iter().map(|(key, value)| Change::parse(key, value).unwrap()).collect()
    }

    #[test]
    fn saving_keeps_comments_and_other_values() {
        let folder = tempfile::tempdir().unwrap();
        let file = Remembered::at(folder.path().join("settings.toml"));
        let mine = "\"time.speed\" = 1\n# Mine\n[world]\nseed = 5 # islands\nradius = 4\n";
        fs::write(&file.path, mine).unwrap();
        file.save(&changes(&[("world.seed", "6"), ("time.speed", "2"), ("keys.up", "e")])).unwrap();
        assert_eq!(
            fs::read_to_string(&file.path).unwrap(),
            "\"time.speed\" = 2.0\n# Mine\n[world]\nseed = 6 # islands\nradius = 4\n\n\
             [keys]\nup = \"E\"\n"
        );
    }

    #[test]
    fn saving_keeps_line_ends_and_accents_and_leaves_latin_1_alone() {
        let folder = tempfile::tempdir().unwrap();
        let (file, change) = (Remembered::at(folder.path().join("s.toml")), [("world.seed", "6")]);
        let mine = "\u{FEFF}# R\u{E9}glages\u{A0}:\r\n[world]\r\nradius = 4\r\n";
        let wide = mine.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
        for bytes in [mine.as_bytes(), &wide] {
            fs::write(&file.path, bytes).unwrap();
            file.save(&changes(&change)).unwrap();
            assert_eq!(fs::read_to_string(&file.path).unwrap(), format!("{mine}seed = 6\r\n"));
        }

        let latin = b"[world]\r\nradius = 4 # r\xE9gl\xE9\r\n";
        fs::write(&file.path, latin).unwrap();
        assert_eq!(file.load().unwrap(), changes(&[("world.radius", "4")]));
        let refusal = file.save(&changes(&change)).unwrap_err().to_string();
        assert!(refusal.contains("s.toml: line 2 is not UTF-8"), "{refusal}");
        assert_eq!(fs::read(&file.path).unwrap(), latin);
    }

    #[test]
    fn the_first_save_creates_the_folder_and_leaves_out_defaults() {
        let folder = tempfile::tempdir().unwrap();
        let file = Remembered::at(folder.path().join("voxray/settings.toml"));
        assert_eq!(file.load().unwrap(), []);
        file.save(&changes(&[("world.radius", "5"), ("keys.up", "Space")])).unwrap();
        assert_eq!(file.load().unwrap(), changes(&[("world.radius", "5")]));
    }

    #[test]
    fn a_file_that_cannot_be_read_is_never_overwritten() {
        let folder = tempfile::tempdir().unwrap();
        let file = Remembered::at(folder.path().join("settings.toml"));
        for broken in ["[world", "world.sede = 1", "world.radius = -1"] {
            fs::write(&file.path, broken).unwrap();
            assert!(file.save(&changes(&[("world.seed", "6")])).is_err());
            assert_eq!(fs::read_to_string(&file.path).unwrap(), broken);
        }
    }
}
