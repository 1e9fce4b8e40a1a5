//! MagicaVoxel's materials, and the nearest block to each.

use glam::Vec3;

use super::content::Content;
use crate::cells::{Block, Surface};
use crate::formats::fault::Fault;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Diffuse,
    Metal,
    Glass,
    Emit,
    Blend,
    Media,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Medium {
    Scattering,
    Absorbing,
    Emitting,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Diffuse => "diffuse",
            Self::Metal => "metal",
            Self::Glass => "glass",
            Self::Emit => "emit",
            Self::Blend => "blend",
            Self::Media => "media",
        }
    }
}

/// The editor keeps the sliders of every kind, so each counts only under its own.
#[derive(Clone, Copy)]
pub struct Material {
    pub kind: Kind,
    /// What fills media, and whatever is see-through.
    medium: Medium,
    metalness: f32,
    transparency: f32,
    emission: f32,
    /// From 0 to 4: an exponent for the emission.
    power: f32,
    roughness: f32,
    ior: f32,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            kind: Kind::Diffuse,
            medium: Medium::Absorbing,
            metalness: 0.0,
            transparency: 0.0,
            emission: 0.0,
            power: 0.0,
            roughness: 0.1,
            ior: 1.3,
        }
    }
}

impl Material {
    /// From a `MATL` chunk. Before each kind had its own key for its strength, all used `_weight`.
    pub fn read(content: &mut Content) -> Result<Self, Fault> {
        let keys = content.dictionary()?;
        let kind = match keys.get("_type").unwrap_or_default() {
            b"_metal" | b"_plastic" => Kind::Metal,
            b"_glass" => Kind::Glass,
            b"_emit" => Kind::Emit,
            b"_blend" => Kind::Blend,
            b"_media" | b"_cloud" => Kind::Media,
            // Most of a palette is diffuse, and none of its numbers counts.
            _ => return Ok(Self::default()),
        };
        let medium = match keys.get("_media_type").or(keys.get("_media")) {
            None | Some(b"_absorb" | b"0") => Medium::Absorbing,
            Some(b"_emit" | b"2") => Medium::Emitting,
            Some(_) => Medium::Scattering,
        };
        let mut number = |key| content.number(&keys, key);
        let weight = number("_weight").unwrap_or(0.0);
        let plastic = number("_plastic") > Some(0.5) || keys.get("_type") == Some(b"_plastic");
        let default = Self::default();
        Ok(Self {
            kind,
            medium,
            metalness: if plastic { 0.0 } else { number("_metal").unwrap_or(weight) },
            transparency: number("_trans").or(number("_alpha")).unwrap_or(weight),
            emission: number("_emit").unwrap_or(weight),
            power: number("_flux").unwrap_or(default.power),
            roughness: number("_rough").unwrap_or(default.roughness),
            ior: number("_ri").or(number("_ior").map(|ior| ior + 1.0)).unwrap_or(default.ior),
        })
    }

    /// From a `MATT` chunk: a kind, a weight, and a value for each bit that is set in a mask.
    pub fn read_legacy(content: &mut Content) -> Result<Self, Fault> {
        let kinds = [Kind::Diffuse, Kind::Metal, Kind::Glass, Kind::Emit];
        let kind = kinds.get(content.integer()? as usize).copied().unwrap_or(Kind::Diffuse);
        let weight = Some(content.float()?).filter(|weight| weight.is_finite()).unwrap_or(1.0);
        let mask = content.integer()?;
        let [plastic, roughness, _specular, ior, _attenuation, power] =
            std::array::from_fn(|bit| {
                let value = (mask >> bit & 1 == 1).then(|| content.float().ok()).flatten();
                value.filter(|value| value.is_finite())
            });
        let default = Self::default();
        Ok(Self {
            kind,
            medium: default.medium,
            metalness: if plastic > Some(0.5) { 0.0 } else { weight },
            transparency: weight,
            emission: weight,
            power: power.unwrap_or(default.power),
            roughness: roughness.unwrap_or(default.roughness),
            ior: ior.map_or(default.ior, |ior| ior + 1.0),
        })
    }

    /// A block has one kind of surface, so a mixture becomes its main part.
    pub fn block(&self, index: u8, colour: Vec3) -> Block {
        let plain = Block { name: format!("colour {index}"), ..Block::matte(colour) };
        let is_see_through = match self.kind {
            Kind::Glass | Kind::Blend => self.transparency >= 0.25,
            kind => kind == Kind::Media,
        };
        let surface = match self.kind {
            _ if is_see_through && self.medium == Medium::Emitting => {
                return Block { emission: colour, ..plain };
            }
            Kind::Media if self.medium == Medium::Absorbing => {
                return Block { surface: Surface::Glass, roughness: 0.0, ior: 1.0, ..plain };
            }
            Kind::Diffuse | Kind::Media => return plain,
            Kind::Emit => {
                let power = 3_f32.powf(1.0 + self.power.clamp(0.0, 4.0));
                return Block { emission: colour * self.emission.clamp(0.0, 1.0) * power, ..plain };
            }
            _ if is_see_through => Surface::Glass,
            Kind::Metal | Kind::Blend if self.metalness >= 0.5 => Surface::Metal,
            Kind::Glass | Kind::Metal | Kind::Blend => Surface::Polished,
        };
        let (roughness, ior) = (self.roughness.clamp(0.0, 1.0), self.ior.clamp(1.0, 3.0));
        Block { surface, roughness, ior, ..plain }
    }
}
