//! What is known of the game's blocks, from `assets/minecraft/blocks.toml`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use glam::Vec3;
use serde::Deserialize;

use super::swatches::{colour, swatch};
use crate::cells::{State, Surface};

/// How often a name may lead to that of a whole block. Each step multiplies the names to try.
const MOST_CUTS: usize = 2;

pub type Table = BTreeMap<String, String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Catalogue {
    pub invisible: String,
    pub wet: String,
    pub foliage: String,
    pub passable: String,
    pub renamed: Table,
    earlier: Table,
    defaults: Table,
    same: Table,
    shapes: Table,
    textures: Table,
    pub paints: Table,
    pub overlays: Table,
    surfaces: Table,
    tints: Table,
    lights: Table,
    guesses: Table,
    pub parents: Table,
}

pub fn catalogue() -> &'static Catalogue {
    static ALL: LazyLock<Catalogue> = LazyLock::new(|| {
        toml::from_str(include_str!("../../../../assets/minecraft/blocks.toml"))
            .expect("the embedded table of blocks is valid")
    });
    &ALL
}

/// The length of a pattern's fixed text and what its star stands for, if it fits.
fn fit<'a>(pattern: &str, state: &'a State) -> Option<(usize, &'a str)> {
    let (name, conditions) = pattern.split_once('[').unwrap_or((pattern, ""));
    let (star, length) = match name.split_once('*') {
        Some((start, end)) => (state.name.strip_prefix(start)?.strip_suffix(end)?, name.len() - 1),
        None => ((name == state.name).then_some("")?, name.len() + 1),
    };
    // Only a property that the state spells out meets a condition.
    let conditions = conditions.trim_end_matches(']');
    let is_met = |pair: &str| {
        pair.split_once('=').is_none_or(|(key, it)| state.get(key).is_some() && state.is(key, it))
    };
    conditions
        .split(',')
        .all(is_met)
        .then_some((8 * length + conditions.matches('=').count(), star))
}

pub fn is_listed(patterns: &str, state: &State) -> bool {
    patterns.split_whitespace().any(|pattern| fit(pattern, state).is_some())
}

/// The key whose list has the best pattern.
pub fn key_for<'a>(table: &'a Table, state: &State) -> Option<&'a str> {
    let all = table.iter().flat_map(|(key, list)| list.split_whitespace().map(move |it| (key, it)));
    let fits = all.filter_map(|(key, pattern)| Some((fit(pattern, state)?.0, key)));
    fits.max_by_key(|(length, _)| *length).map(|(_, key)| key.as_str())
}

/// The value whose key has the best pattern, and what the star in that stands for.
pub fn entry_for<'a, 'b, T>(
    table: &'a BTreeMap<String, T>,
    state: &'b State,
) -> Option<(&'a T, &'b str)> {
    let all =
        table.iter().flat_map(|(list, value)| list.split_whitespace().map(move |it| (it, value)));
    let fits = all.filter_map(|(pattern, value)| Some((fit(pattern, state)?, value)));
    fits.max_by_key(|((length, _), _)| *length).map(|((_, star), value)| (value, star))
}

/// The same with its star filled in.
fn value_for(table: &Table, state: &State) -> Option<String> {
    entry_for(table, state).map(|(value, star)| value.replace('*', star))
}

/// How a block that asks for a tint gets it.
#[derive(Clone, Copy, PartialEq)]
pub enum Tinting {
    Grass,
    Foliage,
    Fixed(Vec3),
}

impl Catalogue {
    /// With today's name, and with its own defaults for the properties that it leaves out.
    pub fn updated(&self, state: &State) -> State {
        let (space, name) = state.name.split_once(':').unwrap_or(("minecraft", &state.name));
        let mut state = State { name: name.to_owned(), ..state.clone() };
        if space == "minecraft" {
            let today =
                self.renamed.get(name).cloned().or_else(|| value_for(&self.earlier, &state));
            state.name = today.unwrap_or(state.name);
        }
        let bare = State { name: state.name.clone(), ..State::default() };
        for (pairs, _) in self.defaults.iter().filter(|(_, list)| is_listed(list, &bare)) {
            for (key, value) in pairs.split(',').filter_map(|pair| pair.split_once('=')) {
                state.properties.entry(key.to_owned()).or_insert_with(|| value.to_owned());
            }
        }
        // Walls had arms of one height before version 1.16.
        for (key, value) in state.properties.iter_mut().filter(|_| bare.name.ends_with("_wall")) {
            if key != "up" && key != "waterlogged" && matches!(&**value, "true" | "false") {
                *value = if value == "true" { "low" } else { "none" }.to_owned();
            }
        }
        State { name: format!("{space}:{}", state.name), ..state }
    }

    /// Without any namespace, and under the name that the other methods know it by.
    pub fn plain(&self, state: &State) -> State {
        let name = state.name.rsplit([':', '/']).next().unwrap_or_default();
        let mut state = State { name: name.to_owned(), ..state.clone() };
        for _ in 0..2 {
            state.name = value_for(&self.same, &state).unwrap_or(state.name);
        }
        state
    }

    pub fn shape(&self, state: &State) -> &str {
        key_for(&self.shapes, state).unwrap_or(if state.get("axis").is_some() {
            "pillar"
        } else {
            "cube"
        })
    }

    /// For the sides, the top, the bottom and the front, the names of textures to try in turn.
    pub fn textures(&self, state: &State) -> [Vec<String>; 4] {
        self.textures_after(state, 0)
    }

    fn textures_after(&self, state: &State, cuts: usize) -> [Vec<String>; 4] {
        let mut stem = value_for(&self.textures, state).unwrap_or_else(|| state.name.clone());
        let age = state.number("age");
        stem = stem.replace("{age}", &age.to_string()).replace("{age/2}", &(age / 2).to_string());
        if let Some(whole) = stem.strip_prefix('=') {
            let wholes = ["", "s", "_planks", "_block", "_wool"]
                .map(|it| State::parse(&format!("{whole}{it}")));
            let others = wholes.iter().filter(|it| it.name != state.name && cuts < MOST_CUTS);
            let mut all = others.map(|it| self.textures_after(it, cuts + 1));
            let known = all.find(|names| names[0].iter().any(|name| swatch(name).is_some()));
            return known.unwrap_or_else(|| {
                [(); 4].map(|()| vec![whole.to_owned(), format!("{whole}_planks")])
            });
        }
        if let Ok(four) = <[&str; 4]>::try_from(Vec::from_iter(stem.split(' '))) {
            return four.map(|name| vec![name.to_owned()]);
        }
        let endings: [&[_]; 4] = [
            &["_side", "", "_bottom"],
            &["_top", "", "_side", "_bottom"],
            &["_bottom", "_top", "", "_side"],
            &["_front", "_side", "", "_bottom"],
        ];
        endings.map(|endings| endings.iter().map(|ending| format!("{stem}{ending}")).collect())
    }

    pub fn surface(&self, state: &State) -> Surface {
        match key_for(&self.surfaces, state) {
            Some("glass") => Surface::Glass,
            Some("metal") => Surface::Metal,
            Some(_) => Surface::Polished,
            None => Surface::Matte,
        }
    }

    pub fn tinting(&self, state: &State) -> Tinting {
        match key_for(&self.tints, state) {
            Some("grass") => Tinting::Grass,
            Some("foliage") => Tinting::Foliage,
            Some(fixed) => Tinting::Fixed(colour(fixed)),
            None if state.name.contains("grass") => Tinting::Grass,
            None => Tinting::Fixed(Vec3::ONE),
        }
    }

    /// The game's level from 1 to 15, and a colour.
    pub fn light(&self, state: &State) -> Option<(u8, Vec3)> {
        let (level, tint) = key_for(&self.lights, state)?.split_once(' ')?;
        Some((level.parse().ok()?, colour(tint)))
    }

    /// The known texture that the words of a name suggest.
    pub fn guess(&self, name: &str) -> &str {
        let suggests = |word: &str| {
            self.guesses.iter().find(|(_, words)| words.split(' ').any(|it| it == word))
        };
        name.rsplit(['_', '/', ':']).find_map(suggests).map_or("stone", |(texture, _)| texture)
    }
}
