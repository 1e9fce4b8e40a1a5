//! Gives one block state its elements: those of a pack's models, or of a built-in shape.

use std::sync::Arc;

use glam::{EulerRot, Quat, Vec2, Vec3};

use super::catalogue::catalogue;
use super::store::Store;
use super::textures::Texture;
use crate::Result;
use crate::cells::form::{Element, Presence, ROLLS, Stance, shapes};
use crate::cells::{self, Paint, State, Surface};
use crate::formats::minecraft::limits;
use crate::formats::minecraft::nbt::past_limit;
use crate::formats::minecraft::pack::model::{Model, Request, quarter_turns};
use crate::formats::minecraft::pack::{Archives, BlockStates, Choice};

/// The radiance of a white texel that a pack's maps let glow in full.
const PACK_GLOW: f32 = 3.0;
/// Those of a part past this many are left out, or facets would multiply.
const MOST_CHOICES: usize = 16;

type Elements = Vec<(Element, Stance)>;

pub struct Dresser<'a> {
    pub archives: &'a Archives,
    pub store: &'a mut Store,
    /// As packs know it, and as the catalogue does.
    pub state: &'a State,
    pub plain: &'a State,
    pub tint: Vec3,
    /// Some texture had to be guessed.
    pub has_guessed: bool,
}

impl Dresser<'_> {
    /// `None` unless the packs have all its models.
    pub fn of_pack(&mut self) -> Result<Option<Elements>> {
        let Some(parts) = self.block_states()?.and_then(|file| file.parts(self.state)) else {
            return Ok(None);
        };
        let (mut elements, mut draws) = (Vec::new(), 0_u8);
        for mut choices in parts {
            choices.truncate(MOST_CHOICES);
            let weight = |choice: &Choice| u32::from(choice.weight.unwrap_or(1).max(1));
            let (total, mut before) = (choices.iter().map(weight).sum::<u32>(), 0);
            let draw = if choices.len() > 1 { draws } else { 0 };
            draws = draws.wrapping_add(u8::from(choices.len() > 1));
            for choice in &choices {
                let [start, end] = [before, before + weight(choice)]
                    .map(|it| (it * u32::from(ROLLS) / total) as u16);
                before += weight(choice);
                let [x, y, z] = [choice.x, choice.y, choice.z]
                    .map(|it| -f32::from(quarter_turns(it)) * std::f32::consts::FRAC_PI_2);
                let presence = Presence { draw, rolls: start..end, joint: None };
                let stance = Stance {
                    turn: Quat::from_euler(EulerRot::ZYX, z, y, x),
                    locks_sprites: choice.uvlock,
                    presence,
                };
                let model = self.model(&choice.model)?;
                let count = elements.len() + model.cuboids.as_ref().map_or(0, Vec::len);
                if count > limits::ELEMENTS {
                    return Err(model.refusal(past_limit(limits::ELEMENTS, "boxes in one block")));
                }
                let Some(more) = self.elements_of(&model, &stance)? else { return Ok(None) };
                elements.extend(more.into_iter().filter(|_| start < end));
            }
        }
        Ok(Some(elements))
    }

    fn block_states(&mut self) -> Result<Option<Arc<BlockStates>>> {
        let name = self.state.name.trim_start_matches("minecraft:");
        if let Some(known) = self.store.block_states.get(name) {
            return Ok(known.clone());
        }
        let earlier = catalogue().renamed.iter().find(|(_, today)| *today == name);
        let mut file = self.archives.find("blockstates", name, ".json")?;
        if let Some((earlier, _)) = earlier.filter(|_| file.is_none()) {
            file = self.archives.find("blockstates", earlier, ".json")?;
        }
        let file = file.map(|file| file.json().map(Arc::new)).transpose()?;
        Ok(self.store.block_states.entry(name.to_owned()).or_insert(file).clone())
    }

    fn model(&mut self, name: &str) -> Result<Arc<Model>> {
        if !self.store.models.contains_key(name) {
            self.store.models.insert(name.to_owned(), Model::load(self.archives, name)?);
        }
        Ok(self.store.models[name].clone())
    }

    fn elements_of(&mut self, model: &Model, stance: &Stance) -> Result<Option<Elements>> {
        if let Some(cuboids) = &model.cuboids {
            let element = |cuboid| model.element(cuboid, &mut |request| self.requested(request));
            let elements = cuboids.iter().map(element).collect::<Result<Option<Vec<_>>>>()?;
            return Ok(elements.map(|all| all.into_iter().map(|it| (it, stance.clone())).collect()));
        }
        let parent = model.missing_parent.as_deref().unwrap_or_default();
        let Some(words) = catalogue().parents.get(parent) else { return Ok(None) };
        let words: Vec<_> = words.split(' ').collect();
        let mut paint = |variable: &str| {
            let is_tinted = matches!(parent, "leaves" | "tinted_cross");
            self.requested(Request { is_tinted, ..model.request(variable)? })
        };
        let paints = words[1..]
            .iter()
            .map(|variable| paint(variable))
            .collect::<Result<Option<Vec<_>>>>()?;
        let Some(paints) = paints else { return Ok(None) };
        let state = State::parse(words[0]);
        let family = shapes::family(&state.name).expect("parents have shapes");
        let mut elements = family.elements(&state, &mut |role| paints[role_index(role)].clone());
        for (element, own) in &mut elements {
            // The one parent with a texture for each side.
            for (face, side) in element
                .faces
                .iter_mut()
                .zip(["", "west", "", "", "south"])
                .filter(|it| words[1] == "east" && !it.1.is_empty())
            {
                face.iter_mut().zip(paint(side)?).for_each(|(face, paint)| face.paint = paint);
            }
            let locks_sprites =
                stance.locks_sprites || own.locks_sprites && own.turn != Quat::IDENTITY;
            *own = Stance { turn: stance.turn * own.turn, locks_sprites, ..stance.clone() };
        }
        Ok(Some(elements))
    }

    /// `None` for the missing texture of an entity, whose layout nothing else would fit.
    fn requested(&mut self, request: Request) -> Result<Option<Paint>> {
        let name = request.texture.unwrap_or_default();
        let texture = match self.store.textures.find(self.archives, name, true)? {
            Some(texture) => texture,
            None if name.contains("entity/") => return Ok(None),
            None => self.own_texture(0)?,
        };
        let is_translucent = request.is_translucent || is_translucent(&texture);
        let mut paint = self.paint(&texture, request.is_tinted);
        paint.emission = paint.emission.max(Vec3::splat(PACK_GLOW * request.glow));
        paint.surface = if is_translucent { Surface::Glass } else { paint.surface };
        paint.roughness *= f32::from(!is_translucent);
        Ok(Some(paint))
    }

    pub fn built_in(&mut self, shape: &str, state: &State) -> Result<Elements> {
        let (mut failure, mut paints) = (None, std::collections::HashMap::new());
        let mut paint = |role: &str| {
            let make = || {
                self.role_paint(role).unwrap_or_else(|error| {
                    failure = Some(error);
                    cells::Block::default().paint(0)
                })
            };
            paints.entry(role.to_owned()).or_insert_with(make).clone()
        };
        let elements = shapes::family(shape)
            .expect("the catalogue names only shapes")
            .elements(state, &mut paint);
        failure.map_or(Ok(elements), Err)
    }

    fn role_paint(&mut self, role: &str) -> Result<Paint> {
        if let Some(name) = catalogue().paints.get(role) {
            let texture =
                self.store.textures.find(self.archives, &format!("block/{name}"), true)?;
            return Ok(Paint::of(texture.expect("paints are known textures").sprite));
        }
        let texture = self.own_texture(role_index(role))?;
        let mut paint = self.paint(&texture, texture.is_tinted);
        let names = &catalogue().textures(self.plain)[role_index(role)];
        if let Some(name) = catalogue().overlays.get(&names[0]) {
            let over = self.store.textures.find(self.archives, &format!("block/{name}"), true)?;
            let both = texture.sprite.under(
                paint.colour,
                &over.expect("overlays are known").sprite,
                self.tint,
            );
            paint.texture = cells::Texture::Sprite(Arc::new(both));
        }
        Ok(paint)
    }

    /// A pack's texture under any of the block's names wins against one that is drawn.
    fn own_texture(&mut self, role: usize) -> Result<Texture> {
        let names = &catalogue().textures(self.plain)[role];
        let space = self.state.name.split(':').next().unwrap_or_default();
        for (space, or_drawn) in [(space, false), ("minecraft", false), ("minecraft", true)] {
            for name in names {
                if let Some(texture) = self.store.textures.find(
                    self.archives,
                    &format!("{space}:block/{name}"),
                    or_drawn,
                )? {
                    self.has_guessed |= or_drawn && !self.state.name.starts_with("minecraft:");
                    return Ok(texture);
                }
            }
        }
        self.has_guessed = true;
        Ok(self.store.textures.guess(&self.plain.name))
    }

    fn paint(&self, texture: &Texture, is_tinted: bool) -> Paint {
        let surface = catalogue().surface(self.plain);
        let roughness = match surface {
            Surface::Matte => 1.0,
            Surface::Metal => 0.35,
            Surface::Polished => 0.2,
            _ => 0.0,
        };
        Paint {
            colour: if is_tinted { self.tint } else { Vec3::ONE },
            emission: Vec3::splat(PACK_GLOW * f32::from(texture.glows)),
            surface,
            roughness,
            ior: if self.plain.name.ends_with("ice") { 1.31 } else { 1.5 },
            ..Paint::of(texture.sprite.clone())
        }
    }
}

fn role_index(role: &str) -> usize {
    ["side", "top", "bottom", "front"].iter().position(|it| *it == role).unwrap_or(0)
}

/// Whether most of it is neither solid nor a hole.
fn is_translucent(texture: &Texture) -> bool {
    let places = (0..64_u8).map(|at| Vec2::new((at % 8).into(), (at / 8).into()) / 8.0 + 0.07);
    places.filter(|&place| (0.1..0.9).contains(&texture.sprite.at(place).alpha)).count() > 32
}
