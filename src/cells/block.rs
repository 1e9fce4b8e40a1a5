//! What a voxel can be made of.

use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::{Affine3A, Vec3};

use super::form::{Element, Face, Form, Needs, Stance};
use super::paint::{Mean, Paint, Surface, Texture};
use super::state::State;
use super::textures::{self, BlockTexture};
use crate::settings::{ReliefMode, pick};
use crate::{Error, Result};

/// An index into a scene's block table.
pub type BlockId = u16;

/// The id of empty space in every table.
pub const AIR: BlockId = 0;

/// No channel of a block's radiance is higher, so that its light fits the half floats of a frame.
const MAX_EMISSION: f32 = 10_000.0;

/// The sixteenths of its cell that still water fills, unless more water lies on top.
pub const STILL_WATER: u8 = 14;

/// The look of one kind of voxel, or of a [`Shape`](crate::Shape). Its values are checked when it
/// joins a scene or a shape.
///
/// ```
/// use voxray::Block;
///
/// let lantern = Block::matte([0.8; 3]).glowing([9.0, 6.0, 2.0]);
/// let mut tiles = Block::polished([0.4, 0.6, 0.9], 0.2).textured(["marble"; 3])?;
/// tiles.name = "blue tiles".to_owned();
///
/// let scene = voxray::Scene::empty();
/// assert_ne!(scene.add_block(lantern)?, scene.add_block(tiles)?);
/// assert!(scene.add_block(Block::metal([2.0; 3], 0.1)).is_err());
/// # Ok::<(), voxray::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Block {
    /// For people. Nothing about the block depends on it.
    pub name: String,
    /// Linear, from 0 to 1. Multiplies the texture, and tints light that passes through glass.
    pub colour: Vec3,
    /// Radiance, from 0 to 10,000. The sun's irradiance at noon is about 4.
    pub emission: Vec3,
    /// How it scatters light.
    pub surface: Surface,
    /// Perceptual, from 0 to 1. Multiplies the texture's.
    pub roughness: f32,
    /// The index of refraction of glass or of a clear coat, from 1 to 3.
    pub ior: f32,
    /// Whether it is foliage: rays pass through the holes in the texture, as in `leaves` and
    /// `needles`, and sunlight through the rest. The holes of a [`BlockTexture`] are always open;
    /// this lets them close with distance, which is faster.
    pub cutout: bool,
    /// How its textures' heights are shown, in place of the setting `relief.mode`.
    pub relief: Option<ReliefMode>,
    /// The material layers of the top, the sides and the bottom.
    pub(crate) textures: Option<[u8; 3]>,
    /// In the order of a form's sides. The form follows from them when the block joins a table.
    pub(crate) own_textures: Option<Arc<[BlockTexture; 6]>>,
    /// Any other form has its own paints, and the fields above only sum them up.
    pub(crate) form: Option<Arc<Form>>,
    /// The biome's colour that the form's plants were painted with.
    pub(crate) tint: Vec3,
    /// The sixteenths of the cell that water fills, around any form.
    pub(crate) water: u8,
    /// Colours the light that crosses the top of that water.
    pub(crate) water_tint: Vec3,
}

impl Block {
    /// A Lambertian block in one flat colour.
    pub fn matte(colour: impl Into<Vec3>) -> Self {
        Self {
            name: String::new(),
            colour: colour.into(),
            emission: Vec3::ZERO,
            surface: Surface::Matte,
            roughness: 1.0,
            ior: 1.5,
            cutout: false,
            relief: None,
            textures: None,
            own_textures: None,
            form: None,
            tint: Vec3::ONE,
            water: 0,
            water_tint: Vec3::ONE,
        }
    }

    /// A colour under a clear coat.
    pub fn polished(colour: impl Into<Vec3>, roughness: f32) -> Self {
        Self { surface: Surface::Polished, roughness, ..Self::matte(colour) }
    }

    /// With a roughness of 0, a mirror.
    pub fn metal(colour: impl Into<Vec3>, roughness: f32) -> Self {
        Self { surface: Surface::Metal, roughness, ..Self::matte(colour) }
    }

    /// Smooth glass.
    pub fn glass(tint: impl Into<Vec3>, ior: f32) -> Self {
        Self { surface: Surface::Glass, roughness: 0.0, ior, ..Self::matte(tint) }
    }

    /// The same block as a light of this radiance.
    pub fn glowing(self, radiance: impl Into<Vec3>) -> Self {
        Self { emission: radiance.into(), ..self }
    }

    /// The same block with built-in textures on its top, its sides and its bottom, such as
    /// `stone`, `planks` or `marble`. The error for an unknown name lists them all.
    pub fn textured(self, [top, sides, bottom]: [&str; 3]) -> Result<Self> {
        let layer = |name| {
            let layer = pick(&textures::names(), name).map(|layer| layer as u8);
            layer.map_err(|why| Error::usage(format!("no such texture: {why}")))
        };
        let textures = Some([layer(top)?, layer(sides)?, layer(bottom)?]);
        let form = self.form.filter(|_| self.own_textures.is_none());
        Ok(Self { textures, own_textures: None, form, ..self })
    }

    /// The same block as a cube with a program's own textures on its top, its sides and its bottom.
    /// They multiply its colour and its emission, so start from white to see them as they are.
    ///
    /// ```
    /// use voxray::{Block, BlockTexture, Scene};
    ///
    /// let (green, brown) = ([70, 150, 50, 255], [120, 80, 50, 255]);
    /// let top = BlockTexture::new([1, 1], &green)?;
    /// let side = BlockTexture::new([2, 2], [green, green, brown, brown].as_flattened())?;
    /// let bottom = BlockTexture::new([1, 1], &brown)?;
    /// let turf = Block::matte([1.0; 3]).with_textures([&top, &side, &bottom]);
    /// Scene::empty().add_block(turf)?;
    /// # Ok::<(), voxray::Error>(())
    /// ```
    pub fn with_textures(self, [top, sides, bottom]: [&BlockTexture; 3]) -> Self {
        self.with_face_textures([sides, sides, top, bottom, sides, sides])
    }

    /// As [`Self::with_textures`], with one for each of the faces +X, -X, +Y, -Y, +Z and -Z.
    ///
    /// Seen from outside, none is mirrored, and those of the sides are upright. The first row lies
    /// towards -Z on the top, and towards +Z on the bottom.
    pub fn with_face_textures(self, faces: [&BlockTexture; 6]) -> Self {
        let own_textures = Some(Arc::new(faces.map(BlockTexture::clone)));
        Self { textures: None, own_textures, form: None, water: 0, ..self }
    }

    /// With the form that shows its own textures, if it has any, as its fields are now.
    pub(super) fn with_own_form(self) -> Self {
        let Some(textures) = &self.own_textures else { return self };
        let face = |texture: &BlockTexture| {
            let paint = Paint { texture: Texture::Sprite(texture.sprite.clone()), ..self.paint(0) };
            Some(Face::new(paint, None))
        };
        let (corners, faces) = ([Vec3::ZERO, Vec3::ONE], textures.each_ref().map(face));
        let cube = Element { corners, pose: Affine3A::IDENTITY, faces };
        Self { form: Some(Arc::new(Form::new(&[(cube, Stance::PLAIN)], self.cutout))), ..self }
    }

    /// The block in the mean colours of its own textures, for a file that cannot hold those.
    pub(crate) fn without_own_textures(&self) -> Self {
        let Some(form) = self.form.as_ref().filter(|_| self.own_textures.is_some()) else {
            return self.clone();
        };
        let mean = |of: fn(&Mean) -> Vec3| {
            let sum: Vec3 = form.facets.iter().map(|facet| of(&facet.mean)).sum();
            sum / form.facets.len().max(1) as f32
        };
        Self {
            colour: mean(|face| face.albedo).min(Vec3::ONE),
            emission: mean(|face| face.radiance).min(self.emission),
            cutout: false,
            own_textures: None,
            form: None,
            ..self.clone()
        }
    }

    /// Whether it is water and nothing else, which bodies and [rays](crate::Scene::cast_ray) pass.
    pub fn is_water(&self) -> bool {
        self.water > 0 && self.form.as_ref().is_some_and(|form| form.facets.is_empty())
    }

    /// Whether it is a whole cube, or else has a shape such as a stair's or a plant's.
    pub fn is_cube(&self) -> bool {
        self.form.as_ref().is_none_or(|form| form.is_cube)
    }

    /// `is_foliage` is that of [`Form::new`].
    pub(crate) fn formed(form: Form, is_foliage: bool) -> Self {
        let largest = form.facets.iter().max_by(|a, b| a.area().total_cmp(&b.area()));
        let radiances = form.facets.iter().map(|facet| facet.mean.radiance * facet.area() / 6.0);
        Self {
            emission: radiances.sum(),
            surface: largest.map_or(Surface::Matte, |facet| facet.mean.surface),
            roughness: largest.map_or(1.0, |facet| facet.mean.roughness),
            cutout: is_foliage && form.is_cube && form.needs.holes,
            colour: form.mean_colour(),
            form: Some(Arc::new(form)),
            ..Self::default()
        }
    }

    /// After quarter turns from +X towards +Z, which its name then tells.
    pub(crate) fn turned(self, turns: u8) -> Self {
        let Some(form) = self.form.as_ref().filter(|_| !turns.is_multiple_of(4)) else {
            return self;
        };
        let state = State::parse(&self.name);
        let total = (state.number("turns") % 4 + turns % 4) % 4;
        let (name, form) =
            (state.with("turns", total).to_string(), Arc::new(form.turned(turns % 4)));
        Self { name, form: Some(form), ..self }
    }

    /// Water up to so many sixteenths of its cell.
    pub(crate) fn of_water(height: u8) -> Self {
        let form = Some(Arc::default());
        Self { form, water: height, ..Self::glass([0.2, 0.45, 0.8], 1.333) }
    }

    /// That of a plain cube's top (0), sides (1) or bottom (2).
    pub(crate) fn paint(&self, side: usize) -> Paint {
        let Self { colour, emission, surface, roughness, ior, relief, .. } = *self;
        let texture = self.textures.map_or(Texture::None, |layers| Texture::Map(layers[side]));
        Paint {
            colour,
            emission,
            surface,
            roughness,
            ior,
            relief,
            texture,
            is_foliage: self.cutout,
        }
    }

    pub(crate) fn needs(&self) -> Needs {
        self.form.as_ref().map(|form| form.needs).unwrap_or(Needs {
            maps: self.textures.is_some(),
            gloss: matches!(self.surface, Surface::Polished | Surface::Metal),
            glass: matches!(self.surface, Surface::Glass | Surface::Bubble),
            holes: self.cutout,
            lamps: self.emission != Vec3::ZERO,
        })
    }

    /// The albedo of the top, seen from far away.
    pub(crate) fn mean_top_colour(&self) -> Vec3 {
        if let Some(form) = self.form.as_ref().filter(|_| self.own_textures.is_some()) {
            return form.mean_colour();
        }
        let mean =
            |[top, ..]: [u8; 3]| textures::MaterialMaps::shared().layers[top as usize].mean();
        self.colour * self.textures.map_or(Vec3::ONE, mean)
    }

    /// Refuses values that would make light out of nothing, or numbers that are not finite.
    pub(crate) fn check(&self) -> Result<()> {
        let within = |name: &str, values: &[f32], range: RangeInclusive<f32>| {
            let Some(value) = values.iter().find(|value| !range.contains(*value)) else {
                return Ok(());
            };
            let (least, most) = range.into_inner();
            Err(Error::usage(format!("{name} has {value}, but must be from {least} to {most}")))
        };
        if self.form.is_some() && self.own_textures.is_none() {
            return Ok(());
        }
        within("a block's colour", self.colour.as_ref(), 0.0..=1.0)?;
        within("a block's emission", self.emission.as_ref(), 0.0..=MAX_EMISSION)?;
        within("a block's roughness", &[self.roughness], 0.0..=1.0)?;
        within("a block's ior", &[self.ior], 1.0..=3.0)?;
        if self.cutout && self.textures.is_none() && self.own_textures.is_none() {
            return Err(Error::usage(
                "a block's cutout needs a texture with holes, such as leaves",
            ));
        }
        Ok(())
    }
}

impl Default for Block {
    fn default() -> Self {
        Self::matte(Vec3::ONE)
    }
}
