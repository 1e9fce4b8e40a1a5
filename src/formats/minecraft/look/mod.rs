//! From a block state to the block that is drawn.

mod catalogue;
mod dresser;
mod store;
mod swatches;
#[cfg(test)]
mod tests;
mod textures;
mod tints;

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use glam::Vec3;

use self::catalogue::{Tinting, catalogue, is_listed};
use self::dresser::Dresser;
use self::store::Store;
pub use self::tints::{Climate, Tints};
use super::pack::Archives;
use super::pack::image::Image;
use crate::Result;
use crate::cells::form::{Form, shapes};
use crate::cells::{Block, STILL_WATER, State};

/// Radiance times area of a light of the game's highest level.
const BRIGHTEST: f32 = 16.0;

/// The packs that a scene is drawn with. Without any, all looks are voxray's own.
#[derive(Default)]
pub struct Looks {
    archives: Archives,
    colour_maps: [Option<Image>; 2],
    store: Mutex<Store>,
}

pub struct Look {
    pub block: Block,
    /// Neither voxray nor a pack knows the block.
    pub is_guess: bool,
}

/// Whether fences and panes join up with it.
pub fn is_whole_cube(state: &State) -> bool {
    let (all, state) = (catalogue(), catalogue().plain(state));
    let is_cube =
        matches!(all.shape(&state), "cube" | "pillar") || state.get("type") == Some("double");
    let is_none = [&all.invisible, &all.foliage].iter().any(|list| is_listed(list, &state));
    is_cube && !is_none && !matches!(&*state.name, "water" | "lava")
}

/// The sixteenths of its cell that a fluid fills.
fn fluid_height(state: &State) -> u8 {
    match state.number("level") {
        level @ 1..=7 => STILL_WATER - 2 * level + level / 4,
        _ => STILL_WATER,
    }
}

impl Looks {
    /// Later packs win.
    pub fn new(packs: &[PathBuf]) -> Result<Self> {
        let archives = Archives::open(packs)?;
        let map = |name| {
            archives.find("textures", name, ".png")?.map(|it| Image::decode(&it)).transpose()
        };
        let colour_maps = [map("colormap/grass")?, map("colormap/foliage")?];
        Ok(Self { archives, colour_maps, store: Mutex::default() })
    }

    pub fn packs(&self) -> impl Iterator<Item = &Path> {
        self.archives.paths()
    }

    pub fn tints(&self, climate: Climate) -> Tints {
        climate.tints(&self.colour_maps)
    }

    /// Those of `tints` that a state's look depends on, with the others left at zero.
    pub fn tints_of(state: &State, tints: &Tints) -> Tints {
        let plain = catalogue().plain(&catalogue().updated(state));
        let when = |is_used: bool, tint: Vec3| if is_used { tint } else { Vec3::ZERO };
        Tints {
            grass: when(catalogue().tinting(&plain) == Tinting::Grass, tints.grass),
            foliage: when(catalogue().tinting(&plain) == Tinting::Foliage, tints.foliage),
            water: when(water_in(&plain) > 0, tints.water),
        }
    }

    /// The block is named after the state. A property `turns` turns it, as a stamp does.
    pub fn of(&self, state: &State, tints: &Tints) -> Result<Look> {
        let (all, updated) = (catalogue(), catalogue().updated(state));
        let plain = all.plain(&updated);
        let (is_foliage, water) = (is_listed(&all.foliage, &plain), water_in(&plain));
        let tint = match all.tinting(&plain) {
            Tinting::Grass => tints.grass,
            Tinting::Foliage => tints.foliage,
            Tinting::Fixed(colour) => colour,
        };
        let store = &mut *self.store.lock().unwrap_or_else(PoisonError::into_inner);
        let mut dresser = Dresser {
            archives: &self.archives,
            store,
            state: &updated,
            plain: &plain,
            tint,
            has_guessed: false,
        };
        let elements = match &*plain.name {
            "water" | "bubble_column" => Vec::new(),
            _ if is_listed(&all.invisible, &plain) => Vec::new(),
            // Still lava fills its cell, so that a lake of it merges into few lamps.
            "lava" => {
                let layers = if fluid_height(&plain) < STILL_WATER {
                    fluid_height(&plain).div_ceil(2)
                } else {
                    8
                };
                dresser.built_in("layers", &State::default().with("layers", layers))?
            }
            _ => match dresser.of_pack()? {
                Some(elements) => elements,
                None => dresser.built_in(all.shape(&plain), &plain)?,
            },
        };
        let is_plant = shapes::family(all.shape(&plain)).is_some_and(|family| family.plant);
        let mut form = Form::new(&elements, is_foliage).leafy_if(is_foliage || is_plant);
        form.boxes.retain(|_| !is_listed(&all.passable, &plain));
        if let Some((level, colour)) = all.light(&plain) {
            form = form.shining(BRIGHTEST * level.powf(2.5) * colour);
        }
        let (is_guess, water) = (dresser.has_guessed, if form.is_cube { 0 } else { water });
        let look = if form.facets.is_empty() && water > 0 {
            Block::of_water(water)
        } else {
            Block::formed(form, is_foliage)
        };
        let block =
            Block { tint, water, water_tint: tints.water, ..look }.turned(state.number("turns"));
        Ok(Look { block: Block { name: state.to_string(), ..block }, is_guess })
    }
}

fn water_in(plain: &State) -> u8 {
    match () {
        () if plain.name == "water" => fluid_height(plain),
        () if plain.is("waterlogged", "true") || is_listed(&catalogue().wet, plain) => STILL_WATER,
        () => 0,
    }
}
