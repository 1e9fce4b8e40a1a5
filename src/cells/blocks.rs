//! The standard blocks, from `assets/blocks.toml`, which explains the fields.

use std::sync::{Arc, LazyLock};

use glam::Vec3;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use super::block::{Block, BlockId, STILL_WATER};
use super::form::{Form, shapes};
use super::paint::{Paint, Surface};
use super::state::State;
use super::textures::motifs;
use crate::settings::{ReliefMode, pick};
use crate::{Error, Result};

impl Block {
    /// One of the blocks of the procedural world, such as `grass`, `lamp`, `water`, `fence` or
    /// `brick_stairs[facing=east]`. The error for an unknown name lists them all. One that is not a
    /// [cube](Self::is_cube) keeps its look whatever its fields are set to.
    pub fn standard(name: &str) -> Result<Self> {
        let names: Vec<_> = standard().iter().map(|block| &*block.name).collect();
        let id = pick(&names, name).map_err(|why| Error::usage(format!("no such block: {why}")))?;
        Ok(standard()[id].clone())
    }

    /// The name without the state.
    pub fn kind(&self) -> &str {
        self.name.split('[').next().unwrap_or_default()
    }

    /// What a menu calls it: its kind, unless that would mislead.
    pub fn label(&self) -> &str {
        let entry = FILE.block.iter().find(|entry| entry.name == self.kind());
        let is_standard = || standard().contains(self);
        entry
            .and_then(|entry| entry.label.as_deref())
            .filter(|_| is_standard())
            .unwrap_or(self.kind())
    }

    /// The first standard block of the same kind as `id` that meets the most of `wishes`, such as
    /// `facing=east`. Other blocks stay as they are.
    pub fn in_state(id: BlockId, wishes: &[&str]) -> BlockId {
        let Some(own) = standard().get(usize::from(id)) else { return id };
        let kin = (0..).zip(standard().iter()).filter(|(_, block)| block.kind() == own.kind());
        let unmet = |block: &Block| {
            wishes.iter().filter(|wish| !State::parse(&block.name).matches(wish)).count()
        };
        kin.min_by_key(|(_, block)| unmet(block)).map_or(id, |(id, _)| id)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    name: String,
    label: Option<String>,
    colour: Option<Vec3>,
    emission: Option<Vec3>,
    surface: Option<Surface>,
    roughness: Option<f32>,
    ior: Option<f32>,
    cutout: Option<bool>,
    #[serde(default)]
    textures: Vec<String>,
    relief: Option<String>,
    #[serde(default)]
    water: bool,
    shape: Option<String>,
    states: Option<String>,
    motif: Option<(String, Vec3, Vec3)>,
    light: Option<Vec3>,
}

impl Entry {
    /// One for each of its states.
    fn blocks(&self) -> Result<Vec<Block>> {
        let cube = self.cube()?;
        let Some(shape) = &self.shape else {
            let water = || Block { name: self.name.clone(), ..Block::of_water(STILL_WATER) };
            return Ok(vec![if self.water { water() } else { cube }]);
        };
        let missing = |what| Error::usage(format!("{} has an unknown {what}", self.name));
        let family = shapes::family(shape).ok_or_else(|| missing("shape"))?;
        let draw = |(motif, a, b): &(String, _, _)| {
            motifs::draw(motif, [*a, *b], &self.name).map(Arc::new).ok_or_else(|| missing("motif"))
        };
        let sprite = self.motif.as_ref().map(draw).transpose()?;
        let mut paint = |role: &str| match &sprite {
            Some(sprite) => Paint::of(sprite.clone()),
            None => {
                cube.paint(["top", "", "bottom"].iter().position(|it| *it == role).unwrap_or(1))
            }
        };
        let shaped = |state: State| {
            let mut form =
                Form::new(&family.elements(&state, &mut paint), false).leafy_if(family.plant);
            form.boxes.retain(|_| !family.passable);
            let form = self.light.into_iter().fold(form, Form::shining);
            let shaped = Block::formed(form, false);
            Block {
                name: state.to_string(),
                textures: cube.textures,
                relief: cube.relief,
                ..shaped
            }
        };
        Ok(self.states().into_iter().map(shaped).collect())
    }

    fn states(&self) -> Vec<State> {
        let lists = State::parse(&format!("[{}]", self.states.as_deref().unwrap_or_default()));
        lists.properties.iter().fold(vec![State::parse(&self.name)], |states, (key, values)| {
            let each = |state: State| {
                values.split('|').map(move |value| match value {
                    "" => state.clone(),
                    value => state.clone().with(key, value),
                })
            };
            states.into_iter().flat_map(each).collect()
        })
    }

    fn cube(&self) -> Result<Block> {
        let plain = Block::default();
        let relief = self.relief.as_deref().map(str::parse::<ReliefMode>).transpose();
        let block = Block {
            name: self.name.clone(),
            colour: self.colour.unwrap_or(plain.colour),
            emission: self.emission.unwrap_or(plain.emission),
            surface: self.surface.unwrap_or(plain.surface),
            roughness: self.roughness.unwrap_or(plain.roughness),
            ior: self.ior.unwrap_or(plain.ior),
            cutout: self.cutout.unwrap_or(plain.cutout),
            relief: relief.map_err(|_| Error::usage("no such relief mode"))?,
            ..plain
        };
        match &self.textures[..] {
            [] => Ok(block),
            [all] => block.textured([all; 3].map(String::as_str)),
            [top, sides, bottom] => block.textured([top, sides, bottom]),
            _ => Err(Error::usage("a block has one texture or three")),
        }
    }
}

const VALID: &str = "the embedded block table is valid";

#[derive(Deserialize)]
struct File {
    block: Vec<Entry>,
    groups: Vec<(String, String)>,
}

static FILE: LazyLock<File> =
    LazyLock::new(|| toml::from_str(include_str!("../../assets/blocks.toml")).expect(VALID));

/// The table of `assets/blocks.toml`, after air.
pub fn standard() -> &'static Arc<[Block]> {
    static TABLE: LazyLock<Arc<[Block]>> = LazyLock::new(|| {
        let air = Block { name: "air".into(), ..Block::matte(Vec3::ZERO) };
        let blocks = FILE.block.iter().flat_map(|entry| entry.blocks().expect(VALID));
        [air].into_iter().chain(blocks).collect()
    });
    &TABLE
}

/// The standard blocks that users may build with. Of one with several states, the first.
pub fn palette() -> impl Iterator<Item = BlockId> {
    let block = |id: BlockId| &standard()[usize::from(id)];
    // A bubble is a hole in water, and makes no sense elsewhere.
    let is_offered = move |&id: &BlockId| {
        block(id).surface != Surface::Bubble && block(id).kind() != block(id - 1).kind()
    };
    (1..standard().len() as BlockId).filter(is_offered)
}

/// The same in named groups, for a menu.
pub fn palette_groups() -> Vec<(&'static str, Vec<BlockId>)> {
    let mut left: Vec<_> = palette().collect();
    let take = |(name, patterns): &'static (String, String)| {
        let belongs = |id: &mut BlockId| {
            let kind = standard()[usize::from(*id)].kind();
            patterns
                .split(' ')
                .any(|it| it.strip_prefix('*').map_or(it == kind, |end| kind.ends_with(end)))
        };
        (&**name, left.extract_if(.., belongs).collect())
    };
    let mut groups: Vec<_> = FILE.groups.iter().map(take).collect();
    // The file goes from the particular to the general.
    groups.reverse();
    groups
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
    fn the_palette_offers_each_kind_once_and_a_wish_picks_its_state() {
        let stairs: Vec<_> =
            palette().filter(|&id| standard()[usize::from(id)].kind() == "brick_stairs").collect();
        assert_eq!(stairs, [id("brick_stairs[facing=north]")]);
        let wishes = ["facing=west", "half=top", "type=top", "hanging=true"];
        assert_eq!(Block::in_state(stairs[0], &wishes), id("brick_stairs[facing=west,half=top]"));
        assert_eq!(Block::in_state(id("brick_slab"), &wishes), id("brick_slab[type=top]"));
        assert_eq!(Block::in_state(id("gold"), &wishes), id("gold"));
    }

    #[test]
    fn the_groups_hold_the_palette_once_and_the_torch_is_no_cube() {
        let groups = palette_groups();
        let mut grouped: Vec<_> = groups.iter().flat_map(|group| group.1.clone()).collect();
        grouped.sort_unstable();
        assert!(palette().eq(grouped) && groups.iter().all(|group| group.1.len() > 3));
        let torches: Vec<_> = standard().iter().filter(|it| it.label().ends_with("orch")).collect();
        assert!(!torches.is_empty() && !torches.iter().any(|torch| torch.is_cube()));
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
