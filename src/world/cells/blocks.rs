//! What a voxel can be made of.

use std::{
    ops::RangeInclusive,
    sync::{Arc, LazyLock},
};

use glam::Vec3;
use serde::{Deserialize, Deserializer, Serialize, de::Error as _};

use crate::{Error, Result, settings::pick, world::textures};

/// An index into a scene's block table.
pub type BlockId = u16;

/// The id of empty space in every table.
pub const AIR: BlockId = 0;

/// No channel of a block's radiance is higher, so that its light fits the half floats of a frame.
const MAX_EMISSION: f32 = 10_000.0;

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
    /// Whether rays pass through the holes in the texture, as in `leaves` and `needles`.
    pub cutout: bool,
    /// The material layers of the top, the sides and the bottom.
    pub(crate) textures: Option<[u8; 3]>,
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
            textures: None,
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

    /// One of the blocks of the procedural world, such as `grass`, `brick`, `gold` or `lamp`. The
    /// error for an unknown name lists them all.
    pub fn standard(name: &str) -> Result<Self> {
        let names: Vec<_> = standard().iter().map(|block| &*block.name).collect();
        let id = pick(&names, name).map_err(|why| Error::usage(format!("no such block: {why}")))?;
        Ok(standard()[id].clone())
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
        Ok(Self { textures: Some([layer(top)?, layer(sides)?, layer(bottom)?]), ..self })
    }

    /// The albedo of the top, seen from far away.
    pub(crate) fn mean_top_colour(&self) -> Vec3 {
        let mean =
            |[top, ..]: [u8; 3]| textures::MaterialMaps::shared().layers[top as usize].mean();
        self.colour * self.textures.map_or(Vec3::ONE, mean)
    }

    /// Refuses values that would make light out of nothing, or numbers that are not finite.
    pub(crate) fn check(&self) -> Result<()> {
        let within = |name: &str, values: &[f32], range: RangeInclusive<f32>| {
            let Some(value) = values.iter().find(|value| !range.contains(value)) else {
                return Ok(());
            };
            let (least, most) = range.into_inner();
            Err(Error::usage(format!("{name} has {value}, but must be from {least} to {most}")))
        };
        within("a block's colour", self.colour.as_ref(), 0.0..=1.0)?;
        within("a block's emission", self.emission.as_ref(), 0.0..=MAX_EMISSION)?;
        within("a block's roughness", &[self.roughness], 0.0..=1.0)?;
        within("a block's ior", &[self.ior], 1.0..=3.0)?;
        if self.cutout && self.textures.is_none() {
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

/// A line of `assets/blocks.toml`, which explains the fields.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: String,
    colour: Option<Vec3>,
    emission: Option<Vec3>,
    surface: Option<Surface>,
    roughness: Option<f32>,
    ior: Option<f32>,
    cutout: Option<bool>,
    #[serde(default)]
    textures: Vec<String>,
}

impl Entry {
    fn block(self) -> Result<Block> {
        let plain = Block::default();
        let block = Block {
            name: self.name,
            colour: self.colour.unwrap_or(plain.colour),
            emission: self.emission.unwrap_or(plain.emission),
            surface: self.surface.unwrap_or(plain.surface),
            roughness: self.roughness.unwrap_or(plain.roughness),
            ior: self.ior.unwrap_or(plain.ior),
            cutout: self.cutout.unwrap_or(plain.cutout),
            textures: None,
        };
        match &self.textures[..] {
            [] => Ok(block),
            [all] => block.textured([all; 3].map(String::as_str)),
            [top, sides, bottom] => block.textured([top, sides, bottom]),
            _ => Err(Error::usage("a block has one texture or three")),
        }
    }
}

/// The table of `assets/blocks.toml`, after air.
pub fn standard() -> &'static Arc<[Block]> {
    #[derive(Deserialize)]
    struct File {
        block: Vec<Entry>,
    }
    static TABLE: LazyLock<Arc<[Block]>> = LazyLock::new(|| {
        const VALID: &str = "the embedded block table is valid";
        let file: File = toml::from_str(include_str!("../../../assets/blocks.toml")).expect(VALID);
        let air = Block { name: "air".into(), ..Block::matte(Vec3::ZERO) };
        let blocks = file.block.into_iter().map(|entry| entry.block().expect(VALID));
        [air].into_iter().chain(blocks).collect()
    });
    &TABLE
}

/// The standard blocks that users may build with.
pub fn palette() -> impl Iterator<Item = BlockId> {
    // A bubble is a hole in water, and makes no sense elsewhere.
    let is_solid = |id: &BlockId| standard()[usize::from(*id)].surface != Surface::Bubble;
    (1..standard().len() as BlockId).filter(is_solid)
}

/// The id of the first block called `name`.
pub fn find(table: &[Block], name: &str) -> Option<BlockId> {
    table.iter().position(|block| block.name == name).map(|index| index as BlockId)
}

/// The id of a standard block that the program itself names.
pub fn id(name: &str) -> BlockId {
    find(standard(), name).unwrap_or_else(|| panic!("blocks.toml has no block called {name}"))
}

/// Reads the name of a standard block as its id.
pub fn by_name<'de, D: Deserializer<'de>>(input: D) -> Result<BlockId, D::Error> {
    let name = String::deserialize(input)?;
    find(standard(), &name).ok_or_else(|| D::Error::custom(format!("no block is called {name}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn standard_blocks_have_unique_names_and_gain_no_energy() {
        for (index, block) in standard().iter().enumerate() {
            assert_eq!(usize::from(id(&block.name)), index, "{}", block.name);
            block.check().unwrap();
        }
    }

    #[test]
    fn values_out_of_range_and_unknown_names_are_refused_by_name() {
        let grey = Block::matte([0.5; 3]);
        for (block, cause) in [
            (Block::matte([0.5, f32::NAN, 0.5]), "colour has NaN"),
            (Block::matte([1.5; 3]), "colour has 1.5"),
            (grey.clone().glowing([0.0, 0.0, -1.0]), "emission has -1"),
            (grey.clone().glowing([f32::INFINITY; 3]), "emission has inf"),
            (Block::metal([1.0; 3], 2.0), "roughness has 2"),
            (Block::glass([1.0; 3], 0.0), "ior has 0"),
            (Block { cutout: true, ..grey.clone() }, "needs a texture"),
        ] {
            assert!(block.check().unwrap_err().to_string().contains(cause), "{cause}");
        }
        assert!(Block::standard("granite").unwrap_err().to_string().contains("cobble"));
        assert!(grey.textured(["wood"; 3]).unwrap_err().to_string().contains("planks"));
        let grass = Block::default().textured(["grass", "grass_side", "soil"]).unwrap();
        assert_eq!(grass.textures, Block::standard("grass").unwrap().textures);
    }

    #[test]
    fn natural_blocks_have_realistic_albedos() {
        let green = |name| standard()[usize::from(id(name))].mean_top_colour().y;
        for name in ["grass", "leaves", "birch_leaves", "spruce_leaves"] {
            assert!((0.09..0.27).contains(&green(name)), "{name}: {}", green(name));
        }
        assert!((0.75..0.88).contains(&green("snow")));
    }
}
