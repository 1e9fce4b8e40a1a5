//! What a voxel can be made of.

use std::sync::{Arc, LazyLock};

use glam::Vec3;
use serde::{Deserialize, Deserializer, Serialize, de::Error as _};

use super::materials;

/// An index into a scene's block table.
pub type BlockId = u16;

/// The id of empty space in every table.
pub const AIR: BlockId = 0;

/// How a block scatters light.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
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

/// The look of one kind of voxel.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Block {
    pub name: String,
    /// Linear. Multiplies the texture, and tints light that passes through glass.
    pub colour: Vec3,
    /// Radiance.
    pub emission: Vec3,
    pub surface: Surface,
    /// Perceptual. Multiplies the texture's.
    pub roughness: f32,
    pub ior: f32,
    /// Whether rays pass through the holes in the texture.
    pub cutout: bool,
    /// The material layers of the top, the sides and the bottom.
    #[serde(deserialize_with = "layers_by_name")]
    pub textures: Option<[u8; 3]>,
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

    /// The albedo of the top, seen from far away.
    pub fn mean_top_colour(&self) -> Vec3 {
        let layers = &materials::MaterialMaps::shared().layers;
        self.colour * self.textures.map_or(Vec3::ONE, |[top, ..]| layers[top as usize].mean())
    }
}

impl Default for Block {
    fn default() -> Self {
        Self::matte(Vec3::ONE)
    }
}

/// The table of `assets/blocks.toml`, after air.
pub fn standard() -> &'static Arc<[Block]> {
    #[derive(Deserialize)]
    struct File {
        block: Vec<Block>,
    }
    static TABLE: LazyLock<Arc<[Block]>> = LazyLock::new(|| {
        let file: File = toml::from_str(include_str!("../../assets/blocks.toml"))
            .expect("the embedded block table is valid");
        let air = Block { name: "air".into(), ..Block::matte(Vec3::ZERO) };
        [air].into_iter().chain(file.block).collect()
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

fn layers_by_name<'de, D: Deserializer<'de>>(input: D) -> Result<Option<[u8; 3]>, D::Error> {
    let layer = |name: &String| {
        materials::layer_named(name)
            .ok_or_else(|| D::Error::custom(format!("no material is called {name}")))
    };
    match &Vec::<String>::deserialize(input)?[..] {
        [all] => Ok(Some([layer(all)?; 3])),
        [top, side, bottom] => Ok(Some([layer(top)?, layer(side)?, layer(bottom)?])),
        _ => Err(D::Error::custom("a block has one texture or three")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn standard_blocks_have_unique_names_and_gain_no_energy() {
        for (index, block) in standard().iter().enumerate() {
            assert_eq!(usize::from(id(&block.name)), index, "{}", block.name);
            assert!(block.colour.min_element() >= 0.0 && block.colour.max_element() <= 1.0);
            assert!((0.0..=1.0).contains(&block.roughness));
            assert!(!block.cutout || block.textures.is_some());
        }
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
