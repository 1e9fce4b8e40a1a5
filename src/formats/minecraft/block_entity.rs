//! The data of block entities, as further properties of their blocks' states.
//!
//! A sign with its text is then a block like any other, which stamps and saved worlds can hold.

use super::dyes::Dye;
use super::numeric;
use super::states::{escaped, qualified, short_name};
use super::tag::{Tag, either, is_set, items, name};
use super::{limits, text};
use crate::cells::State;

/// The kinds of head up to version 1.12, by their numbers, without and with a wall.
const HEADS: [[&str; 2]; 6] = [
    ["skeleton_skull", "skeleton_wall_skull"],
    ["wither_skeleton_skull", "wither_skeleton_wall_skull"],
    ["zombie_head", "zombie_wall_head"],
    ["player_head", "player_wall_head"],
    ["creeper_head", "creeper_wall_head"],
    ["dragon_head", "dragon_wall_head"],
];

/// The codes that patterns of banners had before version 1.20.5, each with its name.
const PATTERNS: &str = "b:base bl:square_bottom_left br:square_bottom_right tl:square_top_left \
    tr:square_top_right bs:stripe_bottom ts:stripe_top ls:stripe_left rs:stripe_right cs:stripe_center \
    ms:stripe_middle drs:stripe_downright dls:stripe_downleft ss:small_stripes cr:cross sc:straight_cross \
    bt:triangle_bottom tt:triangle_top bts:triangles_bottom tts:triangles_top mc:circle mr:rhombus \
    vh:half_vertical vhr:half_vertical_right hh:half_horizontal hhb:half_horizontal_bottom bo:border \
    cbo:curly_border gra:gradient gru:gradient_up bri:bricks glb:globe cre:creeper sku:skull flo:flower \
    moj:mojang pig:piglin ld:diagonal_left rd:diagonal_up_right lud:diagonal_up_left rud:diagonal_right";

/// `state` with what `tag` adds to it, if that is anything. Its id may be absent, so the block
/// tells its kind.
pub fn decorated(state: &State, tag: &Tag, version: i32) -> Option<State> {
    let mut own = state.clone();
    if numeric::is_used_by(version) {
        own = renamed(own, tag);
    }
    let more = match short_name(state).rsplit('_').next()? {
        "sign" => sign(tag, version),
        "banner" => vec![("patterns", patterns(tag, version))],
        "pot" => vec![("sherds", sherds(tag))],
        "campfire" => vec![("items", food(tag))],
        _ => Vec::new(),
    };
    let shown = more.into_iter().filter(|(_, value)| !value.trim_matches(['\n', ' ']).is_empty());
    let own = shown.fold(own, |own, (key, value)| own.with(key, escaped(&value)));
    (own != *state).then_some(own)
}

/// The warning for a scene that has reached the limit.
pub fn too_many() -> String {
    let limit = limits::DECORATED_STATES;
    format!("it has more than {limit} different signs, banners and pots; the rest are left blank")
}

/// What later became part of a block's name.
fn renamed(state: State, tag: &Tag) -> State {
    let named = |name: &str| qualified(State { name: name.to_owned(), ..state.clone() });
    let found = match short_name(&state) {
        "red_bed" => Dye::of(&tag["color"]).map(|dye| named(&format!("{}_bed", dye.name))),
        kind @ ("white_banner" | "white_wall_banner") => {
            Dye::of_reversed(&tag["Base"]).map(|dye| named(&kind.replace("white", dye.name)))
        }
        kind @ ("skeleton_skull" | "skeleton_wall_skull") if tag.get("SkullType").is_some() => {
            let names = tag["SkullType"].as_u64().and_then(|it| HEADS.get(it as usize));
            let [standing, on_wall] = names.unwrap_or(&HEADS[0]);
            let turn = tag["Rot"].as_u64().unwrap_or(0) % 16;
            let standing = || qualified(State::parse(standing)).with("rotation", turn);
            Some(if kind.contains("wall") { named(on_wall) } else { standing() })
        }
        "flower_pot" => {
            let plant = numeric::item(&tag["Item"], &tag["Data"]).filter(|it| it != "air");
            plant.map(|plant| named(&format!("potted_{plant}")))
        }
        _ => None,
    };
    found.unwrap_or(state)
}

fn sign(tag: &Tag, version: i32) -> Vec<(&'static str, String)> {
    let old = ["Text1", "Text2", "Text3", "Text4"].map(|key| tag[key].clone());
    let sides = [
        (["front", "front_dye", "front_glows"], tag.get("front_text").unwrap_or(tag), &old[..]),
        (["back", "back_dye", "back_glows"], &tag["back_text"], &[]),
    ];
    let mut properties = Vec::new();
    for (keys, side, old) in sides {
        let line = |it| text::flatten(it, version, limits::LINE_LETTERS).replace('\n', " ");
        let lines = side.get("messages").map_or(old, items).iter().take(4).map(line);
        let lines = Vec::from_iter(lines).join("\n");
        if !lines.trim().is_empty() {
            let dye = Dye::of(either(side, &["color", "Color"])).map_or("", |dye| dye.name);
            let glows = is_set(either(side, &["has_glowing_text", "GlowingText"]));
            let values = [lines.trim_end(), dye, if glows { "true" } else { "" }];
            properties.extend(keys.into_iter().zip(values.map(str::to_owned)));
        }
    }
    properties
}

/// A line for each layer, with its dye and its name.
fn patterns(tag: &Tag, version: i32) -> String {
    let layer = |layer: &Tag| {
        let (colour, pattern) =
            (either(layer, &["color", "Color"]), either(layer, &["pattern", "Pattern"]));
        let dye =
            if numeric::is_used_by(version) { Dye::of_reversed(colour) } else { Dye::of(colour) };
        let code = name(pattern.get("asset_id").unwrap_or(pattern));
        let mut names = PATTERNS.split_whitespace().filter_map(|pair| pair.split_once(':'));
        Some(format!("{} {}", dye?.name, names.find(|it| it.0 == code).map_or(code, |it| it.1)))
    };
    let layers = items(either(tag, &["patterns", "Patterns"])).iter().take(limits::BANNER_LAYERS);
    Vec::from_iter(layers.filter_map(layer)).join("\n")
}

/// A line for the back, the left, the right and the front, which is empty for a plain side.
fn sherds(tag: &Tag) -> String {
    let sides = items(either(tag, &["sherds", "shards"])).iter().take(4);
    let motifs = sides.map(|side| name(side).split_once("_pottery_sh").map_or("", |it| it.0));
    Vec::from_iter(motifs).join("\n")
}

/// A line for each of a campfire's corners.
fn food(tag: &Tag) -> String {
    let at = |slot| items(&tag["Items"]).iter().find(|item| item["Slot"] == slot);
    [0, 1, 2, 3].map(|slot| at(slot).map_or("", |item| name(&item["id"]))).join("\n")
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::formats::minecraft::states::text_of;

    fn with(state: &str, tag: Tag, version: i32) -> State {
        decorated(&qualified(State::parse(state)), &tag, version).unwrap_or_default()
    }

    #[test]
    fn a_sign_has_the_same_state_in_every_version_and_its_text_stays_text() {
        let odd = "a=b,c] 5%";
        let side = |line: Tag| json!({ "messages": ["", line, "", ""], "color": "red", "has_glowing_text": 1 });
        let old = json!({ "Text2": json!({ "text": odd }).to_string(), "Color": "red", "GlowingText": 1 });
        let all = [
            with("oak_sign", old, 2730),
            with("oak_sign", json!({ "front_text": side(json!(odd).to_string().into()) }), 3700),
            with("oak_sign", json!({ "front_text": side(odd.into()), "back_text": {} }), 4440),
        ];
        for state in all.map(|state| State::parse(&state.to_string())) {
            assert_eq!(text_of(&state, "front"), format!("\n{odd}"));
            assert!(state.matches("front_dye=red,front_glows=true") && state.get("back").is_none());
        }
        let blank = json!({ "Text1": "{\"text\":\"\"}", "Color": "black" });
        assert_eq!(with("oak_sign", blank, 2730), State::default());
    }

    #[test]
    fn old_blocks_get_their_names_and_old_banners_count_their_colours_backwards() {
        for (state, tag, expected) in [
            ("red_bed[part=head]", json!({ "color": 11 }), "blue_bed[part=head]"),
            ("white_wall_banner", json!({ "Base": 2 }), "green_wall_banner"),
            (
                "skeleton_skull[facing=north]",
                json!({ "SkullType": 4, "Rot": 8 }),
                "creeper_head[rotation=8]",
            ),
            (
                "skeleton_wall_skull[facing=east]",
                json!({ "SkullType": 2 }),
                "zombie_wall_head[facing=east]",
            ),
            ("flower_pot", json!({ "Item": "minecraft:red_flower", "Data": 0 }), "potted_poppy"),
            ("flower_pot", json!({ "Item": 6, "Data": 2 }), "potted_birch_sapling"),
        ] {
            assert_eq!(with(state, tag, 1343).to_string(), format!("minecraft:{expected}"));
        }
        assert_eq!(with("flower_pot", json!({ "Item": "minecraft:air" }), 1343), State::default());
        let layers = |tag, version| text_of(&with("red_banner", tag, version), "patterns");
        let coded = json!({ "Patterns": [{ "Pattern": "rd", "Color": 1 }] });
        assert_eq!(layers(coded.clone(), 1343), "red diagonal_up_right");
        assert_eq!(layers(coded, 2586), "orange diagonal_up_right");
        let named = json!({ "patterns": vec![json!({ "pattern": "minecraft:flow", "color": "lime" }); 99] });
        assert_eq!(layers(named, 3837), ["lime flow"; limits::BANNER_LAYERS].join("\n"));
    }
}
