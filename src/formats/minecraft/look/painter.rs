//! Gives one block state its elements: those of a pack's models, or of a built-in shape.

use std::sync::Arc;

use glam::{EulerRot, Quat, Vec2, Vec3};

use super::catalogue::{Tinting, catalogue, is_listed};
use super::store::Store;
use super::textures::Texture;
use super::tints::Tints;
use crate::Result;
use crate::cells::form::{Elements, MAX_FACETS, Presence, ROLLS, Stance, shapes};
use crate::cells::{self, Paint, STILL_WATER, State, Surface};
use crate::formats::minecraft::limits;
use crate::formats::minecraft::nbt::past_limit;
use crate::formats::minecraft::pack::Choice;
use crate::formats::minecraft::pack::model::{Model, Request, quarter_turns};

/// The radiance of a white texel that a pack's maps let glow in full.
const PACK_GLOW: f32 = 3.0;
/// Those of a part past this many are left out, or facets would multiply.
const MOST_CHOICES: usize = 16;

type Choices = Vec<(Choice, Arc<Model>)>;

pub struct Painter<'a> {
    pub store: &'a mut Store,
    /// As its file has it, as today's packs know it, and as the catalogue does.
    stored: State,
    pub state: State,
    pub plain: State,
    pub tint: Vec3,
    /// Some texture had to be guessed.
    pub has_guessed: bool,
}

/// The sixteenths of its cell that a fluid fills.
pub fn fluid_height(state: &State) -> u8 {
    match state.number("level") {
        level @ 1..=7 => STILL_WATER - 2 * level + level / 4,
        _ => STILL_WATER,
    }
}

impl<'a> Painter<'a> {
    pub fn new(store: &'a mut Store, stored: &State, tints: &Tints) -> Self {
        let state = catalogue().updated(stored);
        let plain = catalogue().plain(&state);
        let tint = match catalogue().tinting(&plain) {
            Tinting::Grass => tints.grass,
            Tinting::Foliage => tints.foliage,
            Tinting::Fixed(colour) => colour,
        };
        Self { store, stored: stored.clone(), state, plain, tint, has_guessed: false }
    }

    /// All of the block but its [fittings](Self::fittings) and its water.
    pub fn body(&mut self) -> Elements {
        let plain = self.plain.clone();
        match &*plain.name {
            "water" | "bubble_column" => Vec::new(),
            _ if is_listed(&catalogue().invisible, &plain) => Vec::new(),
            // Still lava fills its cell, so that a lake of it merges into few lamps.
            "lava" => {
                let height =
                    Some(fluid_height(&plain)).filter(|it| *it < STILL_WATER).unwrap_or(16);
                self.built_in("layers", &State::default().with("layers", height.div_ceil(2)))
            }
            _ => {
                let modelled = self.of_pack().or_else(|| self.in_costume());
                modelled.unwrap_or_else(|| self.built_in(catalogue().shape(&plain), &plain))
            }
        }
    }

    /// `None` unless the packs have all its models, and those are sound.
    fn of_pack(&mut self) -> Option<Elements> {
        let (mut parts, archives) = (self.parts()?, self.store.archives.clone());
        let boxes = |(_, model): &(Choice, Arc<Model>)| model.cuboids.as_ref().map_or(1, Vec::len);
        let largest = parts.iter().filter_map(|choices| choices.iter().max_by_key(|it| boxes(it)));
        if largest.clone().map(boxes).sum::<usize>() > limits::ELEMENTS {
            let (_, model) = largest.max_by_key(|it| boxes(it))?;
            return archives
                .or_warn(Err(model.refusal(past_limit(limits::ELEMENTS, "boxes in one block"))));
        }
        while 6 * parts.iter().flatten().map(boxes).sum::<usize>() > MAX_FACETS {
            parts.iter_mut().max_by_key(|choices| choices.len())?.pop();
        }
        let (mut elements, mut draws) = (Vec::new(), 0_u8);
        for choices in parts {
            let weight = |choice: &Choice| u32::from(choice.weight.unwrap_or(1).max(1));
            let (total, mut before) = (choices.iter().map(|it| weight(&it.0)).sum::<u32>(), 0);
            let draw = if choices.len() > 1 { draws } else { 0 };
            draws = draws.wrapping_add(u8::from(choices.len() > 1));
            for (choice, model) in &choices {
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
                let more = archives.or_warn(self.elements_of(model, &stance))??;
                elements.extend(more.into_iter().filter(|_| start < end));
            }
        }
        Some(elements)
    }

    /// For each part of the block, the models of which a cell shows one. An old pack knows the
    /// block by an earlier name.
    fn parts(&mut self) -> Option<Vec<Choices>> {
        let name = self.state.name.trim_start_matches("minecraft:");
        let earlier = catalogue().renamed.iter().filter(|it| it.1 == name).map(|it| &**it.0);
        let mut names = [name].into_iter().chain(earlier).chain([&*self.stored.name]);
        let parts = names.find_map(|name| self.store.block_states(name))?.parts(&self.state)?;
        let mut loaded = |choice: Choice| self.store.model(&choice.model).map(|it| (choice, it));
        parts
            .into_iter()
            .map(|it| it.into_iter().take(MOST_CHOICES).map(&mut loaded).collect())
            .collect()
    }

    /// `None` if it needs a parent or a skin that nothing stands in for.
    pub fn elements_of(&mut self, model: &Model, stance: &Stance) -> Result<Option<Elements>> {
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
            Ok(self.requested(Request { is_tinted, ..model.request(variable)? }))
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
    fn requested(&mut self, request: Request) -> Option<Paint> {
        let name = request.texture.unwrap_or_default();
        let texture = match self.store.textures.find(&self.store.archives, name, true) {
            Some(texture) => texture,
            None if name.contains("entity/") => return None,
            None => self.own_texture(0),
        };
        let is_translucent = request.is_translucent || is_translucent(&texture);
        let mut paint = self.paint(&texture, request.is_tinted);
        paint.emission = paint.emission.max(Vec3::splat(PACK_GLOW * request.glow));
        paint.surface = if is_translucent { Surface::Glass } else { paint.surface };
        paint.roughness *= f32::from(!is_translucent);
        Some(paint)
    }

    fn built_in(&mut self, shape: &str, state: &State) -> Elements {
        let mut paints = std::collections::HashMap::new();
        let mut paint = |role: &str| {
            paints.entry(role.to_owned()).or_insert_with(|| self.role_paint(role)).clone()
        };
        shapes::family(shape).expect("the catalogue names only shapes").elements(state, &mut paint)
    }

    pub fn role_paint(&mut self, role: &str) -> Paint {
        if let Some(name) = catalogue().paints.get(role) {
            return self.store.named_paint(name);
        }
        let texture = self.own_texture(role_index(role));
        let mut paint = self.paint(&texture, texture.is_tinted);
        let names = &catalogue().textures(&self.plain)[role_index(role)];
        if let Some(name) = catalogue().overlays.get(&names[0]) {
            let over = self.store.named_paint(name);
            let both = texture.sprite.under(
                paint.colour,
                over.sprite().expect("it has a name"),
                self.tint,
            );
            paint.texture = cells::Texture::Sprite(Arc::new(both));
        }
        paint
    }

    /// A pack's texture under any of the block's names wins against one that is drawn.
    fn own_texture(&mut self, role: usize) -> Texture {
        let names = &catalogue().textures(&self.plain)[role];
        let space = self.state.name.split(':').next().unwrap_or_default();
        for (space, or_drawn) in [(space, false), ("minecraft", false), ("minecraft", true)] {
            for name in names {
                if let Some(texture) = self.store.textures.find(
                    &self.store.archives,
                    &format!("{space}:block/{name}"),
                    or_drawn,
                ) {
                    self.has_guessed |= or_drawn && !self.state.name.starts_with("minecraft:");
                    return texture;
                }
            }
        }
        self.has_guessed = true;
        self.store.textures.guess(&self.plain.name)
    }

    fn paint(&self, texture: &Texture, is_tinted: bool) -> Paint {
        let surface = catalogue().surface(&self.plain);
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
