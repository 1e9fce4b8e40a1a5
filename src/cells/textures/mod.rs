//! Colour, normal, height and roughness maps, painted from the recipes in `assets/materials.toml`,
//! and the sprites of pixel art.

mod mips;
pub mod motifs;
mod own;
mod patterns;
pub mod sprite;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;
use std::thread;

use glam::{FloatExt, Vec3};
use serde::Deserialize;

pub use self::own::BlockTexture;
use self::patterns::Pattern;
pub use self::sprite::Sprite;
use super::colour;
use crate::random::Seed;

/// The blocks that one tile spans along each side.
pub const TEXTURE_SPAN: u32 = 4;
/// The texels that one tile spans along each side.
const SIZE: usize = 256;

/// The maps of every material.
pub struct MaterialMaps {
    /// The side of the finest level, in texels.
    pub size: u32,
    pub layers: Vec<MaterialLayer>,
}

/// The maps of one material, each with all levels down to one texel. Row 0 is the top of a side.
pub struct MaterialLayer {
    /// sRGB, and the share that is not a hole.
    pub colour: Vec<Vec<[u8; 4]>>,
    /// The normal along columns and along rows as `0.5 + 0.5 n`, the height (255 is on the face)
    /// and the roughness.
    pub relief: Vec<Vec<[u8; 4]>>,
    /// How far height 0 lies below the face, in blocks.
    pub depth: f32,
    /// How much the colour should vary over the landscape, from 0 to 1.
    pub tint_variation: f32,
}

impl MaterialMaps {
    /// The maps, painted on first use.
    pub fn shared() -> &'static Self {
        static MAPS: LazyLock<MaterialMaps> = LazyLock::new(MaterialMaps::paint);
        &MAPS
    }

    /// Uses plain threads. A rayon worker takes on other jobs while it waits for its helpers, and
    /// one that needed the maps would wait for ever for the worker that it runs on.
    fn paint() -> Self {
        let layers = thread::scope(|scope| {
            let painters: Vec<_> =
                recipes().iter().map(|recipe| scope.spawn(|| recipe.layer())).collect();
            painters.into_iter().map(|painter| painter.join().expect("recipes are valid")).collect()
        });
        Self { size: SIZE as u32, layers }
    }
}

impl MaterialLayer {
    /// The mean linear colour.
    pub fn mean(&self) -> Vec3 {
        let [red, green, blue, _] = self.colour[self.colour.len() - 1][0];
        colour::from_srgb([red, green, blue])
    }
}

/// The names of [`MaterialMaps::layers`].
pub fn names() -> Vec<&'static str> {
    recipes().iter().map(|recipe| &*recipe.name).collect()
}

fn layer_named(name: &str) -> Option<u8> {
    recipes().iter().position(|recipe| recipe.name == name).map(|index| index as u8)
}

/// The file explains each field.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TextureRecipe {
    name: String,
    under: Option<String>,
    depth: f32,
    tint_variation: f32,
    coats: Vec<Coat>,
}

#[derive(Deserialize)]
struct Coat {
    #[serde(flatten)]
    pattern: Pattern,
    colours: [Vec3; 2],
    height: Option<[f32; 2]>,
    roughness: Option<f32>,
    opacity: Option<f32>,
}

/// Paint so far. All but `cover` are multiplied by it.
#[derive(Clone, Copy, Default)]
struct Texel {
    colour: Vec3,
    cover: f32,
    height: f32,
    roughness: f32,
}

fn recipes() -> &'static [TextureRecipe] {
    #[derive(Deserialize)]
    struct File {
        material: Vec<TextureRecipe>,
    }
    static FILE: LazyLock<File> = LazyLock::new(|| {
        toml::from_str(include_str!("../../../assets/materials.toml"))
            .expect("the embedded material table is valid")
    });
    &FILE.material
}

impl TextureRecipe {
    fn layer(&self) -> MaterialLayer {
        let (colour, relief) = mips::build(&self.paint(), self.depth);
        let Self { depth, tint_variation, .. } = *self;
        MaterialLayer { colour, relief, depth, tint_variation }
    }

    fn paint(&self) -> Vec<Texel> {
        let mut tile = match &self.under {
            Some(name) => {
                let under = layer_named(name).expect("`under` names a material");
                recipes()[usize::from(under)].paint()
            }
            None => vec![Texel::default(); SIZE * SIZE],
        };
        for (coat, index) in self.coats.iter().zip(0..) {
            let seed = Seed::new(index).named(&self.name);
            coat.pattern.paint(seed, &mut |place, mark| {
                let (texel, amount) = (&mut tile[place], mark.cover * coat.opacity.unwrap_or(1.0));
                let colour = coat.colours[0].lerp(coat.colours[1], mark.shade);
                texel.colour = texel.colour.lerp(colour, amount);
                texel.cover = texel.cover.lerp(1.0, amount);
                if let Some([low, high]) = coat.height {
                    texel.height = texel.height.lerp(low.lerp(high, mark.rise), amount);
                }
                if let Some(roughness) = coat.roughness {
                    texel.roughness = texel.roughness.lerp(roughness, amount);
                }
            });
        }
        tile
    }
}
