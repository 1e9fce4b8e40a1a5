//! The look of one face.

use std::sync::Arc;

use glam::{Vec2, Vec3};
use serde::{Deserialize, Serialize};

use super::textures::Sprite;
use crate::settings::ReliefMode;

/// A texel of a sprite that is smoother than this has a clear coat, as in `shading.glsl`.
const GLOSSY_ROUGHNESS: f32 = 0.45;

/// How a block scatters light.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Surface {
    /// Lambertian.
    Matte,
    /// Lambertian under a clear coat.
    Polished,
    /// Reflects in its own colour.
    Metal,
    /// Reflects and refracts.
    Glass,
    /// Gas in water: a silvery rim that bends no view and casts no shadow. It suits spheres.
    Bubble,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Texture {
    None,
    /// A layer of the built-in maps, which are fixed to the world.
    Map(u8),
    Sprite(Arc<Sprite>),
}

/// The fields are those of a [`Block`](super::Block).
#[derive(Clone, Debug, PartialEq)]
pub struct Paint {
    pub colour: Vec3,
    /// With a sprite, this multiplies each texel's colour and glow.
    pub emission: Vec3,
    pub surface: Surface,
    pub roughness: f32,
    pub ior: f32,
    pub relief: Option<ReliefMode>,
    pub texture: Texture,
    /// Of leaves or a plant: it passes sunlight, and rays pass through the holes in its map.
    pub is_foliage: bool,
}

/// A face as it is seen from afar, or after a diffuse bounce. The mean of a map is left out, since
/// a scene that shows none never paints them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mean {
    /// The share of the face that is no hole. The rest is about that share.
    pub cover: f32,
    pub albedo: Vec3,
    pub radiance: Vec3,
    pub surface: Surface,
    pub roughness: f32,
}

impl Paint {
    /// Matte.
    pub fn of(sprite: Arc<Sprite>) -> Self {
        Self {
            colour: Vec3::ONE,
            emission: Vec3::ZERO,
            surface: Surface::Matte,
            roughness: 1.0,
            ior: 1.5,
            relief: None,
            is_foliage: false,
            texture: Texture::Sprite(sprite),
        }
    }

    pub fn sprite(&self) -> Option<&Arc<Sprite>> {
        if let Texture::Sprite(sprite) = &self.texture { Some(sprite) } else { None }
    }

    /// `part` is the corner and the two edges of what a face shows of a sprite.
    pub fn mean(&self, part: [Vec2; 3]) -> Mean {
        let Self { colour, emission, surface, roughness, .. } = *self;
        let plain = Mean { cover: 1.0, albedo: colour, radiance: emission, surface, roughness };
        let (sprite, survey) = match &self.texture {
            Texture::None | Texture::Map(_) => return plain,
            Texture::Sprite(sprite) => (sprite, sprite.survey(part)),
        };
        let radiance = emission * survey.glow;
        let solid = Mean { cover: survey.cover, albedo: colour * survey.colour, radiance, ..plain };
        match surface {
            Surface::Glass if survey.frame < 1.0 => {
                Mean { albedo: colour * survey.tint, radiance, ..plain }
            }
            Surface::Glass => Mean { surface: Surface::Matte, roughness: 1.0, ..solid },
            _ if sprite.has_finish => {
                let coat = if survey.roughness < GLOSSY_ROUGHNESS {
                    Surface::Polished
                } else {
                    Surface::Matte
                };
                let surface = if survey.metal > 0.5 { Surface::Metal } else { coat };
                Mean { surface, roughness: survey.roughness, ..solid }
            }
            _ => solid,
        }
    }
}
