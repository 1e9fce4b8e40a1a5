//! The TOML part of a saved world.

use std::{collections::BTreeMap, sync::Arc};

use glam::Vec3;
use serde::{Deserialize, Serialize};

use super::{Fault, Player, SavedWorld};
use crate::{
    settings::{Change, Settings, Value, shorten},
    world::{
        cells::{Block, BlockId, Surface, blocks},
        edit::layer::{MAX_BLOCKS, UNTOUCHED},
        terrain::{GENERATOR_VERSION, TerrainParameters},
    },
};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Header {
    pub generator: Generator,
    pub player: Player,
    #[serde(default)]
    block: Vec<Entry>,
}

/// Every setting is spelled out, so that a new default cannot change the ground.
#[derive(Serialize, Deserialize)]
pub struct Generator {
    version: u32,
    #[serde(flatten)]
    settings: BTreeMap<String, toml::Value>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
enum Entry {
    Standard { name: String },
    Stamped { colour: Vec3, emission: Vec3, surface: Surface, roughness: f32, ior: f32 },
}

fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::Damaged(format!("in its header: {cause}"))
}

impl Header {
    pub fn new(world: &SavedWorld, palette: &[BlockId]) -> Self {
        let mut settings = Settings::default();
        world.parameters.impose(&mut settings);
        let settings = TerrainParameters::fields().map(|field| {
            let value = settings.get(field).to_string().parse().expect("values are TOML");
            (field.key.clone(), value)
        });
        let entry = |&id: &BlockId| {
            let Block { ref name, colour, emission, surface, roughness, ior, .. } =
                world.blocks[usize::from(id)];
            if usize::from(id) < blocks::standard().len() {
                return Entry::Standard { name: name.clone() };
            }
            Entry::Stamped { colour, emission, surface, roughness, ior }
        };
        Self {
            generator: Generator { version: GENERATOR_VERSION, settings: settings.collect() },
            player: world.player,
            block: palette.iter().map(entry).collect(),
        }
    }

    pub fn text(&self) -> String {
        toml::to_string(self).expect("a header has only what TOML can hold")
    }

    pub(super) fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        let header: Self =
            toml::from_slice(bytes).map_err(|cause| damaged(shorten(cause.message())))?;
        header.player.camera().check().map_err(damaged)?;
        Ok(header)
    }

    pub(super) fn parameters(&self) -> Result<TerrainParameters, Fault> {
        match self.generator.version {
            GENERATOR_VERSION => {}
            0 => return Err(damaged("there is no generator version 0")),
            version => return Err(Fault::Newer(format!("terrain generator {version}"))),
        }
        let mut settings = Settings::default();
        for field in TerrainParameters::fields() {
            let value = self.generator.settings.get(&field.key);
            let value = value.ok_or_else(|| damaged(format!("{} is missing", field.key)))?;
            let change = Change::new(field, &Value::parse(&value.to_string()));
            change.map_err(damaged)?.apply(&mut settings);
        }
        if self.generator.settings.len() > TerrainParameters::fields().count() {
            return Err(damaged("the generator has an unknown setting"));
        }
        Ok(TerrainParameters::new(&settings))
    }

    /// A table with all blocks of the file, and the id that each of its numbers stands for.
    pub(super) fn blocks(&self) -> Result<(Arc<[Block]>, Vec<BlockId>), Fault> {
        let (mut table, mut ids) = (blocks::standard().to_vec(), vec![UNTOUCHED]);
        if self.block.len() > MAX_BLOCKS {
            return Err(damaged(format!("it is past the limit of {MAX_BLOCKS} blocks")));
        }
        for (number, entry) in (1..).zip(&self.block) {
            ids.push(match *entry {
                Entry::Standard { ref name } => blocks::find(blocks::standard(), name)
                    .ok_or_else(|| Fault::Newer(format!("the block {:?}", shorten(name))))?,
                Entry::Stamped { colour, emission, surface, roughness, ior } => {
                    let within = |values: &[f32], least, most| {
                        values.iter().all(|value| (least..=most).contains(value))
                    };
                    if !(within(&colour.extend(roughness).to_array(), 0.0, 1.0)
                        && within(&emission.to_array(), 0.0, 1000.0)
                        && within(&[ior], 1.0, 3.0))
                    {
                        return Err(damaged(format!("block {number} has a value out of range")));
                    }
                    table.push(Block { emission, surface, roughness, ior, ..Block::matte(colour) });
                    (table.len() - 1) as BlockId
                }
            });
        }
        Ok((Arc::from(table), ids))
    }
}
