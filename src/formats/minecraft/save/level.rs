//! Where the player and the spawn are, from `level.dat`.

use std::collections::HashMap;

use fastnbt::Value;
use glam::DVec3;

use super::folder::canonical;
use crate::files::foreign;
use crate::formats::entry::Entry;
use crate::formats::minecraft::limits;
use crate::formats::minecraft::nbt::{self, Cause};

/// Where someone stands.
#[derive(Clone, Debug, PartialEq)]
pub struct Stand {
    pub feet: DVec3,
    pub forward: DVec3,
    pub dimension: String,
}

#[derive(Default)]
pub struct Level {
    pub player: Option<Stand>,
    pub spawn: Option<Stand>,
    /// The blocks of mods, by the numeric ids that Forge has given them.
    pub modded: HashMap<u16, String>,
}

/// Trees of values are large, so these files are held to less than others. Those of mod packs take some MB.
const MOST_BYTES: usize = limits::PART_BYTES / 2;

fn read(entry: &Entry) -> Result<Value, Cause> {
    let file = entry.open().map_err(|cause| format!("it cannot be read: {cause}"))?;
    let bytes = nbt::read_at_most(nbt::unpacked(file), MOST_BYTES)?;
    foreign::stand_in(&bytes).map_or_else(|| nbt::parse(&bytes), |what| Err(what.to_owned()))
}

fn get<'a>(value: &'a Value, key: &str) -> Option<&'a Value> {
    if let Value::Compound(map) = value { map.get(key) } else { None }
}

fn numbers<const N: usize>(value: Option<&Value>) -> Option<[f64; N]> {
    let all: Vec<_> = match value? {
        Value::List(items) => items.iter().filter_map(Value::as_f64).collect(),
        Value::IntArray(items) => items.iter().map(|item| f64::from(*item)).collect(),
        _ => return None,
    };
    all.try_into().ok()
}

fn stand(
    feet: Option<[f64; 3]>,
    turn: Option<[f64; 2]>,
    dimension: Option<&Value>,
) -> Option<Stand> {
    let feet = feet.map(DVec3::from).filter(|it| it.is_finite() && it.abs().max_element() < 1e8)?;
    let [yaw, pitch] =
        turn.filter(|it| it.iter().all(|angle| angle.is_finite())).unwrap_or([0.0, 10.0]);
    let (yaw, pitch) = (yaw.to_radians(), pitch.clamp(-89.0, 89.0).to_radians());
    // Before version 1.16 a dimension had a number, as its folder has.
    let numbered = || canonical(&format!("DIM{}", dimension.and_then(Value::as_i64).unwrap_or(0)));
    let dimension = dimension.and_then(Value::as_str).map_or_else(numbered, str::to_owned);
    let forward = DVec3::new(-yaw.sin() * pitch.cos(), -pitch.sin(), yaw.cos() * pitch.cos());
    Some(Stand { feet, forward, dimension })
}

impl Level {
    pub fn read(world: &Entry) -> Result<Self, Cause> {
        let root = read(&world.join("level.dat"))?;
        let data = get(&root, "Data").ok_or("it has no Data")?;
        let own_file = numbers::<4>(get(data, "singleplayer_uuid")).and_then(|words| {
            let hex: String = words.iter().map(|word| format!("{:08x}", *word as i32)).collect();
            let name =
                [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-") + ".dat";
            ["players/data", "playerdata"]
                .iter()
                .find_map(|folder| read(&world.join(folder).join(&name)).ok())
        });
        let player = get(data, "Player").or(own_file.as_ref());
        let player = player.and_then(|it| {
            stand(numbers(get(it, "Pos")), numbers(get(it, "Rotation")), get(it, "Dimension"))
        });
        let old_spawn = || {
            let [x, y, z] = ["SpawnX", "SpawnY", "SpawnZ"].map(|key| get(data, key)?.as_f64());
            Some([x?, y?, z?])
        };
        let spawn = get(data, "spawn");
        let feet = numbers(spawn.and_then(|it| get(it, "pos"))).or_else(old_spawn);
        let feet = feet.map(|[x, y, z]| [x + 0.5, y, z + 0.5]);
        let spawn = stand(feet, None, spawn.and_then(|it| get(it, "dimension")));
        Ok(Self { player, spawn, modded: get(&root, "FML").map(modded_blocks).unwrap_or_default() })
    }
}

/// Version 1.7 has one list with the items, in which the names of blocks start with a byte of 1.
fn modded_blocks(forge: &Value) -> HashMap<u16, String> {
    let registry = get(forge, "Registries").and_then(|it| get(get(it, "minecraft:blocks")?, "ids"));
    let (list, start) = registry.map_or((get(forge, "ItemData"), "\u{1}"), |list| (Some(list), ""));
    let Some(Value::List(pairs)) = list else { return HashMap::new() };
    let pair = |pair: &Value| {
        let name = get(pair, "K")?.as_str()?.strip_prefix(start)?;
        let is_of_mod = !name.starts_with("minecraft:") && name.len() <= limits::ID_BYTES;
        Some((get(pair, "V")?.as_i64()?.try_into().ok()?, is_of_mod.then(|| name.to_lowercase())?))
    };
    pairs.iter().filter_map(pair).collect()
}
