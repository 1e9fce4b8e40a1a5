//! Items, as frames, displays, hands and campfires hold them.

use std::sync::Arc;

use glam::{Affine3A, Vec2, Vec3};
use serde_json::Value;

use super::catalogue::{catalogue, entry_for};
use super::costumes::{filled_in, ink_colour, wardrobe};
use super::painter::Painter;
use super::store::{Store, flat, moved};
use super::tints::Climate;
use crate::cells::form::{Elements, Face, Stance};
use crate::cells::textures::motifs;
use crate::cells::{Paint, State};
use crate::formats::minecraft::dyes::DYES;
use crate::formats::minecraft::pack::model::{Model, Placing};
use crate::formats::minecraft::states::qualified;
use crate::random::Seed;

/// The shapes of those blocks whose items are pictures.
const FLAT_SHAPES: [&str; 11] = [
    "bars", "cluster", "creeper", "crop", "cross", "door", "ladder", "mat", "pane", "rail", "torch",
];
/// These are held by their handles.
const TOOLS: [&str; 10] =
    ["axe", "bow", "hoe", "mace", "pickaxe", "rod", "shovel", "spear", "stick", "sword"];

/// An item before it is placed: it fills the cell at the origin.
enum Item {
    Solid(Elements),
    Picture(Paint),
}

impl Store {
    /// Around the origin, as it is held in a `context` such as `fixed` or `head`. Nothing if it asks
    /// for a model that no pack has.
    pub fn item(&mut self, state: &State, context: &str) -> Elements {
        let model = self.item_model(state.get("model").unwrap_or(&state.name));
        let of_pack = model.as_ref().and_then(|model| self.modelled_item(state, model));
        let own = || state.get("model").is_none().then(|| self.own_item(state));
        let Some(item) = of_pack.or_else(own) else { return Vec::new() };
        let placing = model.and_then(|model| model.placings.get(context).copied());
        let placing = placing.unwrap_or_else(|| usual_placing(&item, &state.name, context));
        let elements = match item {
            Item::Solid(elements) => elements,
            Item::Picture(paint) => {
                let picture = flat([Vec2::ZERO, Vec2::ONE], Face::new(paint, None));
                moved(vec![picture], Affine3A::from_translation(0.5 * Vec3::Z))
            }
        };
        moved(elements, placing.pose() * Affine3A::from_translation(Vec3::splat(-0.5)))
    }

    /// From version 1.21.4 on, a file in `items` chooses among models. Its fallback is taken.
    fn item_model(&mut self, item: &str) -> Option<Arc<Model>> {
        fn chosen(choice: &Value) -> Option<&str> {
            let ways =
                [&choice["model"], &choice["fallback"], &choice["on_false"], &choice["models"][0]];
            choice.as_str().or_else(|| ways.into_iter().filter(|it| !it.is_null()).find_map(chosen))
        }
        let file = self.archives.find("items", item, ".json");
        let choice =
            file.and_then(|file| self.archives.or_warn(file.json::<Value>())).unwrap_or_default();
        self.model(&chosen(&choice).map_or_else(|| in_folder("item", item), str::to_owned))
    }

    fn modelled_item(&mut self, state: &State, model: &Model) -> Option<Item> {
        let archives = self.archives.clone();
        if let Some(layer) = archives.or_warn(model.request("layer0"))?.texture {
            return self.picture(state, layer);
        }
        let mut painter = self.painter_of_item(state);
        archives.or_warn(painter.elements_of(model, &Stance::PLAIN))?.map(Item::Solid)
    }

    fn picture(&mut self, state: &State, texture: &str) -> Option<Item> {
        let texture = self.textures.find(&self.archives, texture, true)?;
        let leather = state.name.starts_with("leather_").then_some("leather");
        let dye = state.get("dye").or(leather).and_then(ink_colour).unwrap_or(Vec3::ONE);
        let colour = if texture.is_tinted { self.painter_of_item(state).tint } else { dye };
        Some(Item::Picture(Paint { colour, ..Paint::of(texture.sprite) }))
    }

    fn own_item(&mut self, state: &State) -> Item {
        if let Some(picture) = self.picture(state, &in_folder("item", &state.name)) {
            return picture;
        }
        let mut painter = self.painter_of_item(state);
        let block = match FLAT_SHAPES.contains(&catalogue().shape(&painter.plain)) {
            true => Item::Picture(painter.role_paint("side")),
            false => Item::Solid([painter.body(), painter.fittings()].concat()),
        };
        let (is_block, plain) = (!painter.has_guessed, painter.plain);
        let listed = entry_for(&wardrobe().items, &plain);
        if is_block && listed.is_none() {
            return block;
        }
        let (look, star) = listed.map_or(("lump *", ""), |(look, star)| (look, star));
        let words = filled_in(look, star, &plain);
        let any = || DYES[(Seed::new(0).named(&plain.name).dice().unit() * 15.99) as usize].name;
        let colour =
            |word: &String| ink_colour(word).or_else(|| ink_colour(any())).unwrap_or_default();
        let main = state.get("dye").and_then(ink_colour).unwrap_or_else(|| colour(&words[1]));
        let sprite = motifs::draw(&words[0], [main, colour(&words[words.len() - 1])], "");
        Item::Picture(Paint::of(Arc::new(sprite.expect("the table names only motifs"))))
    }

    /// For the block of its name.
    fn painter_of_item(&mut self, item: &State) -> Painter<'_> {
        let block = qualified(State { name: item.name.clone(), ..State::default() });
        Painter::new(self, &block, &Climate::PLAINS.tints(&[None, None]))
    }
}

fn in_folder(folder: &str, name: &str) -> String {
    let (space, name) = name.split_once(':').unwrap_or(("minecraft", name));
    format!("{space}:{folder}/{name}")
}

/// What the game's common parents say, which a pack seldom has.
fn usual_placing(item: &Item, name: &str, context: &str) -> Placing {
    let is_tool = TOOLS.iter().any(|tool| name.rsplit('_').next() == Some(tool));
    let (rotation, translation, scale) = match (item, context.split('_').next().unwrap_or("")) {
        (Item::Solid(_), "fixed") => ([0.0; 3], [0.0; 3], 0.5),
        (Item::Solid(_), "ground") => ([0.0; 3], [0.0, 3.0, 0.0], 0.25),
        (Item::Solid(_), "thirdperson") => ([75.0, 45.0, 0.0], [0.0, 2.5, 0.0], 0.375),
        (Item::Picture(_), "fixed") => ([0.0, 180.0, 0.0], [0.0; 3], 1.0),
        (Item::Picture(_), "ground") => ([0.0; 3], [0.0, 2.0, 0.0], 0.5),
        (Item::Picture(_), "head") => ([0.0, 180.0, 0.0], [0.0, 13.0, 7.0], 1.0),
        (Item::Picture(_), "thirdperson") if is_tool => ([0.0, -90.0, 55.0], [0.0, 4.0, 0.5], 0.85),
        (Item::Picture(_), "thirdperson") => ([0.0; 3], [0.0, 3.0, 1.0], 0.55),
        _ => return Placing::default(),
    };
    Placing {
        rotation: rotation.into(),
        translation: translation.into(),
        scale: Vec3::splat(scale),
    }
}
