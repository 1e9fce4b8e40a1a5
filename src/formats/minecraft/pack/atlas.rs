//! The further names that a pack's atlases give to its textures.

use std::collections::HashMap;

use serde_json::Value;

use super::archive::Archives;

#[derive(Default)]
pub struct Atlas {
    singles: HashMap<String, String>,
    /// How the names start, and the folder that has their files.
    folders: Vec<(String, String)>,
}

impl Atlas {
    /// Unlike other files, those of all packs count.
    pub fn read(archives: &Archives) -> Self {
        let mut atlas = Self::default();
        let files = ["blocks", "items"]
            .into_iter()
            .flat_map(|it| archives.find_all("atlases", it, ".json"));
        for file in files.filter_map(|file| archives.or_warn(file.json::<Value>())) {
            for source in file["sources"].as_array().into_iter().flatten() {
                let text =
                    |key| Some(source[key].as_str()?.trim_start_matches("minecraft:").to_owned());
                if let Some((sprite, resource)) = text("sprite").zip(text("resource")) {
                    atlas.singles.entry(sprite).or_insert(resource);
                }
                atlas.folders.extend(text("prefix").zip(text("source")));
            }
        }
        atlas.folders.retain(|(prefix, folder)| prefix.strip_suffix('/') != Some(folder));
        atlas
    }

    /// The files that the sprite of that name may be in, but for the one of its own name.
    pub fn files(&self, sprite: &str) -> Vec<String> {
        let (space, name) = sprite.split_once(':').unwrap_or(("minecraft", sprite));
        let in_folder = |(prefix, folder): &(String, String)| {
            Some(format!("{space}:{folder}/{}", name.strip_prefix(prefix)?))
        };
        let single = self.singles.get(sprite).cloned();
        single.into_iter().chain(self.folders.iter().filter_map(in_folder)).collect()
    }
}
