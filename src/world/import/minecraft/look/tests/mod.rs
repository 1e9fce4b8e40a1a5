mod refusals;

use glam::{IVec3, Vec2};
use serde_json::{Value, json};

use super::*;
use crate::{
    Scene, Settings,
    world::{
        cells::{
            Surface,
            form::{Facet, shapes, tests::colour_at},
        },
        import::minecraft::{
            numeric,
            states::qualified,
            testing::{png, write, zipped},
        },
    },
};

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

fn block_of(zips: &[Vec<u8>], state: &str) -> Result<Block> {
    let folder = tempfile::tempdir().unwrap();
    let paths = zips
        .iter()
        .enumerate()
        .map(|(index, zip)| write(folder.path(), &format!("pack{index}.zip"), zip));
    Ok(Looks::new(&Vec::from_iter(paths))?.of(&qualified(State::parse(state)), &TINTS)?.block)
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
        assert!(!looks.of(&state, &TINTS).unwrap().is_guess, "{state}");
    }
    let table: toml::Table =
        toml::from_str(include_str!("../../../../../../assets/minecraft/blocks.toml")).unwrap();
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
        let block = looks.of(&qualified(State::parse(state)), &TINTS).unwrap().block;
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
    let look = Looks::default().of(&State::parse("mod:blue_slate_brick_slab"), &TINTS).unwrap();
    assert!(look.is_guess && look.block.colour.z > 3.0 * look.block.colour.x);
    assert_eq!(height(&look.block, 8.0, 8.0), 8.0);
}

#[test]
fn later_packs_and_their_overlays_win_and_old_names_still_fit() {
    let plain = |name: &str, colour| {
        Pack::default().file(&format!("textures/block/{name}.png"), png(1, &[colour]))
    };
    assert_eq!(
        top_left(
            &block_of(&[plain("stone", RED).zip(), plain("stone", BLUE).zip()], "stone").unwrap()
        ),
        Vec3::Z
    );
    assert_eq!(plain("grass_path_top", RED).block("dirt_path").unwrap().colour.max_position(), 0);
    let entries = json!([{ "directory": "new", "formats": [40, 999] }, { "directory": "old", "max_format": [9, 0] }]);
    let pack =
        plain("stone", RED).json("/pack.mcmeta", json!({ "overlays": { "entries": entries } }));
    let overlay = |pack: Pack, (name, colour)| {
        pack.file(&format!("/{name}/assets/minecraft/textures/block/stone.png"), png(1, &[colour]))
    };
    assert_eq!(
        top_left(
            &[("new", GREEN), ("old", BLUE)]
                .into_iter()
                .fold(pack, overlay)
                .block("stone")
                .unwrap()
        ),
        Vec3::Y
    );
}

#[test]
fn variants_turn_their_model_and_multipart_adds_every_case_that_holds() {
    let post = model(json!([cuboid([0.0; 3], [4.0, 10.0, 4.0])]));
    let pack = |states| {
        Pack::default()
            .json("models/block/post.json", post.clone())
            .json("blockstates/thing.json", states)
    };
    let corners = |block: Block| {
        [(2.0, 2.0), (14.0, 2.0), (14.0, 14.0), (2.0, 14.0)].map(|(x, z)| height(&block, x, z))
    };
    let variants = json!({ "variants": {
        "facing=north": { "model": "block/post" },
        "facing=east": { "model": "block/post", "y": 90 },
        "facing=down": { "model": "block/post", "x": 90, "y": 270 },
    } });
    assert_eq!(
        corners(pack(variants.clone()).block("thing[lit=true]").unwrap()),
        [10.0, 0.0, 0.0, 0.0]
    );
    assert_eq!(
        corners(pack(variants.clone()).block("thing[facing=east]").unwrap()),
        [0.0, 10.0, 0.0, 0.0]
    );
    assert_eq!(corners(pack(variants).block("thing[facing=down]").unwrap()), [0.0, 0.0, 4.0, 0.0]);
    let case = |when, y| json!({ "when": when, "apply": { "model": "block/post", "y": y } });
    let multipart = json!({ "multipart": [
        case(json!(null), 0),
        case(json!({ "OR": [{ "a": "1|2" }, { "b": true }] }), 90),
        case(json!({ "AND": [{ "a": "2" }, { "b": "true" }] }), 180),
        case(json!({ "a": "!1" }), 270),
    ] });
    assert_eq!(
        corners(pack(multipart.clone()).block("thing[a=1,b=true]").unwrap()),
        [10.0, 10.0, 0.0, 0.0]
    );
    assert_eq!(corners(pack(multipart).block("thing[a=2,b=true]").unwrap()), [10.0; 4]);
}

#[test]
fn weights_share_out_the_cells_and_uvlock_holds_the_texture() {
    let choices = json!([{ "model": "block/thing", "y": 90, "weight": 3 }, { "model": "block/thing", "y": 90, "uvlock": true }]);
    let pack = Pack::default()
        .json("models/block/thing.json", model(json!([cuboid([0.0; 3], [16.0; 3])])));
    let block = pack
        .json("blockstates/thing.json", json!({ "variants": { "": choices } }))
        .block("thing")
        .unwrap();
    let corners = (0..2000).map(|x| colour_at(&block, IVec3::X * x, Vec3::new(0.1, 1.0, 0.1), 2));
    let (locked, turned): (Vec<_>, Vec<_>) = corners.partition(|colour| *colour == Vec3::X);
    assert!(
        block.is_cube()
            && (440..560).contains(&locked.len())
            && turned.iter().all(|it| *it == Vec3::Z)
    );
}

#[test]
fn elements_turn_about_their_origin_and_rescale() {
    let ramp = |rotation| {
        let mut element = cuboid([0.0, 8.0, 0.0], [16.0, 8.0, 16.0]);
        element["rotation"] = rotation;
        Pack::thing(model(json!([element]))).block("thing").unwrap()
    };
    let scaled = ramp(json!({ "origin": [8, 8, 8], "axis": "z", "angle": 45, "rescale": true }));
    assert_eq!([1.0, 15.0].map(|x| height(&scaled, x, 8.0)), [1.0, 15.0]);
    let free = ramp(json!({ "origin": [8, 8, 8], "x": 45 }));
    assert_eq!([1.0, 4.0, 12.0].map(|z| height(&free, 8.0, z)), [0.0, 12.0, 4.0]);
    assert!(facets(&free).len() == 1 && facets(&free)[0].is_sheet);
}

#[test]
fn parents_hand_down_elements_and_missing_ones_fall_back() {
    let parent = json!({ "textures": { "all": "#skin", "skin": "block/stone" }, "elements": [cuboid([0.0; 3], [16.0; 3])] });
    let child = json!({ "parent": "minecraft:block/base", "textures": { "skin": { "sprite": "block/four" } } });
    assert_eq!(
        top_left(
            &Pack::thing(child).json("models/block/base.json", parent).block("thing").unwrap()
        ),
        Vec3::X
    );
    let slab = Pack::thing(
        json!({ "parent": "block/slab", "textures": { "top": "block/four", "side": "block/oak_planks" } }),
    );
    let slab = slab.block("thing").unwrap();
    assert_eq!((height(&slab, 8.0, 8.0), top_left(&slab)), (8.0, Vec3::X));
    assert!(colour_at(&slab, IVec3::ZERO, Vec3::new(1.0, 0.2, 0.5), 0).x > 0.1);
    let chest = Pack::default()
        .json("blockstates/chest.json", json!({ "variants": { "": { "model": "block/absent" } } }));
    assert_eq!(height(&chest.block("chest").unwrap(), 8.0, 8.0), 14.0);
}

#[test]
fn a_tinted_overlay_joins_the_face_below_and_cullface_names_who_hides_a_face() {
    let overlay = json!({ "from": [0, 0, 0], "to": [16, 16, 16], "faces": { "up": { "texture": "#over", "tintindex": 0 } } });
    let mut turf = model(json!([cuboid([0.0; 3], [16.0; 3]), overlay]));
    turf["textures"]["over"] = json!("block/over");
    let pack = Pack::default()
        .json("models/block/turf.json", turf)
        .file("textures/block/over.png", png(2, &[WHITE, [0; 4], [0; 4], [0; 4]]));
    let block = pack
        .json(
            "blockstates/grass_block.json",
            json!({ "variants": { "": { "model": "block/turf" } } }),
        )
        .block("grass_block")
        .unwrap();
    assert!(block.is_cube() && top_left(&block).abs_diff_eq(TINTS.grass, 0.005));
    assert_eq!(colour_at(&block, IVec3::ZERO, Vec3::new(0.9, 1.0, 0.9), 2), Vec3::ONE);

    let floor = json!({ "from": [2, 0, 2], "to": [14, 4, 14], "faces": { "up": { "texture": "#all", "cullface": "north" } } });
    assert_eq!(
        facets(&Pack::thing(model(json!([floor]))).block("thing").unwrap())[0].hidden_by,
        Some((5, u64::MAX))
    );
}

#[test]
fn animations_keep_their_order_and_labpbr_maps_give_relief_metal_and_glow() {
    let strip = || Pack::default().file("textures/block/stone.png", png(1, &[RED, GREEN, BLUE]));
    let sprite =
        |pack: Pack| facets(&pack.block("stone").unwrap())[0].paint.sprite().cloned().unwrap();
    assert_eq!(sprite(strip()).sequence, [0, 1, 2]);
    let frames =
        json!({ "animation": { "frametime": 4, "frames": [2, { "index": 0, "time": 6 }, 9] } });
    let timed = sprite(strip().json("textures/block/stone.png.mcmeta", frames));
    assert_eq!((&timed.sequence[..], timed.ticks), (&[2, 2, 0, 0, 0][..], 2));

    let normal =
        png(2, &[[200, 128, 0, 0], [128, 128, 0, 255], [128, 128, 0, 255], [128, 128, 0, 255]]);
    let specular = png(2, &[[204, 230, 0, 254], [0, 10, 0, 255], [0, 10, 0, 255], [0, 10, 0, 255]]);
    let pack = Pack::default().file("textures/block/stone.png", png(2, &[WHITE; 4]));
    let block = pack
        .file("textures/block/stone_n.png", normal)
        .file("textures/block/stone_s.png", specular)
        .block("stone")
        .unwrap();
    let [first, last] =
        [0.25, 0.75].map(|at| facets(&block)[0].paint.sprite().unwrap().at(Vec2::splat(at)));
    assert!(
        first.tilt.x > 0.5 && first.height == 0.0 && (first.roughness - 0.2).abs() < 0.01,
        "{first:?}"
    );
    assert_eq!(
        [first.metal, first.glow, last.metal, last.glow, last.height],
        [1.0, 1.0, 0.0, 0.0, 1.0]
    );
    assert!(block.emission.x > 0.0);
}
