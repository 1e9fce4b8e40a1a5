//! Textures by name: a pack's, else one that voxray draws, else a guess.

use std::collections::HashMap;
use std::sync::Arc;

use super::catalogue::catalogue;
use super::swatches::{Swatch, swatch};
use crate::cells::textures::Sprite;
use crate::formats::minecraft::pack::{Archives, Atlas, image};

#[derive(Clone)]
pub struct Texture {
    pub sprite: Arc<Sprite>,
    /// Its maps make some of it glow.
    pub glows: bool,
    /// It is known to be grey, and to take the tint of its block.
    pub is_tinted: bool,
}

/// Each texture is made once.
#[derive(Default)]
pub struct Textures {
    made: HashMap<String, Option<Texture>>,
    atlas: Atlas,
}

impl Textures {
    pub fn new(archives: &Archives) -> Self {
        Self { made: HashMap::new(), atlas: Atlas::read(archives) }
    }

    /// `name` is as in `minecraft:block/stone`. With `or_drawn`, voxray's own stands in.
    pub fn find(&mut self, archives: &Archives, name: &str, or_drawn: bool) -> Option<Texture> {
        let name = name.trim_start_matches("minecraft:");
        let key = format!("{name} {or_drawn}");
        if let Some(known) = self.made.get(&key) {
            return known.clone();
        }
        let of_block = name.strip_prefix("block/").or(name.strip_prefix("blocks/"));
        let renamed = &catalogue().renamed;
        let today = of_block.map(|it| renamed.get(it).map_or(it, String::as_str));
        let earlier =
            renamed.iter().find(|(_, it)| Some(it.as_str()) == today).map(|it| it.0.as_str());
        let others = today
            .into_iter()
            .chain(earlier)
            .flat_map(|it| [format!("block/{it}"), format!("blocks/{it}")]);
        let own = today.and_then(swatch);
        let mut files = self.atlas.files(name).into_iter().chain([name.to_owned()]).chain(others);
        let drawn = || image::load(archives, name, Some(own.filter(|_| or_drawn)?.draw(name)));
        let loaded = files.find_map(|file| image::load(archives, &file, None)).or_else(drawn);
        let is_tinted = own.is_some_and(|it| it.is_tinted);
        let texture =
            loaded.map(|it| Texture { sprite: Arc::new(it.sprite), glows: it.glows, is_tinted });
        self.made.entry(key).or_insert(texture).clone()
    }

    /// From the words of a block's or a texture's name.
    pub fn guess(&mut self, name: &str) -> Texture {
        let make = || {
            let like = swatch(catalogue().guess(name)).expect("guesses are known textures");
            let own @ Swatch { is_tinted, .. } = like.coloured_as(name);
            Some(Texture { sprite: Arc::new(own.draw(name)), glows: false, is_tinted })
        };
        self.made.entry(format!("{name} guess")).or_insert_with(make).clone().expect("it was made")
    }
}
