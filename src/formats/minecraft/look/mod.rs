//! From a state to the block or the entity's shape that is drawn.

mod art;
mod banner;
mod canvas;
mod catalogue;
mod costumes;
mod entities;
mod fittings;
mod font;
mod items;
mod lettering;
mod painter;
mod store;
mod swatches;
#[cfg(test)]
mod tests;
mod textures;
mod tints;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use glam::Vec3;

use self::catalogue::{Tinting, catalogue, is_listed};
pub use self::costumes::LIMBS;
use self::painter::{Painter, fluid_height};
use self::store::Store;
pub use self::tints::{Climate, Tints};
use super::pack::Archives;
use super::pack::image::Image;
use super::states::{qualified, text_of};
use crate::Result;
use crate::cells::form::{Form, shapes};
use crate::cells::{Block, STILL_WATER, State};
use crate::formats::recent::Recent;
use crate::scene::instances::Shape;

/// Radiance times area of a light of the game's highest level.
const BRIGHTEST: f32 = 16.0;
/// Shapes that stay, here and on the device, after their last entity has gone.
const KEPT_SHAPES: usize = 1024;

/// The packs that a scene is drawn with. Without any, all looks are voxray's own.
pub struct Looks {
    archives: Arc<Archives>,
    colour_maps: [Option<Image>; 2],
    store: Mutex<Store>,
    shapes: Recent<State, Option<Shape>>,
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

impl Default for Looks {
    fn default() -> Self {
        Self::from_archives(Arc::default())
    }
}

impl Looks {
    /// Later packs win.
    pub fn new(packs: &[PathBuf]) -> Result<Self> {
        Ok(Self::from_archives(Arc::new(Archives::open(packs)?)))
    }

    fn from_archives(archives: Arc<Archives>) -> Self {
        let colour_maps =
            ["colormap/grass", "colormap/foliage"].map(|it| Image::find(&archives, it));
        let store = Mutex::new(Store::new(archives.clone()));
        Self { archives, colour_maps, store, shapes: Recent::new(KEPT_SHAPES) }
    }

    /// Of the files of packs that have been found damaged since the last call.
    pub fn take_warnings(&self) -> Vec<String> {
        self.archives.take_warnings()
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
    pub fn of(&self, state: &State, tints: &Tints) -> Look {
        let mut store = self.store();
        let mut painter = Painter::new(&mut store, state, tints);
        let (body, fittings) = (painter.body(), painter.fittings());
        let Painter { plain, tint, has_guessed: is_guess, .. } = painter;
        drop(store);

        let (all, water) = (catalogue(), water_in(&plain));
        let is_foliage = is_listed(&all.foliage, &plain);
        let is_plant = shapes::family(all.shape(&plain)).is_some_and(|family| family.plant);
        let mut form = Form::new(&body, is_foliage).leafy_if(is_foliage || is_plant);
        // Level 1 lights nothing but its own cell, and each lamp costs time.
        if let Some((level @ 2.., colour)) = all.light(&plain) {
            form = form.shining(BRIGHTEST * (f32::from(level) / 15.0).powf(2.5) * colour);
        }
        let mut form = form.with(&fittings);
        form.boxes.retain(|_| !is_listed(&all.passable, &plain));
        let water = if form.is_cube { 0 } else { water };
        let look = if form.facets.is_empty() && water > 0 {
            Block::of_water(water)
        } else {
            Block::formed(form, is_foliage)
        };
        let block =
            Block { tint, water, water_tint: tints.water, ..look }.turned(state.number("turns"));
        Look { block: Block { name: state.to_string(), ..block }, is_guess }
    }

    /// `None` for a kind that is not drawn, and if nothing of it shows.
    pub fn of_entity(&self, state: &State) -> Option<Shape> {
        let name = state.name.strip_prefix("minecraft:")?;
        self.shapes.get(state.clone(), || {
            let tints = self.tints(Climate::PLAINS);
            if matches!(name, "block_display" | "falling_block") {
                state.get("block")?;
                return Shape::of_block(
                    self.of(&qualified(State::parse(&text_of(state, "block"))), &tints).block,
                );
            }
            let elements =
                self.store().entity(&State { name: name.to_owned(), ..state.clone() }, &tints);
            Shape::of_block(Block::formed(Form::new(&elements, false), false))
        })
    }

    fn store(&self) -> MutexGuard<'_, Store> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn water_in(plain: &State) -> u8 {
    match () {
        () if plain.name == "water" => fluid_height(plain),
        () if plain.is("waterlogged", "true") || is_listed(&catalogue().wet, plain) => STILL_WATER,
        () => 0,
    }
}
