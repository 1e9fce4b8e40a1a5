mod decoration;
mod facts;
mod packs;
mod refusals;

use glam::{IVec3, Vec2};
use serde_json::{Value, json};

use super::*;
use crate::cells::Surface;
use crate::cells::form::tests::colour_at;
use crate::cells::form::{Facet, shapes};
use crate::formats::minecraft::numeric;
use crate::formats::minecraft::states::qualified;
use crate::formats::minecraft::testing::{png, write, zipped};
use crate::{Scene, Settings};

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const WHITE: [u8; 4] = [255; 4];
const TINTS: Tints =
    Tints { grass: Vec3::new(0.0, 0.5, 0.0), foliage: Vec3::splat(0.25), water: Vec3::ONE };

/// Files below `assets/minecraft`, besides the texture `block/four` of four colours.
#[derive(Default)]
struct Pack(Vec<(String, Vec<u8>)>);

impl Pack {
    fn file(mut self, name: &str, bytes: Vec<u8>) -> Self {
        let folder = if name.starts_with('/') { "" } else { "/assets/minecraft/" };
        self.0.push((format!("My Pack{folder}{name}"), bytes));
        self
    }

    fn json(self, name: &str, value: Value) -> Self {
        self.file(name, value.to_string().into())
    }

    /// The block `thing` with that one model.
    fn thing(model: Value) -> Self {
        let pack = Self::default().json("models/block/thing.json", model);
        pack.json(
            "blockstates/thing.json",
            json!({ "variants": { "": { "model": "block/thing" } } }),
        )
    }

    fn zip(self) -> Vec<u8> {
        let all = self.file("textures/block/four.png", png(2, &[RED, GREEN, BLUE, WHITE])).0;
        zipped(&Vec::from_iter(all.iter().map(|(name, bytes)| (&**name, &**bytes))))
    }

    fn block(self, state: &str) -> Result<Block> {
        block_of(&[self.zip()], state)
    }
}

/// With the folder that holds its packs.
fn looks_of(zips: &[Vec<u8>]) -> Result<(Looks, tempfile::TempDir)> {
    let folder = tempfile::tempdir().unwrap();
    let paths = zips
        .iter()
        .enumerate()
        .map(|(index, zip)| write(folder.path(), &format!("pack{index}.zip"), zip));
    Ok((Looks::new(&Vec::from_iter(paths))?, folder))
}

fn block_and_warnings(zips: &[Vec<u8>], state: &str) -> Result<(Block, Vec<String>)> {
    let (looks, _folder) = looks_of(zips)?;
    Ok((looks.of(&qualified(State::parse(state)), &TINTS).block, looks.take_warnings()))
}

fn block_of(zips: &[Vec<u8>], state: &str) -> Result<Block> {
    let (block, warnings) = block_and_warnings(zips, state)?;
    assert_eq!(warnings, [""; 0]);
    Ok(block)
}

fn own(state: &str) -> Block {
    block_of(&[], state).unwrap()
}

fn facets(block: &Block) -> &[Facet] {
    &block.form.as_ref().unwrap().facets
}

fn cuboid(from: [f32; 3], to: [f32; 3]) -> Value {
    let faces = ["up", "down", "north", "south", "east", "west"]
        .map(|side| (side.to_owned(), json!({ "texture": "#all" })));
    json!({ "from": from, "to": to, "faces": serde_json::Map::from_iter(faces) })
}

fn model(elements: Value) -> Value {
    json!({ "textures": { "all": "minecraft:block/four" }, "elements": elements })
}

/// Of the block's top, at a point in sixteenths.
fn height(block: &Block, x: f64, z: f64) -> f64 {
    let scene = Scene::empty();
    scene.set([0; 3], scene.add_block(block.clone()).unwrap()).unwrap();
    let hit =
        scene.cast_ray([x / 16.0, 5.0, z / 16.0], [0.0, -1.0, 0.0], 9.0, &Settings::default());
    (hit.unwrap().unwrap().position.y * 1600.0).round() / 100.0
}

fn top_left(block: &Block) -> Vec3 {
    colour_at(block, IVec3::ZERO, Vec3::new(0.1, 1.0, 0.1), 2)
}

#[test]
fn the_tables_name_only_what_exists_and_know_every_numeric_block() {
    let looks = Looks::default();
    for state in (0..253).flat_map(|id| [0, 1, 3].map(|data| numeric::state(id, data))) {
        assert!(!looks.of(&state, &TINTS).is_guess, "{state}");
    }
    let table: toml::Table =
        toml::from_str(include_str!("../../../../../assets/minecraft/blocks.toml")).unwrap();
    let keys = |name: &str| table[name].as_table().unwrap().keys().cloned().collect::<Vec<_>>();
    assert!(keys("shapes").iter().all(|name| shapes::family(name).is_some()));
    assert!(
        keys("guesses")
            .iter()
            .chain(catalogue().paints.values())
            .all(|name| swatches::swatch(name).is_some())
    );
}

#[test]
fn blocks_have_fitting_materials_without_a_pack() {
    let surfaces =
        ["stone", "gold_block", "red_stained_glass", "obsidian"].map(|name| own(name).surface);
    assert_eq!(surfaces, [Surface::Matte, Surface::Metal, Surface::Glass, Surface::Polished]);
    let red = own("red_stained_glass_pane").colour;
    assert!(red.x > 5.0 * red.z, "{red}");
    assert!(
        own("torch").emission.x > own("soul_torch").emission.x
            && own("redstone_lamp[lit=true]").emission.x > 1.0
    );
    assert_eq!(
        [own("redstone_lamp"), own("redstone_torch[lit=false]")].map(|it| it.emission),
        [Vec3::ZERO; 2]
    );
    assert!(
        own("oak_leaves").cutout
            && own("grass_block").is_cube()
            && own("grass_block").colour.x < 0.01
    );
    assert_eq!(
        ["water", "water[level=7]", "oak_slab[waterlogged=true]", "kelp", "oak_slab"]
            .map(|it| own(it).water),
        [14, 1, 14, 14, 0]
    );
    assert!(own("water").is_water() && facets(&own("barrier")).is_empty());
    assert_eq!(
        [height(&own("snow[layers=3]"), 8.0, 8.0), height(&own("lava[level=4]"), 8.0, 8.0)],
        [6.0, 8.0]
    );
}

#[test]
fn a_log_shows_its_rings_along_its_axis_and_a_stair_the_block_that_it_is_cut_from() {
    let looks = Looks::default();
    let sprite = |state: &str, side: usize| {
        let block = looks.of(&qualified(State::parse(state)), &TINTS).block;
        facets(&block)[side].paint.sprite().cloned().unwrap()
    };
    let rings = sprite("oak_log", 2);
    assert!(
        [("x", 0), ("z", 4)]
            .iter()
            .all(|(axis, side)| sprite(&format!("oak_log[axis={axis}]"), *side) == rings)
    );
    assert!(
        sprite("oak_log[axis=x]", 2) != rings
            && sprite("stone_brick_stairs", 0) == sprite("stone_bricks", 0)
    );
}

#[test]
fn an_unknown_block_is_guessed_from_its_words() {
    let look = Looks::default().of(&State::parse("mod:blue_slate_brick_slab"), &TINTS);
    assert!(look.is_guess && look.block.colour.z > 3.0 * look.block.colour.x);
    assert_eq!(height(&look.block, 8.0, 8.0), 8.0);
}

#[test]
fn a_name_that_leads_to_ever_more_names_is_guessed_too() {
    let state = State::parse(&format!("{}thing", "potted_".repeat(40)));
    assert!(Looks::default().of(&state, &TINTS).is_guess);
}

#[test]
fn a_state_may_claim_any_number_of_turns() {
    assert_eq!(own("oak_stairs[turns=255]").turned(2).name, "minecraft:oak_stairs[turns=1]");
}
