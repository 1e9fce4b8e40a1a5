//! How the game's textures are drawn without a pack, from `assets/minecraft/textures.txt`.

use std::collections::HashMap;
use std::sync::LazyLock;

use glam::Vec3;

use crate::cells::colour::from_srgb;
use crate::cells::textures::{Sprite, motifs};

#[derive(Clone, Copy)]
pub struct Swatch {
    motif: &'static str,
    colours: [Vec3; 2],
    /// It is grey, and takes the tint of its block.
    pub is_tinted: bool,
}

impl Swatch {
    pub fn draw(&self, name: &str) -> Sprite {
        motifs::draw(self.motif, self.colours, name).expect("the table names only motifs")
    }

    /// In the colour of a dye or a wood that `name` mentions.
    pub fn coloured_as(mut self, name: &str) -> Self {
        let words = format!("_{}_", name.replace([':', '/'], "_"));
        let members = TABLE.sets["{dye}"].iter().chain(&TABLE.sets["{wood}"]);
        let named = members.filter(|member| words.contains(&format!("_{}_", member[0])));
        if let Some(member) = named.max_by_key(|member| member[0].len()) {
            (self.colours, self.is_tinted) = ([colour(member[1]); 2], false);
        }
        self
    }
}

/// Six hexadecimal digits of sRGB, perhaps with a factor after a star.
pub fn colour(text: &str) -> Vec3 {
    let (digits, factor) = text.split_once('*').unwrap_or((text, "1"));
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).expect("a colour").to_be_bytes();
    from_srgb([red, green, blue]) * factor.parse::<f32>().expect("a factor")
}

pub fn swatch(name: &str) -> Option<Swatch> {
    TABLE.swatches.get(name).copied()
}

#[derive(Default)]
struct Table {
    /// Each member is its name and its colours.
    sets: HashMap<&'static str, Vec<Vec<&'static str>>>,
    swatches: HashMap<String, Swatch>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    let lines = include_str!("../../../../assets/minecraft/textures.txt").lines();
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
        match (line.split_once(" : "), line.split_once(' ')) {
            (Some((names, look)), _) => names.split(' ').for_each(|name| table.add(name, look)),
            (None, member) => {
                let (set, member) = member.expect("a member follows its set");
                table.sets.entry(set).or_default().push(member.split(' ').collect());
            }
        }
    }
    table
});

impl Table {
    fn add(&mut self, name: &str, look: &'static str) {
        let (set, members) = match self.sets.iter().find(|(set, _)| name.contains(*set)) {
            Some((set, members)) => (*set, &members[..]),
            None => ("{}", &[vec![""]][..]),
        };
        let words: Vec<_> = look.split(' ').collect();
        for member in members {
            let own = |word: &&str| match word.strip_prefix('$').map(|rest| rest.split_at(1)) {
                Some((index, rest)) => colour(&format!(
                    "{}{rest}",
                    member[1 + index.parse::<usize>().expect("a digit")]
                )),
                None => colour(word),
            };
            let colours = [own(&words[1]), words.last().map(own).expect("there are words")];
            let (motif, is_tinted) = (words[0].trim_start_matches('~'), words[0].starts_with('~'));
            self.swatches
                .insert(name.replace(set, member[0]), Swatch { motif, colours, is_tinted });
        }
    }
}

#[cfg(test)]
#[test]
fn every_swatch_can_be_drawn() {
    let motifs: HashMap<_, _> = TABLE.swatches.values().map(|it| (it.motif, it)).collect();
    assert!(motifs.values().all(|swatch| swatch.draw("").side == 16) && TABLE.swatches.len() > 700);
}
