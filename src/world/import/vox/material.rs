//! MagicaVoxel's materials, and the nearest block to each.

use glam::Vec3;

use super::{
    Fault,
    content::{Content, Dictionary},
};
use crate::world::cells::{Block, Surface};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Diffuse,
    Metal,
    Glass,
    Emit,
    Blend,
    Media(Medium),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Medium {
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
            Self::Media(_) => "media",
        }
    }
}

/// The editor keeps the sliders of every kind, so each counts only under its own.
#[derive(Clone, Copy)]
pub struct Material {
    pub kind: Kind,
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
    pub fn from_dictionary(keys: &Dictionary) -> Self {
        let number = |key| keys.number::<f32>(key).filter(|number| number.is_finite());
        let strength = |key| number(key).or(number("_weight")).unwrap_or(0.0);
        let kind = match keys.get("_type").unwrap_or_default() {
            b"_metal" | b"_plastic" => Kind::Metal,
            b"_glass" => Kind::Glass,
            b"_emit" => Kind::Emit,
            b"_blend" => Kind::Blend,
            b"_media" | b"_cloud" => Kind::Media(match keys.get("_media_type") {
                Some(b"_absorb") => Medium::Absorbing,
                Some(b"_emit") => Medium::Emitting,
                _ => Medium::Scattering,
            }),
            _ => Kind::Diffuse,
        };
        let plastic = number("_plastic") > Some(0.5) || keys.get("_type") == Some(b"_plastic");
        let default = Self::default();
        Self {
            kind,
            metalness: if plastic { 0.0 } else { strength("_metal") },
            transparency: number("_trans").unwrap_or(strength("_alpha")),
            emission: strength("_emit"),
            power: number("_flux").unwrap_or(default.power),
            roughness: number("_rough").unwrap_or(default.roughness),
            ior: number("_ri").or(number("_ior").map(|ior| ior + 1.0)).unwrap_or(default.ior),
        }
    }

    /// From a `MATT` chunk: a kind, a weight, and a value for each bit that is set in a mask.
    pub fn from_legacy(content: &mut Content) -> Result<Self, Fault> {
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
            metalness: if plastic > Some(0.5) { 0.0 } else { weight },
            transparency: weight,
            emission: weight,
            power: power.map_or(default.power, |power| power * 4.0),
            roughness: roughness.unwrap_or(default.roughness),
            ior: ior.map_or(default.ior, |ior| ior + 1.0),
        })
    }

    /// A block has one kind of surface, so a mixture becomes its main part.
    pub fn block(&self, index: u8, colour: Vec3) -> Block {
        let plain = Block { name: format!("colour {index}"), ..Block::matte(colour) };
        let surface = match self.kind {
            Kind::Diffuse | Kind::Media(Medium::Scattering) => return plain,
            Kind::Media(Medium::Absorbing) => {
                return Block { surface: Surface::Glass, roughness: 0.0, ior: 1.0, ..plain };
            }
            Kind::Media(Medium::Emitting) => return Block { emission: colour, ..plain },
            Kind::Emit => {
                let power = 3_f32.powf(1.0 + self.power.clamp(0.0, 4.0));
                return Block { emission: colour * self.emission.clamp(0.0, 1.0) * power, ..plain };
            }
            Kind::Glass | Kind::Blend if self.transparency >= 0.25 => Surface::Glass,
            Kind::Metal | Kind::Blend if self.metalness >= 0.5 => Surface::Metal,
            Kind::Glass | Kind::Metal | Kind::Blend => Surface::Polished,
        };
        let (roughness, ior) = (self.roughness.clamp(0.0, 1.0), self.ior.clamp(1.0, 3.0));
        Block { surface, roughness, ior, ..plain }
    }
}
