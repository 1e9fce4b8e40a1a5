//! What an object is made of.

use glam::Vec3;
use toml_edit::Item;

use crate::settings::pick;
use crate::studio::tour::entries::{Entries, number, point};
use crate::{Block, Result, Surface};

const SURFACES: [(&str, Surface); 4] = [
    ("matte", Surface::Matte),
    ("polished", Surface::Polished),
    ("metal", Surface::Metal),
    ("glass", Surface::Glass),
];
const USUAL_COLOUR: Vec3 = Vec3::splat(0.8);
const USUAL_ROUGHNESS: f32 = 0.1;

/// The entries that are given. A model keeps its own values for the others.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Material {
    colour: Option<Vec3>,
    surface: Option<Surface>,
    roughness: Option<f32>,
    ior: Option<f32>,
    emission: Option<Vec3>,
}

impl Material {
    pub fn read(entries: &Entries) -> Result<Self> {
        let triple = |name| {
            let read = |item| point(item).map(|it| it.as_vec3());
            entries.optional(name, "three finite numbers, [red, green, blue]", read)
        };
        let single =
            |name| entries.optional(name, "a finite number", |it| number(it).map(|it| it as f32));
        let surface = entries.optional("surface", "the name of a surface", Item::as_str)?;
        let surface = surface.map(|name| pick(&SURFACES.map(|(name, _)| name), name)).transpose();
        let surface = surface.map_err(|why| entries.fault("surface", why))?;
        let material = Self {
            colour: triple("colour")?,
            surface: surface.map(|index| SURFACES[index].1),
            roughness: single("roughness")?,
            ior: single("ior")?,
            emission: triple("emission")?,
        };
        // One at a time, so that a fault is reported at its own line.
        let none = Self::default();
        for (name, alone) in [
            ("colour", Self { colour: material.colour, ..none }),
            ("roughness", Self { roughness: material.roughness, ..none }),
            ("ior", Self { ior: material.ior, ..none }),
            ("emission", Self { emission: material.emission, ..none }),
        ] {
            alone.block().check().map_err(|why| entries.fault(name, why))?;
        }
        Ok(material)
    }

    /// For a sphere or a panel.
    pub fn block(&self) -> Block {
        self.restyle(&Block::matte(USUAL_COLOUR))
    }

    /// `block` with the given entries in place of its own.
    pub fn restyle(&self, block: &Block) -> Block {
        let mut new = block.clone();
        new.surface = self.surface.unwrap_or(block.surface);
        // The roughness of a matte block means nothing.
        let gains_gloss = block.surface == Surface::Matte && new.surface != Surface::Matte;
        let roughness = if gains_gloss { USUAL_ROUGHNESS } else { block.roughness };
        new.roughness = self.roughness.unwrap_or(roughness);
        new.colour = self.colour.unwrap_or(block.colour);
        new.ior = self.ior.unwrap_or(block.ior);
        new.emission = self.emission.unwrap_or(block.emission);
        new
    }
}
