//! Mobs and blocks that are boxes under one unfolded skin, from `assets/minecraft/models.toml`,
//! which explains the fields.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use glam::{Affine3A, EulerRot, Quat, UVec2, Vec2, Vec3};
use serde::Deserialize;

use super::canvas::{Canvas, Sheet, linear};
use super::catalogue::{Table, entry_for};
use super::store::Store;
use crate::cells::form::{Element, Elements, Face, Stance};
use crate::cells::{Paint, State};
use crate::formats::minecraft::dyes::Dye;
use crate::formats::minecraft::states::text_of;
use crate::formats::minecraft::text::hexadecimal;

/// As an armour stand's pose names them. A state holds the game's three angles for each.
pub const LIMBS: [&str; 6] = ["Head", "Body", "LeftArm", "RightArm", "LeftLeg", "RightLeg"];

pub type Costumes = BTreeMap<String, Vec<Layer>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Wardrobe {
    pub blocks: Costumes,
    pub fittings: Costumes,
    pub entities: Costumes,
    pub armour: Costumes,
    pub poses: Table,
    pub equipped: String,
    pub items: Table,
    pub paintings: Table,
    inks: Table,
    pub models: BTreeMap<String, Model>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Layer {
    pub model: String,
    #[serde(default)]
    when: String,
    #[serde(default)]
    skin: String,
    #[serde(default)]
    over: String,
    #[serde(default)]
    tint: String,
    #[serde(default)]
    inks: String,
    scale: Option<f32>,
    #[serde(default)]
    turn: f32,
    #[serde(default)]
    shift: Vec3,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Model {
    sheet: Option<f32>,
    boxes: Vec<Cuboid>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
struct Cuboid {
    #[serde(rename = "box")]
    extent: [f32; 6],
    uv: Option<Vec2>,
    ink: Option<usize>,
    marks: Option<String>,
    #[serde(default)]
    at: Vec3,
    #[serde(default)]
    turn: Vec3,
    #[serde(default)]
    grow: f32,
    limb: Option<String>,
    #[serde(default)]
    pair: bool,
    #[serde(default)]
    mirror: bool,
}

pub fn wardrobe() -> &'static Wardrobe {
    static ALL: LazyLock<Wardrobe> = LazyLock::new(|| {
        toml::from_str(include_str!("../../../../assets/minecraft/models.toml"))
            .expect("the embedded table of models is valid")
    });
    &ALL
}

/// The colour that an ink stands for, unless it names a texture.
pub fn ink_colour(ink: &str) -> Option<Vec3> {
    let digits = wardrobe().inks.get(ink).map_or(ink, String::as_str);
    hexadecimal(digits).or(Dye::named(ink).map(|dye| dye.cloth)).map(linear)
}

/// The turn that `state` gives a limb, if it does.
pub fn limb_turn(state: &State, limb: &str) -> Option<Quat> {
    let angles =
        Vec::from_iter(text_of(state, limb).split(' ').filter_map(|it| it.parse::<f32>().ok()));
    // The game's models are upside down, by half a turn about Z.
    <[f32; 3]>::try_from(angles).ok().map(|[x, y, z]| turn(Vec3::new(-x, -y, z)))
}

fn turn(degrees: Vec3) -> Quat {
    let Vec3 { x, y, z } = degrees.map(f32::to_radians);
    Quat::from_euler(EulerRot::ZYX, z, y, x)
}

/// The words of a list, with `*`, `{name}` and each `{property}` filled in.
pub fn filled_in(list: &str, star: &str, state: &State) -> Vec<String> {
    let fill = |word: &str| {
        let values = state.properties.iter();
        values.fold(word.replace('*', star).replace("{name}", &state.name), |word, (key, it)| {
            word.replace(&format!("{{{key}}}"), it)
        })
    };
    list.split_whitespace().map(fill).collect()
}

impl Store {
    /// Facing north, with its feet at the origin. `None` if the table has no costume for the state,
    /// or one that needs a skin which no pack has.
    pub fn costume(&mut self, table: &Costumes, state: &State) -> Option<Elements> {
        let ((layers, star), mut elements) = (entry_for(table, state)?, Vec::new());
        for layer in layers.iter().filter(|layer| state.matches(&layer.when)) {
            let [skins, over, tint, inks] = [&layer.skin, &layer.over, &layer.tint, &layer.inks]
                .map(|it| filled_in(it, star, state));
            let skin = match state.name.ends_with("banner") {
                true => Some(self.banner(state)),
                false => self.skin(&skins, &over, &tint.concat()),
            };
            let inks =
                Vec::from_iter(inks.iter().filter(|_| skin.is_none()).map(|it| self.ink_paint(it)));
            if skin.is_none() && inks.is_empty() {
                return None;
            }
            let model = &wardrobe().models[&layer.model];
            let place = Affine3A::from_translation(layer.shift / 16.0)
                * Affine3A::from_rotation_y(layer.turn.to_radians())
                * Affine3A::from_scale(Vec3::splat(layer.scale.unwrap_or(1.0)));
            for cuboid in model.boxes.iter().flat_map(Cuboid::with_its_pair) {
                let faces = match &skin {
                    Some(skin) => cuboid.unfolded(skin, model.sheet.unwrap_or(64.0)),
                    None => self.inked(&cuboid, &inks),
                };
                elements.extend(
                    faces.map(|faces| (cuboid.element(faces, place, state), Stance::PLAIN)),
                );
            }
        }
        Some(elements)
    }

    /// The first of `names` that a pack has, under those of `over` that one has.
    fn skin(&mut self, names: &[String], over: &[String], tint: &str) -> Option<Sheet> {
        self.sheet(&format!("{names:?} {over:?} {tint}"), |store| {
            let skin = names.iter().find_map(|name| store.canvas(name))?;
            let layers = over.iter().filter_map(|name| store.canvas(name));
            Some(
                layers.fold(skin.tinted(ink_colour(tint).unwrap_or(Vec3::ONE)), |all, it| {
                    all.under(&it)
                }),
            )
        })
    }

    fn ink_paint(&mut self, ink: &str) -> Paint {
        match ink_colour(ink) {
            Some(colour) => Paint { colour, ..self.named_paint("hide") },
            None => self.named_paint(ink),
        }
    }

    fn inked(&mut self, cuboid: &Cuboid, inks: &[Paint]) -> Option<[Face; 6]> {
        let (ink, size) = (cuboid.ink?, cuboid.size());
        let mut faces = [0, 0, 1, 1, 2, 2].map(|axis| {
            let shown = [[size.z, size.y], [size.x, size.z], [size.x, size.y]][axis];
            Face::new(inks[ink].clone(), Some([Vec2::ZERO, Vec2::from(shown) / 16.0]))
        });
        if let Some(marks) = &cuboid.marks {
            let rows = Vec::from_iter(marks.split(' ').map(str::as_bytes));
            let texel = |at: glam::IVec2| {
                let mark = rows.get(at.y as usize).map_or(b'.', |row| row[at.x as usize]);
                let paint = &inks[char::from(mark).to_digit(10).map_or(ink, |it| it as usize)];
                let grain = paint
                    .sprite()
                    .map_or(Vec3::ONE, |it| it.at((at.as_vec2() + 0.5) / 16.0).colour);
                (paint.colour * grain).extend(1.0)
            };
            let size = UVec2::new(rows[0].len() as u32, size.y as u32);
            let colours = Vec::from_iter(inks.iter().map(|it| it.colour));
            let key = format!("{marks} {ink} {size} {colours:?}");
            faces[5] = self.sheet(&key, |_| Some(Canvas::new(size, texel)))?.face();
        }
        Some(faces)
    }
}

impl Cuboid {
    fn size(&self) -> Vec3 {
        Vec3::from_slice(&self.extent[3..])
    }

    fn with_its_pair(&self) -> impl Iterator<Item = Self> + use<> {
        let mut left = self.clone();
        (left.extent[0], left.at.x) = (-self.extent[0] - self.extent[3], -self.at.x);
        (left.turn, left.mirror) = (self.turn * Vec3::new(1.0, -1.0, -1.0), !self.mirror);
        left.limb = self.limb.as_ref().map(|limb| limb.replace("Right", "Left"));
        std::iter::once(self.clone()).chain(self.pair.then_some(left))
    }

    /// Its right side, front, left side and back lie in a row, under its top and its bottom.
    /// `width` is that of the skin, in the texels that the model counts in.
    fn unfolded(&self, skin: &Sheet, width: f32) -> Option<[Face; 6]> {
        let (corner, [w, h, d]) = (self.uv?, self.size().to_array());
        let mut parts = [
            [0.0, d, d, d + h],
            [d + w, d, 2.0 * d + w, d + h],
            [d + w, d, d, 0.0],
            [d + 2.0 * w, 0.0, d + w, d],
            [2.0 * d + w, d, 2.0 * (d + w), d + h],
            [d, d, d + w, d + h],
        ];
        if self.mirror {
            parts.swap(0, 1);
            parts.iter_mut().for_each(|part| part.swap(0, 2));
        }
        let on_sprite = |at: &[f32]| (corner + Vec2::from_slice(at)) * skin.extent.x / width;
        Some(
            parts.map(|part| {
                Face::new(skin.paint(), Some([on_sprite(&part), on_sprite(&part[2..])]))
            }),
        )
    }

    fn element(&self, faces: [Face; 6], place: Affine3A, state: &State) -> Element {
        let low = Vec3::from_slice(&self.extent);
        let posed = self.limb.as_ref().and_then(|limb| limb_turn(state, limb));
        let own =
            Affine3A::from_rotation_translation(posed.unwrap_or(turn(self.turn)), self.at / 16.0);
        let corners = [low - self.grow, low + self.size() + self.grow].map(|at| at / 16.0);
        Element { corners, pose: place * own, faces: faces.map(Some) }
    }
}
