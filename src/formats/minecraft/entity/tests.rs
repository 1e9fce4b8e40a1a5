use glam::Vec3;
use proptest::prelude::*;
use serde_json::json;

use super::*;
use crate::formats::minecraft::states::text_of;
use crate::testing::seeded;

fn crowd(tags: impl Into<Vec<Tag>>, version: i32, most: usize) -> Crowd {
    let mut crowd = Crowd::default();
    crowd.add(&Tags { kept: tags.into(), past_limit: 0 }, IVec3::ZERO, version, most);
    crowd
}

fn one(mut tag: Tag, version: i32) -> Stored {
    tag["Pos"] = json!([10.0, 64.0, -20.0]);
    crowd([tag], version, 1).all.remove(0)
}

/// The box around all that it shows, from its position, as a view to the north sees it.
fn extent(tag: Tag, version: i32) -> Option<[Vec3; 2]> {
    static LOOKS: std::sync::LazyLock<Looks> = std::sync::LazyLock::new(Looks::default);
    let stored = one(tag, version);
    let instance = stored.entity(&LOOKS, 0)?.seen_along(DVec3::NEG_Z);
    let facets = &instance.shape.blocks()[0].form.as_ref()?.facets;
    let corners =
        facets.iter().map(|it| it.outline).flat_map(|[at, u, v]| [at, at + u, at + v, at + u + v]);
    let placed =
        |at: Vec3| (instance.transform.transform_point3(at.as_dvec3()) - stored.position).as_vec3();
    corners.map(|at| [placed(at); 2]).reduce(|all, it| [all[0].min(it[0]), all[1].max(it[1])])
}

#[track_caller]
fn assert_fills(tag: Tag, version: i32, expected: [[f32; 3]; 2]) {
    let found = extent(tag.clone(), version).unwrap();
    assert!(
        found.iter().zip(expected).all(|(a, b)| a.abs_diff_eq(b.into(), 0.02)),
        "{tag}: {found:?}"
    );
}

#[test]
fn a_mob_stands_on_its_position_and_looks_along_its_yaw() {
    let pig =
        |yaw: f32, age: i32| json!({ "id": "minecraft:pig", "Rotation": [yaw, 0], "Age": age });
    assert_fills(pig(0.0, 0), 3700, [[-0.31, 0.0, -0.56], [0.31, 1.0, 0.94]]);
    assert_fills(pig(90.0, 0), 3700, [[-0.94, 0.0, -0.31], [0.56, 1.0, 0.31]]);
    assert_fills(pig(0.0, -24_000), 3700, [[-0.16, 0.0, -0.28], [0.16, 0.5, 0.47]]);
}

#[test]
fn frames_and_paintings_hang_as_each_version_numbers_its_sides() {
    let frame = |id: &str, facing: u8| json!({ "id": id, "Facing": facing });
    let [flat, facing_east] =
        [[0.375, 0.03, 0.375], [0.03, 0.375, 0.375]].map(|it| [it.map(|x| -x), it]);
    assert_fills(frame("minecraft:item_frame", 1), 2586, flat);
    assert_fills(frame("minecraft:item_frame", 5), 2586, facing_east);
    assert_fills(frame("ItemFrame", 3), 0, facing_east);
    let front = |tag, version| one(tag, version).pose.transform_vector3(DVec3::NEG_Z).round();
    let sides = [DVec3::NEG_Y, DVec3::Y, DVec3::NEG_Z, DVec3::Z, DVec3::NEG_X, DVec3::X];
    assert_eq!([0, 1, 2, 3, 4, 5].map(|it| front(frame("item_frame", it), 2586)), sides);
    assert_eq!(front(frame("item_frame", 1), 1343), DVec3::NEG_X);

    let wide = [[-0.03, -1.0, -2.0], [0.03, 1.0, 2.0]];
    assert_fills(json!({ "id": "Painting", "Motive": "Fighters", "Facing": 1 }), 0, wide);
    assert_fills(
        json!({ "id": "painting", "variant": "minecraft:fighters", "facing": 3 }),
        3700,
        wide,
    );
    let old = one(json!({ "id": "Painting", "Motive": "SkullAndRoses" }), 0);
    assert_eq!(old.state.to_string(), "minecraft:painting[motif=skull_and_roses]");
}

#[test]
fn a_display_turns_scales_turns_and_then_moves() {
    let quarter = [0.0, 0.5_f64.sqrt(), 0.0, 0.5_f64.sqrt()];
    let stone = |transformation: Tag| json!({ "id": "block_display", "block_state": { "Name": "stone" }, "transformation": transformation });
    let turned_first =
        json!({ "right_rotation": quarter, "scale": [2, 1, 3], "translation": [5, 0, 0] });
    assert_fills(stone(turned_first), 3700, [[5.0, 0.0, -3.0], [7.0, 1.0, 0.0]]);
    let turned_last = json!({ "left_rotation": quarter, "scale": [2, 0, 3] });
    assert_fills(stone(turned_last), 3700, [[0.0, 0.0, -2.0], [3.0, 0.0, 0.0]]);
    assert_eq!(extent(stone(json!({ "scale": [0, 0, 0] })), 3700), None);

    let text = |width: u32| {
        let tag = json!({ "id": "text_display", "text": "HHH HHH", "line_width": width, "billboard": "center", "Rotation": [90, 0] });
        extent(tag, 4440).map(|[low, high]| ((high - low) / 0.025).round())
    };
    assert_eq!(
        [text(200), text(30)],
        [Some(Vec3::new(39.0, 10.0, 0.0)), Some(Vec3::new(17.0, 20.0, 0.0))]
    );
}

#[test]
fn what_is_invisible_shows_only_what_it_holds() {
    let stand = |more: Tag| json!({ "id": "armor_stand", "Invisible": 1, "equipment": more });
    let unseen = [
        json!({ "id": "marker" }),
        json!({ "id": "mod:pig" }),
        stand(json!({})),
        json!({ "id": "pig", "active_effects": [{ "id": "minecraft:invisibility" }] }),
        json!({ "id": "item_display", "item": { "id": "stick", "components": { "minecraft:item_model": "map:boss" } } }),
    ];
    assert!(unseen.into_iter().all(|tag| extent(tag, 4440).is_none()));
    let wearing = stand(json!({ "head": { "id": "minecraft:stone" } }));
    assert_fills(wearing, 4440, [[-0.31, 1.44, -0.31], [0.31, 2.06, 0.31]]);
}

#[test]
fn equipment_and_poses_are_read_in_every_form() {
    let boots = json!({ "id": "minecraft:leather_boots", "tag": { "display": { "color": 255 } } });
    let newer =
        json!({ "id": "minecraft:leather_boots", "components": { "minecraft:dyed_color": 255 } });
    for (key, list) in [
        ("Equipment", json!([{}, boots])),
        ("ArmorItems", json!([boots, {}, {}, {}])),
        ("equipment", json!({ "feet": newer })),
    ] {
        let state = one(json!({ "id": "ArmorStand", key: list }), 0).state;
        assert_eq!(
            (text_of(&state, "feet"), state.properties.len()),
            ("leather_boots[dye=0000ff]".into(), 1)
        );
    }
    // It faces south, so its right arm lies to the west.
    let raised = json!({ "id": "armor_stand", "ShowArms": 1, "Pose": { "RightArm": [0, 0, 90] } });
    let [low, high] = extent(raised, 3700).unwrap();
    assert!((low.x + 15.0 / 16.0).abs() < 0.01 && high.x < 0.6, "{low} {high}");
}

#[test]
fn riders_are_found_and_counted_up_to_the_limits() {
    let tower = (0..40).fold(
        json!({ "id": "chicken" }),
        |rider, _| json!({ "id": "pig", "Pos": [1e6, 0, 0], "Passengers": [rider] }),
    );
    let boat = json!({ "id": "oak_boat", "Pos": [1, 2, 3], "Passengers": [tower] });
    let all = crowd([boat.clone(), json!({ "id": "pig" })], 4440, 99);
    assert_eq!((all.all.len(), all.left_out), (limits::RIDERS + 1, 1));
    assert_eq!(all.all[1].position, DVec3::new(1.0, 2.5, 3.0));
    let (mut tally, mut facts) = (Tally::default(), json!({}));
    tally.add(
        &crowd([json!({ "id": "marker", "Pos": [0, 0, 0] }), boat], 4440, 3),
        &Looks::default(),
    );
    tally.describe(&mut facts);
    assert_eq!(facts["entities"], json!({ "minecraft:oak_boat": 1, "minecraft:pig": 1 }));
    assert_eq!(facts["not_drawn"], json!({ "minecraft:marker": 1, "out of bounds": 1 }));
}

/// Any value, under the keys that are looked at.
fn any_tag() -> impl Strategy<Value = Tag> {
    const KEYS: &str = "id Item item Damage Data Facing Rotation Pose Head transformation scale left_rotation text \
        line_width variant width height block_state Name Properties equipment head mainhand ItemRotation Variant \
        VillagerData profession Color Type billboard background components minecraft:dyed_color Passengers Pos";
    let leaf = prop_oneof![
        prop::sample::select(vec![0.0, -1.0, 1e-300, 1e300, 45.5]).prop_map(Tag::from),
        any::<i64>().prop_map(|it| Tag::from(it >> (it & 63))),
        "(stone|iron_helmet|center|\\PC{0,6}|[ %,=\\[\\]{}*§#:./]{0,6})".prop_map(Tag::from),
    ];
    leaf.prop_recursive(3, 48, 8, |inner| {
        let key = prop::sample::select(Vec::from_iter(KEYS.split_whitespace()));
        prop_oneof![
            prop::collection::vec(inner.clone(), 2..5).prop_map(Tag::from),
            prop::collection::vec((key, inner), 1..14).prop_map(Tag::from_iter),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn any_data_gives_a_sound_entity_or_none(
        id in "item_frame|painting|armor_stand|(block|item|text)_display|villager|horse|sheep|boat|minecart|item",
        mut tag in any_tag().prop_filter("a compound", Tag::is_object),
        version in prop::sample::select(vec![0, 2586, 4440]),
    ) {
        tag["id"] = id.into();
        prop_assert!(extent(tag, version).into_iter().flatten().all(Vec3::is_finite));
    }
}
