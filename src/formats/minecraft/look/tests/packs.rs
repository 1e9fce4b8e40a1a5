//! The rules of block states, models and textures.

use super::*;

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
fn only_the_first_of_very_many_overlays_are_painted_into_their_face() {
    let overlay =
        json!({ "from": [0, 0, 0], "to": [16, 16, 16], "faces": { "up": { "texture": "#over" } } });
    let count = |overlays| {
        let elements = [vec![cuboid([0.0; 3], [16.0; 3])], vec![overlay.clone(); overlays]];
        let mut heap = model(json!(elements.concat()));
        heap["textures"]["over"] = json!("block/over");
        let holed = png(2, &[WHITE, [0; 4], [0; 4], [0; 4]]);
        let block = Pack::thing(heap).file("textures/block/over.png", holed).block("thing");
        facets(&block.unwrap()).len()
    };
    assert_eq!([12, 13].map(count), [6, 7]);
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
        Some((5, crate::cells::form::Patch::WHOLE))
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

#[test]
fn the_slips_of_real_mods_are_forgiven() {
    let twice = br#"{ "parent": "a", "parent": "block/cube_all", "textures": { "all": "mod:block/tall" } }"#;
    let states = json!({ "variants": { "": { "model": "block/thing", "y": 1e39 } } });
    let pack = Pack::default()
        .file("/pack.mcmeta", b"{ ${description} }".to_vec())
        .file("models/block/thing.json", twice.to_vec())
        .file("/assets/mod/textures/block/tall.png", png(1, &[RED, BLUE]))
        .json("blockstates/thing.json", states);
    let block = pack.block("thing").unwrap();
    assert!(block.is_cube() && top_left(&block) == Vec3::X);
    assert_eq!(facets(&block)[0].paint.sprite().unwrap().frames.len(), 1);
}

#[test]
fn a_long_animation_is_sampled_down() {
    let pack = Pack::default()
        .file("textures/block/stone.png", png(128, &vec![RED; 128 * 300]))
        .json("textures/block/stone.png.mcmeta", json!({ "animation": { "height": 1 } }));
    let block = pack.block("stone").unwrap();
    let sprite = facets(&block)[0].paint.sprite().unwrap();
    assert_eq!((sprite.side, sprite.frames.len()), (32, 300));
}

#[test]
fn the_limit_on_boxes_is_for_one_cell_and_not_for_all_choices() {
    let slat =
        |at: u8| cuboid([f32::from(at) / 5.0, 0.0, 0.0], [f32::from(at) / 5.0 + 0.1, 9.0, 16.0]);
    let choices = json!({ "variants": { "": vec![json!({ "model": "block/slats" }); 12] } });
    let pack = Pack::default().json("models/block/slats.json", model((0..80).map(slat).collect()));
    let block = pack.json("blockstates/thing.json", choices).block("thing").unwrap();
    // Only whole choices are left out.
    assert_eq!(
        (facets(&block).len(), facets(&block).last().unwrap().presence.rolls.end),
        (8 * 80 * 6, 1024)
    );
}

#[test]
fn a_box_that_is_inside_out_has_one_side_and_buries_nothing() {
    let boxes = json!([cuboid([5.0; 3], [11.0; 3]), cuboid([14.0; 3], [2.0; 3])]);
    let block = Pack::thing(model(boxes)).block("thing").unwrap();
    let looks_inwards = |it: &Facet| it.normal().dot(it.outline[0] - 0.5) < 0.0;
    assert!(
        facets(&block).len() == 12
            && facets(&block).iter().all(|it| it.is_one_sided == looks_inwards(it))
    );
}

#[test]
fn an_atlas_gives_textures_further_names() {
    let sources = json!([
        { "type": "single", "resource": "block/four", "sprite": "minecraft:block/alias" },
        { "type": "directory", "source": "block", "prefix": "custom/" },
    ]);
    for name in ["block/alias", "custom/four"] {
        let pack = Pack::thing(json!({ "parent": "block/cube_all", "textures": { "all": name } }));
        let block = pack.json("atlases/blocks.json", json!({ "sources": sources })).block("thing");
        assert_eq!(top_left(&block.unwrap()), Vec3::X, "{name}");
    }
}
