//! The TOML part of a saved world.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{IVec3, Vec3};
use serde::{Deserialize, Serialize};

use super::{Fault, Ground, Link, Player, SavedWorld};
use crate::cells::marker::Marker;
use crate::cells::{Block, BlockId, State, Surface, blocks};
use crate::formats::minecraft::{Climate, Looks, Tints};
use crate::scene::Recipe;
use crate::scene::edit::MarkerEdits;
use crate::scene::edit::layer::{MAX_BLOCKS, UNTOUCHED};
use crate::settings::{Change, Field, Settings, Value, shorten};
use crate::terrain::generator::GENERATOR_VERSION;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Header {
    /// The cells whose markers were removed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    unmarked: Vec<IVec3>,
    /// It has one of these two.
    pub generator: Option<Generator>,
    pub source: Option<Link>,
    pub player: Player,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub marker: Vec<Marker>,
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
    Standard {
        name: String,
    },
    Stamped {
        colour: Vec3,
        emission: Vec3,
        surface: Surface,
        roughness: f32,
        ior: f32,
    },
    /// From Minecraft. Its look comes from the packs that the world is opened with.
    State {
        state: String,
        /// Of its plants and of its water; without them, those of the plains.
        tints: Option<[Vec3; 2]>,
    },
}

/// Water is tinted relative to that of most biomes, so its tint may pass 1.
const STRONGEST_TINT: f32 = 100.0;

fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::Damaged(format!("in its header: {cause}"))
}

/// The settings that a generator depends on.
fn spelled_out(version: u32) -> impl Iterator<Item = &'static Field> {
    Field::all().filter(|field| Recipe::holds(field)).filter(move |field| match field.name {
        "version" => false,
        "villages" | "caves" => version >= 2,
        _ => true,
    })
}

impl Generator {
    fn new(recipe: &Recipe) -> Self {
        let mut settings = Settings::default();
        recipe.write_to(&mut settings);
        let version = settings.terrain.version;
        let settings = spelled_out(version).map(|field| {
            let value = settings.get(field).to_string().parse().expect("values are TOML");
            (field.key.clone(), value)
        });
        Self { version, settings: settings.collect() }
    }

    fn recipe(&self) -> Result<Recipe, Fault> {
        let version = self.version;
        match version {
            1..=GENERATOR_VERSION => {}
            0 => return Err(damaged("there is no generator version 0")),
            _ => return Err(Fault::Newer(format!("terrain generator {version}"))),
        }
        let mut settings = Settings::default();
        settings.terrain.version = version;
        for field in spelled_out(version) {
            let value = self.settings.get(&field.key);
            let value = value.ok_or_else(|| damaged(format!("{} is missing", field.key)))?;
            let change = Change::new(field, &Value::parse(&value.to_string()));
            change.map_err(damaged)?.apply(&mut settings);
        }
        if self.settings.len() > spelled_out(version).count() {
            return Err(damaged("the generator has an unknown setting"));
        }
        Ok(Recipe::new(&settings))
    }
}

impl Header {
    pub fn new(world: &SavedWorld, palette: &[BlockId]) -> Self {
        let (generator, source) = match &world.ground {
            Ground::Terrain(recipe) => (Some(Generator::new(recipe)), None),
            Ground::Named(link) => (None, Some(link.clone())),
            Ground::Open(source, origin) => (None, Some(Link::new(source, *origin))),
        };
        let entry = |&id: &BlockId| {
            let block = world.blocks[usize::from(id)].without_own_textures();
            let Block {
                ref name, colour, emission, surface, roughness, ior, tint, water_tint, ..
            } = block;
            if usize::from(id) < blocks::standard().len() {
                return Entry::Standard { name: name.clone() };
            } else if block.form.is_some() {
                return Entry::State { state: name.clone(), tints: Some([tint, water_tint]) };
            }
            Entry::Stamped { colour, emission, surface, roughness, ior }
        };
        Self {
            generator,
            source,
            player: world.player,
            marker: world.edits.markers.placed().collect(),
            unmarked: world.edits.markers.removed().collect(),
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

    pub(super) fn ground(&self) -> Result<Ground, Fault> {
        match (&self.generator, &self.source) {
            (Some(generator), None) => generator.recipe().map(Ground::Terrain),
            (None, Some(link)) => {
                link.check().map(|()| Ground::Named(link.clone())).map_err(damaged)
            }
            _ => Err(damaged("it must have either a generator or a source")),
        }
    }

    pub(super) fn markers(&self) -> Result<MarkerEdits, Fault> {
        let mut markers = MarkerEdits::default();
        self.unmarked.iter().try_for_each(|&cell| markers.remove(cell)).map_err(damaged)?;
        self.marker.iter().try_for_each(|&marker| markers.set(marker)).map_err(damaged)?;
        Ok(markers)
    }

    /// A table with all blocks of the file, and the id that each of its numbers stands for.
    pub(super) fn blocks(&self, looks: &Looks) -> Result<(Arc<[Block]>, Vec<BlockId>), Fault> {
        let (mut table, mut ids) = (blocks::standard().to_vec(), vec![UNTOUCHED]);
        if self.block.len() > MAX_BLOCKS {
            return Err(damaged(format!("it is past the limit of {MAX_BLOCKS} blocks")));
        }
        for (number, entry) in (1..).zip(&self.block) {
            ids.push(match *entry {
                Entry::Standard { ref name } => blocks::find(blocks::standard(), name)
                    .ok_or_else(|| Fault::Newer(format!("the block {:?}", shorten(name))))?,
                Entry::State { ref state, tints } => {
                    let mut channels = tints.iter().flatten().flat_map(|tint| tint.to_array());
                    if !channels.all(|channel| (0.0..=STRONGEST_TINT).contains(&channel)) {
                        return Err(damaged(format!("the tint of block {number} is out of range")));
                    }
                    let own = tints.map(|[plants, water]| Tints {
                        grass: plants,
                        foliage: plants,
                        water,
                    });
                    let tints = own.unwrap_or_else(|| looks.tints(Climate::PLAINS));
                    table.push(looks.of(&State::parse(state), &tints).block);
                    (table.len() - 1) as BlockId
                }
                Entry::Stamped { colour, emission, surface, roughness, ior } => {
                    let block = Block { emission, surface, roughness, ior, ..Block::matte(colour) };
                    let out_of_range =
                        |why| damaged(format!("block {number} is out of range: {why}"));
                    block.check().map_err(out_of_range)?;
                    table.push(block);
                    (table.len() - 1) as BlockId
                }
            });
        }
        Ok((Arc::from(table), ids))
    }
}
