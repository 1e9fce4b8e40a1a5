//! What an entity's look depends on, as a state. Entities with equal states share one shape.

use crate::cells::State;
use crate::formats::minecraft::dyes::Dye;
use crate::formats::minecraft::look::LIMBS;
use crate::formats::minecraft::states::{escaped, qualified, upgraded};
use crate::formats::minecraft::tag::{Tag, either, is_set, items, name, numbers};
use crate::formats::minecraft::{limits, numeric, text};

/// Earlier ids, with today's.
const RENAMED: [(&str, &str); 14] = [
    ("entity_horse", "horse"),
    ("falling_sand", "falling_block"),
    ("minecart_chest", "chest_minecart"),
    ("minecart_furnace", "furnace_minecart"),
    ("minecart_hopper", "hopper_minecart"),
    ("minecart_rideable", "minecart"),
    ("minecart_tnt", "tnt_minecart"),
    ("mushroom_cow", "mooshroom"),
    ("ozelot", "ocelot"),
    ("pig_zombie", "zombified_piglin"),
    ("villager_golem", "iron_golem"),
    ("vindication_illager", "vindicator"),
    ("evocation_illager", "evoker"),
    ("zombie_pigman", "zombified_piglin"),
];

/// The kinds that were numbered before they were named.
const CATS: [&str; 11] = [
    "tabby",
    "black",
    "red",
    "siamese",
    "british_shorthair",
    "calico",
    "persian",
    "ragdoll",
    "white",
    "jellie",
    "all_black",
];
const HORSES: [&str; 7] = ["white", "creamy", "chestnut", "brown", "black", "gray", "darkbrown"];
const MARKINGS: [&str; 5] = ["none", "white", "whitefield", "whitedots", "blackdots"];
const PROFESSIONS: [&str; 6] = ["farmer", "librarian", "cleric", "armorer", "butcher", "nitwit"];
const INVISIBILITY: u8 = 14;

type Properties = Vec<(&'static str, String)>;

pub fn read(tag: &Tag, version: i32) -> State {
    let id = snake_case(name(either(tag, &["id", "Id"])));
    let id = RENAMED.iter().find(|it| it.0 == id).map_or(&*id, |it| it.1);
    let mut properties = match id {
        "item_frame" | "glow_item_frame" | "item" => item("item", &tag["Item"]),
        "item_display" => {
            let context = ("context", name(&tag["item_display"]).to_owned());
            item("item", &tag["item"]).into_iter().chain([context]).collect()
        }
        "painting" => painting(either(tag, &["variant", "Motive"])),
        "text_display" => text_display(tag, version),
        "block_display" | "falling_block" => vec![("block", block(tag, version))],
        _ if id.ends_with("minecart") => vec![("block", block(tag, version))],
        "boat" | "chest_boat" => vec![("wood", or(name(&tag["Type"]), "oak"))],
        _ => [variant(id, tag), equipment(tag), limbs(&tag["Pose"])].concat(),
    };
    let flags = [
        ("invisible", is_invisible(tag)),
        ("arms", is_set(&tag["ShowArms"])),
        ("no_plate", is_set(&tag["NoBasePlate"])),
        ("sheared", is_set(&tag["Sheared"])),
    ];
    properties.extend(flags.into_iter().filter(|it| it.1).map(|it| (it.0, "true".to_owned())));
    if id.ends_with("item_frame") && tag["Item"].get("id").is_some() {
        properties.push(("turn", tag["ItemRotation"].as_u64().unwrap_or(0).to_string()));
    }
    let state = qualified(State { name: id.to_owned(), ..State::default() });
    let given = properties.into_iter().filter(|(_, value)| !value.is_empty());
    given.fold(state, |state, (key, value)| state.with(key, escaped(&value)))
}

/// Names were as in `ItemFrame` before version 1.11, and those of paintings before 1.13.
fn snake_case(name: &str) -> String {
    let letters = name.char_indices().flat_map(|(at, letter)| {
        let starts_word = letter.is_uppercase() && name[..at].ends_with(char::is_lowercase);
        starts_word.then_some('_').into_iter().chain(letter.to_lowercase())
    });
    letters.collect()
}

fn or(name: &str, usual: &str) -> String {
    if name.is_empty() { usual } else { name }.to_owned()
}

fn is_invisible(tag: &Tag) -> bool {
    let hides =
        |effect: &Tag| name(&effect["id"]) == "invisibility" || effect["Id"] == INVISIBILITY;
    is_set(&tag["Invisible"])
        || items(either(tag, &["active_effects", "ActiveEffects"])).iter().any(hides)
}

/// As the state of an item: its name, and perhaps a `model` and a `dye`.
fn item(key: &'static str, stack: &Tag) -> Properties {
    let old = stack.get("Damage").and_then(|damage| numeric::item(&stack["id"], damage));
    let mut item = State::parse(&old.unwrap_or_else(|| name(&stack["id"]).to_owned()));
    let components = &stack["components"];
    if let Some(model) = components.get("minecraft:item_model").filter(|it| name(it) != item.name) {
        item = item.with("model", name(model));
    }
    let dyed = components.get("minecraft:dyed_color").unwrap_or(&stack["tag"]["display"]["color"]);
    if let Some(colour) = dyed.get("rgb").unwrap_or(dyed).as_i64() {
        item = item.with("dye", format!("{:06x}", colour & 0xff_ffff));
    }
    Vec::from_iter((!matches!(&*item.name, "" | "air")).then(|| (key, item.to_string())))
}

fn equipment(tag: &Tag) -> Properties {
    let (worn, held, oldest) = (&tag["ArmorItems"], &tag["HandItems"], &tag["Equipment"]);
    let slots = [
        ("feet", [&worn[0], &oldest[1]]),
        ("legs", [&worn[1], &oldest[2]]),
        ("chest", [&worn[2], &oldest[3]]),
        ("head", [&worn[3], &oldest[4]]),
        ("mainhand", [&held[0], &oldest[0]]),
        ("offhand", [&held[1], &Tag::Null]),
    ];
    let stacks = slots.map(|(slot, [old, older])| {
        (slot, [&tag["equipment"][slot], old, older].into_iter().find(|it| it.is_object()))
    });
    stacks.into_iter().flat_map(|(slot, stack)| item(slot, stack.unwrap_or(&Tag::Null))).collect()
}

/// Whole degrees, so that more armour stands share a shape.
fn limbs(pose: &Tag) -> Properties {
    let angles = |limb| {
        let [x, y, z] = numbers(&pose[limb])?.map(|angle| angle.rem_euclid(360.0).round());
        Some((limb, format!("{x} {y} {z}")))
    };
    LIMBS.into_iter().filter_map(angles).collect()
}

fn variant(id: &str, tag: &Tag) -> Properties {
    let numbered = |names: &[&'static str], number: Option<u64>| {
        *names.get(number.unwrap_or(0) as usize).unwrap_or(&names[0])
    };
    let (named, villager) = (name(&tag["variant"]), &tag["VillagerData"]);
    match id {
        "villager" | "zombie_villager" => {
            let old =
                tag["Profession"].as_u64().map_or("none", |it| numbered(&PROFESSIONS, Some(it)));
            let profession = or(name(&villager["profession"]), old);
            vec![("land", or(name(&villager["type"]), "plains")), ("profession", profession)]
        }
        "sheep" => vec![("dye", Dye::of(&tag["Color"]).map_or("white", |it| it.name).to_owned())],
        "cat" => vec![("coat", or(named, numbered(&CATS, tag["CatType"].as_u64())))],
        "wolf" => vec![("coat", or(named, "pale"))],
        "horse" => {
            let byte = |shift: u32| tag["Variant"].as_u64().map(|both| both >> shift & 255);
            let (coat, markings) = (numbered(&HORSES, byte(0)), numbered(&MARKINGS, byte(8)));
            vec![("coat", coat.to_owned()), ("markings", markings.to_owned())]
        }
        _ => Vec::new(),
    }
}

/// A data pack's may be spelt out in place of a name.
fn painting(variant: &Tag) -> Properties {
    let side = |key| variant[key].as_u64().map_or(String::new(), |blocks| blocks.to_string());
    let motif = snake_case(name(variant.get("asset_id").unwrap_or(variant)));
    vec![("motif", or(&motif, "kebab")), ("width", side("width")), ("height", side("height"))]
}

fn text_display(tag: &Tag, version: i32) -> Properties {
    // The usual background is a faint shade, which is left out.
    let background = tag["background"].as_i64().filter(|argb| argb >> 31 & 1 == 1);
    let background = background.filter(|_| !is_set(&tag["default_background"]));
    let is_faded = tag["text_opacity"].as_i64().is_some_and(|it| (4..=26).contains(&it));
    let text = if is_faded { &Tag::Null } else { &tag["text"] };
    vec![
        ("text", text::flatten(text, version, limits::DISPLAY_LETTERS)),
        ("width", tag["line_width"].as_u64().unwrap_or(200).to_string()),
        ("align", name(&tag["alignment"]).to_owned()),
        ("background", background.map_or(String::new(), |it| format!("{:06x}", it & 0xff_ffff))),
    ]
}

/// The block that it shows or carries.
fn block(tag: &Tag, version: i32) -> String {
    let stored = either(tag, &["block_state", "BlockState", "DisplayState"]);
    if stored.is_null() {
        let id = either(tag, &["Block", "TileID", "Tile"]);
        return numeric::item(id, &tag["Data"]).unwrap_or_default();
    }
    let id = if stored.is_string() { stored } else { either(stored, &["Name", "id"]) };
    let properties =
        either(stored, &["Properties", "properties"]).as_object().into_iter().flatten();
    let short = properties.filter(|(key, _)| key.len() <= limits::ID_BYTES).take(16);
    let state =
        short.fold(State::parse(name(id)), |state, (key, value)| state.with(key, name(value)));
    upgraded(&state.to_string(), version).into_owned()
}
