//! Signs, banners, skins and items.

use super::super::costumes::wardrobe;
use super::*;
use crate::formats::minecraft::states::escaped;

/// The facets beyond those of the bare block, with their middles.
fn added(bare: &Block, block: &Block) -> Vec<(Vec3, Facet)> {
    let middle = |it: &Facet| it.bounds()[0].midpoint(it.bounds()[1]);
    facets(block)[facets(bare).len()..].iter().map(|it| (middle(it), it.clone())).collect()
}

/// The colour that a ray along `direction` finds first on its way through `point`.
fn seen(block: &Block, point: [f32; 3], direction: Vec3) -> Vec3 {
    let origin = Vec3::from(point) - 3.0 * direction;
    let hits = facets(block).iter().filter_map(|it| Some((it.intersect(origin, direction)?, it)));
    let (distance, facet) = hits.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    let place = facet
        .to_sprite()
        .map(|row| glam::Vec4::from(row).dot((origin + distance * direction).extend(1.0)));
    facet.paint.colour * facet.paint.sprite().unwrap().at(place.into()).colour
}

#[test]
fn a_sign_reads_from_left_to_right_and_downwards_on_both_sides() {
    let (front, back) = (escaped("§4a§r b\n\nc"), escaped("d"));
    let text = format!("front={front},front_dye=blue,back={back},back_dye=lime,back_glows=true");
    // It faces south.
    let letters =
        added(&own("oak_sign[rotation=0]"), &own(&format!("oak_sign[rotation=0,{text}]")));
    let [(a, red), (b, blue), (c, _), (d, glowing)] = &letters[..] else { panic!("{letters:?}") };
    assert!(a.x < 0.5 && b.x > 0.5 && (a.y - c.y - 20.0 / 96.0).abs() < 1e-3, "{a} {b} {c}");
    assert!(a.z > 8.7 / 16.0 && d.z < 7.3 / 16.0 && (0.97..1.08).contains(&a.y), "{a} {d}");
    assert!(
        red.normal().abs_diff_eq(Vec3::Z, 1e-4) && glowing.normal().abs_diff_eq(Vec3::NEG_Z, 1e-4)
    );
    assert_eq!([red, blue].map(|it| it.paint.colour.max_position()), [0, 2]);
    assert!(blue.mean.radiance == Vec3::ZERO && glowing.mean.radiance.max_position() == 1);

    let long = own(&format!("oak_wall_sign[front={}]", "W".repeat(999)));
    assert_eq!(added(&own("oak_wall_sign"), &long).len(), 15);
}

#[test]
fn a_pack_s_font_wins_letter_by_letter() {
    // The picture of A is full, and twice as fine as the game's. The pack has no Ж.
    let is_inked = |at: usize| (at % 256 / 16, at / 256 / 16) == (1, 4);
    let ascii = png(
        256,
        &Vec::from_iter((0..256 * 256).map(|at| if is_inked(at) { WHITE } else { [0; 4] })),
    );
    let icon = json!({ "type": "bitmap", "file": "minecraft:block/four.png", "height": 4, "ascent": 4, "chars": ["\u{e000}"] });
    let pack = Pack::default().file("textures/font/ascii.png", ascii).json(
        "font/default.json",
        json!({ "providers": [{ "type": "reference", "id": "minecraft:default" }, icon] }),
    );
    let sign = pack.block(&format!("oak_sign[front={}]", escaped("AЖ\u{e000}\u{e001}"))).unwrap();
    let sizes = added(&own("oak_sign"), &sign).into_iter().map(|(_, it)| {
        let [low, high] = it.bounds();
        (96.0 * (high - low)).truncate().round().to_array()
    });
    assert_eq!(Vec::from_iter(sizes), [[8.0, 8.0], [5.0, 10.0], [4.0, 4.0]]);
}

#[test]
fn a_banner_has_its_layers_in_order_and_mirrored_on_its_back() {
    let layers = escaped("red half_vertical\nlime stripe_top\nblack mod:unknown");
    let banner = own(&format!("blue_banner[rotation=0,patterns={layers}]"));
    for direction in [Vec3::NEG_Z, Vec3::Z] {
        let places = [[0.25, 0.7, 0.5], [0.25, 1.6, 0.5], [0.75, 0.7, 0.5]];
        assert_eq!(places.map(|at| seen(&banner, at, direction).max_position()), [0, 1, 2]);
    }
}

#[test]
fn a_skin_is_unfolded_as_packs_paint_it() {
    // The front of the head is red, its right side green, and the front half of its top blue.
    let texel = |at: usize| match (at % 64, at / 64) {
        (8..16, 8..16) => RED,
        (0..8, 8..16) => GREEN,
        (8..16, 4..8) => BLUE,
        (..32, _) => WHITE,
        _ => [0; 4],
    };
    let skin = png(64, &Vec::from_iter((0..64 * 32).map(texel)));
    // Unlike a sign, a head with a rotation of 0 faces north.
    let head = Pack::default()
        .file("textures/entity/zombie/zombie.png", skin)
        .block("zombie_head")
        .unwrap();
    let views = [
        (0.5, Vec3::Z),
        (0.5, Vec3::NEG_X),
        (0.4, Vec3::NEG_Y),
        (0.6, Vec3::NEG_Y),
        (0.5, Vec3::X),
    ];
    assert_eq!(
        views.map(|(z, direction)| seen(&head, [0.5, 0.25, z], direction)),
        [Vec3::X, Vec3::Y, Vec3::Z, Vec3::ONE, Vec3::ONE]
    );
}

#[test]
fn the_blocks_that_the_game_draws_in_code_take_a_pack_s_skins() {
    for (state, skin) in [
        ("trapped_chest[type=left]", "chest/trapped_left"),
        ("waxed_exposed_copper_chest", "chest/copper_exposed"),
        ("red_bed", "bed/red"),
        ("dark_oak_wall_sign", "signs/dark_oak"),
        ("oak_wall_hanging_sign", "signs/hanging/oak"),
        ("lime_shulker_box", "shulker/shulker_lime"),
        ("creeper_wall_head", "creeper/creeper"),
    ] {
        let pack = Pack::default().file(&format!("textures/entity/{skin}.png"), png(1, &[BLUE]));
        assert!(pack.block(state).unwrap().colour.abs_diff_eq(Vec3::Z, 1e-3), "{state}");
    }
    let frame = json!({ "variants": { "": { "model": "block/thing" } } });
    let bell = Pack::thing(model(json!([cuboid([0.0; 3], [1.0, 16.0, 16.0])])))
        .json("blockstates/bell.json", frame)
        .file("textures/entity/bell/bell_body.png", png(1, &[BLUE]))
        .block("bell")
        .unwrap();
    assert_eq!((seen(&bell, [0.5; 3], Vec3::Z), bell.surface), (Vec3::Z, Surface::Matte));
}

#[test]
fn food_lies_on_a_campfire_without_glowing_and_a_book_on_a_lectern() {
    let food =
        added(&own("campfire"), &own(&format!("campfire[items={}]", escaped("beef\n\ncod"))));
    assert!(
        food.iter().all(|(at, it)| it.mean.radiance == Vec3::ZERO && (at.y - 0.45).abs() < 0.01)
    );
    assert!(food.len() == 2 && (food[0].0 + food[1].0).abs_diff_eq(Vec3::new(1.0, 0.9, 1.0), 0.01));
    assert!(
        height(&own("lectern[has_book=true]"), 6.0, 8.0) > height(&own("lectern"), 6.0, 8.0) + 0.5
    );
    let pot = own(&format!("decorated_pot[sherds={}]", escaped("\n\n\nangler")));
    let [(front, _)] = added(&own("decorated_pot"), &pot).try_into().unwrap();
    assert!(front.z > 0.9, "{front}");
}

#[test]
fn every_entity_and_item_in_the_tables_has_a_look_of_voxray_s_own() {
    let (looks, all) = (Looks::default(), wardrobe());
    let names = |keys: Vec<&String>| {
        Vec::from_iter(keys.iter().flat_map(|it| it.split(' ')).map(|it| it.replace('*', "oak")))
    };
    let items =
        names(all.items.keys().collect()).into_iter().chain(["what".into(), "poppy".into()]);
    let armour = names(all.armour.keys().collect()).into_iter();
    let states = (names(all.entities.keys().collect()).into_iter())
        .chain(items.map(|it| format!("item[item={it}]")))
        .chain(armour.map(|it| format!("armor_stand[invisible=true,chest={it}]")));
    for state in states {
        assert!(looks.of_entity(&qualified(State::parse(&state))).is_some(), "{state}");
    }
    let tables = [&all.blocks, &all.fittings, &all.entities, &all.armour];
    let layers = tables.iter().flat_map(|it| it.values().flatten());
    let used = std::collections::BTreeSet::from_iter(layers.map(|it| &it.model));
    assert!(used.into_iter().eq(all.models.keys()));
}

#[test]
fn an_item_takes_a_pack_s_model_and_its_placing() {
    let mut wand = model(json!([cuboid([0.0; 3], [16.0, 4.0, 4.0])]));
    wand["display"] = json!({ "fixed": { "scale": [2, 2, 2] } });
    let pack = Pack::default()
        .json("models/item/wand.json", wand)
        .json(
            "items/staff.json",
            json!({ "model": { "type": "select", "fallback": { "model": "item/wand" } } }),
        )
        .file("textures/item/apple.png", png(1, &[BLUE]));
    let looks = looks_of(&[pack.zip()]).unwrap();
    let shown = |item: &str| {
        let state =
            State::parse("minecraft:item_display[context=fixed]").with("item", escaped(item));
        looks.0.of_entity(&state).unwrap().blocks()[0].clone()
    };
    assert_eq!(shown("apple").colour, Vec3::Z);
    let widths = facets(&shown("stick[model=staff]"))
        .iter()
        .map(|it| it.bounds())
        .map(|[a, b]| b.x - a.x)
        .collect::<Vec<_>>();
    assert!((widths.into_iter().fold(0.0, f32::max) - 2.0).abs() < 1e-3);
}
