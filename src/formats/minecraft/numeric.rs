//! The numeric ids of the game before version 1.13, from `assets/minecraft/numeric.txt`, and the
//! properties that such blocks take from their neighbours.

use std::collections::HashMap;
use std::sync::LazyLock;

use glam::IVec3;

use super::dyes::DYES;
use super::look::is_whole_cube;
use super::states::{qualified, short_name};
use super::tag::{Tag, name};
use crate::cells::State;
use crate::cells::form::shapes::COMPASS;
use crate::cells::form::side_normal;

const WOODS: [&str; 6] = ["oak", "spruce", "birch", "jungle", "acacia", "dark_oak"];
/// The first data version without numeric ids.
const NAMED_SINCE: i32 = 1451;
/// The old names of items that stood for several blocks, or for one of another name, with their ids.
const ITEMS: &str = "stone:1 grass:2 dirt:3 planks:5 sapling:6 sand:12 log:17 leaves:18 web:30 tallgrass:31 \
    deadbush:32 wool:35 yellow_flower:37 red_flower:38 stone_slab:44 brick_block:45 pumpkin:86 lit_pumpkin:91 \
    stained_glass:95 stonebrick:98 melon_block:103 waterlily:111 wooden_slab:126 stained_hardened_clay:159 \
    stained_glass_pane:160 leaves2:161 log2:162 carpet:171 hardened_clay:172 double_plant:175 concrete:251 \
    concrete_powder:252";

/// A file without a data version counts as 0.
pub fn is_used_by(version: i32) -> bool {
    version < NAMED_SINCE
}

/// Today's name of an item of that time, whose `id` is a name or a block's number.
pub fn item(id: &Tag, data: &Tag) -> Option<String> {
    let mut listed = ITEMS.split_whitespace().filter_map(|pair| pair.split_once(':'));
    let number = id.as_u64().or_else(|| listed.find(|it| it.0 == name(id))?.1.parse().ok());
    let of_block = |id| short_name(&state(id as u16, data.as_u64().unwrap_or(0) as u8)).to_owned();
    Some(number.map_or_else(|| name(id).to_owned(), of_block)).filter(|name| !name.is_empty())
}

/// The state of an id with four bits of data. An id of a mod is named by its number.
pub fn state(id: u16, data: u8) -> State {
    static TABLE: LazyLock<HashMap<u16, Vec<State>>> = LazyLock::new(table);
    let unknown = || State::parse(&format!("unknown:id_{id}"));
    TABLE.get(&id).map_or_else(unknown, |states| states[usize::from(data & 15)].clone())
}

fn table() -> HashMap<u16, Vec<State>> {
    let lines = include_str!("../../../assets/minecraft/numeric.txt").lines();
    let lines = lines.filter(|line| !line.starts_with('#'));
    let (mut rules, mut table) = (HashMap::new(), HashMap::new());
    for words in lines.map(|line| Vec::from_iter(line.split_whitespace())) {
        let [first, rest @ ..] = &words[..] else { continue };
        let Ok(id) = first.parse() else {
            rules.insert(first.trim_end_matches(':'), rest.to_vec());
            continue;
        };
        let names: Vec<_> = match rest[0].split_once('}') {
            Some((set, ending)) => {
                let set = if set == "{dye" { &DYES.map(|dye| dye.name)[..] } else { &WOODS };
                set.iter().map(|start| format!("{start}{ending}")).collect()
            }
            None => rest[0].split(',').map(str::to_owned).collect(),
        };
        let state = |data: usize| {
            let name = names.get(data % names.len().next_power_of_two()).unwrap_or(&names[0]);
            let fields = rest[1..].iter().flat_map(|rule| &rules[rule]);
            fields.fold(qualified(State::parse(name)), |state, field| apply(state, field, data))
        };
        table.insert(id, (0..16).map(state).collect());
    }
    table
}

fn apply(state: State, field: &str, data: usize) -> State {
    let [mask, key, values] = Vec::from_iter(field.split(['=', ':']))[..] else {
        unreachable!("the embedded table of ids is valid")
    };
    let mask: usize = mask.parse().expect("a mask is a number");
    let index = (data & mask) >> mask.trailing_zeros().min(4);
    match values {
        "#" => state.with(key, index),
        _ => state.with(
            key,
            values.split(',').nth(index).or(values.split(',').next()).unwrap_or_default(),
        ),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Fence,
    Wall,
    Pane,
    Wire,
    Stairs,
    Door,
    TallPlant,
    Chest,
    Turf,
}

fn kind(state: &State) -> Option<Kind> {
    let name = short_name(state);
    Some(match name.rsplit('_').next()? {
        "fence" => Kind::Fence,
        "wall" => Kind::Wall,
        "pane" | "bars" => Kind::Pane,
        "wire" => Kind::Wire,
        "stairs" => Kind::Stairs,
        "door" => Kind::Door,
        "chest" if name != "ender_chest" => Kind::Chest,
        _ if name == "grass_block" => Kind::Turf,
        _ if state.get("half") == Some("upper") => Kind::TallPlant,
        _ => return None,
    })
}

/// Whether [`connected`] may change it.
pub fn depends_on_neighbours(state: &State) -> bool {
    kind(state).is_some()
}

/// The state with what later versions store of its neighbours. `beside` takes an offset.
pub fn connected<'a>(state: &State, beside: impl Fn(IVec3) -> &'a State) -> State {
    let towards = |point: usize| beside(side_normal(COMPASS[point % 4].1).as_ivec3());
    let facing =
        |state: &State| COMPASS.iter().position(|it| state.is("facing", it.0)).unwrap_or(0);
    let arms = |joins: &dyn Fn(&State) -> bool, [no, yes]: [&str; 2]| {
        let arm = |state: State, point: usize| {
            state.with(COMPASS[point].0, if joins(towards(point)) { yes } else { no })
        };
        (0..4).fold(state.clone(), arm)
    };
    let is_kin = |next: &State| kind(next) == kind(state) || is_whole_cube(next);
    let is_kin_or_gate = |next: &State| is_kin(next) || next.name.ends_with("_fence_gate");
    match kind(state) {
        None => state.clone(),
        Some(Kind::Fence) => arms(&is_kin_or_gate, ["false", "true"]),
        Some(Kind::Pane) => arms(&is_kin, ["false", "true"]),
        Some(Kind::Wire) => {
            let is_part = |it: &State| {
                ["redstone", "repeater", "comparator", "lever"]
                    .iter()
                    .any(|part| it.name.contains(part))
            };
            arms(&is_part, ["none", "side"])
        }
        Some(Kind::Wall) => {
            let wall = arms(&is_kin_or_gate, ["none", "low"]);
            let runs = [
                "north=low,south=low,east=none,west=none",
                "north=none,south=none,east=low,west=low",
            ];
            let has_post =
                !runs.iter().any(|run| wall.matches(run)) || short_name(beside(IVec3::Y)) != "air";
            wall.with("up", has_post)
        }
        Some(Kind::Stairs) => {
            let own = facing(state);
            let is_alike = |next: &State| {
                kind(next) == Some(Kind::Stairs) && next.get("half") == state.get("half")
            };
            let continues = |point| is_alike(towards(point)) && facing(towards(point)) == own;
            // The stair behind or in front turns the corner, unless this one is amid a straight run.
            let corner = |name, next: &State, run: usize| {
                let is_across = is_alike(next) && (facing(next) + own) % 2 == 1;
                let hand = if facing(next) == (own + 3) % 4 { "left" } else { "right" };
                (is_across && !continues(facing(next) + run)).then(|| format!("{name}_{hand}"))
            };
            let shape =
                corner("outer", towards(own), 2).or_else(|| corner("inner", towards(own + 2), 0));
            state.clone().with("shape", shape.as_deref().unwrap_or("straight"))
        }
        Some(Kind::Door) => {
            let is_upper = state.is("half", "upper");
            let other = beside(if is_upper { IVec3::NEG_Y } else { IVec3::Y });
            let keys: &[_] = if is_upper { &["facing", "open"] } else { &["hinge"] };
            let theirs = keys.iter().filter_map(|key| Some((key, other.get(key)?)));
            theirs.fold(state.clone(), |state, (key, value)| state.with(key, value))
        }
        Some(Kind::TallPlant) => match beside(IVec3::NEG_Y) {
            lower if lower.get("half") == Some("lower") => lower.clone().with("half", "upper"),
            _ => state.clone(),
        },
        Some(Kind::Chest) => {
            let is_twin = |turn| towards(facing(state) + turn) == state;
            let side = [(1, "left"), (3, "right")].into_iter().find(|(turn, _)| is_twin(*turn));
            state.clone().with("type", side.map_or("single", |(_, name)| name))
        }
        Some(Kind::Turf) => {
            state.clone().with("snowy", short_name(beside(IVec3::Y)).starts_with("snow"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn data_picks_names_and_properties() {
        for (id, data, expected) in [
            (17, 9, "minecraft:spruce_log[axis=z]"),
            (35, 14, "minecraft:red_wool"),
            (53, 6, "minecraft:oak_stairs[facing=south,half=top]"),
            (126, 13, "minecraft:dark_oak_slab[type=top]"),
            (50, 2, "minecraft:wall_torch[facing=west]"),
            (9, 3, "minecraft:water[level=3]"),
            (1000, 3, "unknown:id_1000"),
        ] {
            assert_eq!(state(id, data).to_string(), expected);
        }
    }

    #[test]
    fn fences_stairs_doors_and_tall_plants_take_from_their_neighbours() {
        let air = state(0, 0);
        let with = |own: State, others: &[([i32; 3], State)]| {
            let beside =
                |at: IVec3| others.iter().find(|it| at == it.0.into()).map_or(&air, |it| &it.1);
            connected(&own, beside)
        };
        let around =
            [([1, 0, 0], state(1, 0)), ([0, 0, 1], state(85, 0)), ([-1, 0, 0], state(44, 0))];
        assert!(with(state(85, 0), &around).matches("east=true,south=true,west=false,north=false"));
        // It faces east, and the stair there faces south.
        assert!(with(state(53, 0), &[([1, 0, 0], state(53, 2))]).matches("shape=outer_right"));
        assert!(with(state(53, 0), &[([-1, 0, 0], state(53, 3))]).matches("shape=inner_left"));
        let run = [([1, 0, 0], state(53, 2)), ([0, 0, -1], state(53, 0))];
        assert!(with(state(53, 0), &run).matches("shape=straight"));
        let upper = with(state(64, 9), &[([0, -1, 0], state(64, 6))]);
        assert!(upper.matches("half=upper,facing=west,open=true,hinge=right"));
        assert_eq!(
            with(state(175, 10), &[([0, -1, 0], state(175, 4))]).name,
            "minecraft:rose_bush"
        );
    }
}
