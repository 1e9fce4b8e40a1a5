//! The defaults and the lights of blocks.

use super::*;

#[test]
fn a_property_that_is_left_out_has_its_block_s_own_default() {
    for spelt in [
        "barrel[facing=north]",
        "piston[facing=north,extended=false]",
        "observer[facing=south]",
        "chest[facing=north,type=single]",
        "end_rod[facing=up]",
        "oak_sign[rotation=8]",
        "skeleton_skull[rotation=0]",
        "oak_fence[north=false,east=false,south=false,west=false]",
        "redstone_wire[north=none,east=none,south=none,west=none,power=0]",
        "oak_door[half=lower,hinge=left,facing=north,open=false]",
    ] {
        assert_eq!(own(&State::parse(spelt).name).form, own(spelt).form, "{spelt}");
    }
}

#[test]
fn earlier_names_have_today_s_looks_and_the_newest_are_known() {
    let looks = Looks::default();
    let look = |state: &str| looks.of(&qualified(State::parse(state)), &TINTS);
    for (old, new) in [
        ("oak_bark[axis=x]", "oak_wood[axis=x]"),
        ("mob_spawner", "spawner"),
        ("portal[axis=z]", "nether_portal[axis=z]"),
        ("cauldron[level=3]", "water_cauldron[level=3]"),
    ] {
        assert!(look(old).block.form == look(new).block.form && !look(old).is_guess, "{old}");
    }
    let levels = ["cauldron[level=0]", "water_cauldron", "lava_cauldron"];
    assert_eq!(levels.map(|it| height(&own(it), 8.0, 8.0)), [4.0, 9.0, 15.0]);
    let newest = "sulfur_brick_wall polished_cinnabar_slab potent_sulfur sulfur_spike poplar_door \
        stripped_poplar_wood red_poplar_leaves lime_wool_stairs red_concrete_slab straw_bed shelf_mushroom red_shrub";
    newest.split(' ').for_each(|name| assert!(!look(name).is_guess, "{name}"));
}

#[test]
fn a_light_follows_its_state() {
    let level =
        |state| catalogue().light(&catalogue().plain(&catalogue().updated(&State::parse(state))));
    for (state, expected) in [
        ("lava_cauldron", 15),
        ("magma_block", 3),
        ("crying_obsidian", 10),
        ("waxed_weathered_copper_bulb[lit=true]", 8),
        ("red_candle[lit=true,candles=3]", 9),
        ("red_candle[candles=3]", 0),
        ("sea_pickle[pickles=2]", 9),
        ("sea_pickle[pickles=2,waterlogged=false]", 0),
    ] {
        assert_eq!(level(state).map_or(0, |it| it.0), expected, "{state}");
    }
}

#[test]
#[ignore = "needs a blocks.json of the npm package minecraft-data, which VOXRAY_MINECRAFT_BLOCKS names"]
fn every_block_has_the_defaults_and_the_light_of_the_game() {
    let text = std::fs::read(std::env::var_os("VOXRAY_MINECRAFT_BLOCKS").unwrap()).unwrap();
    let (blocks, looks, mut faults) =
        (serde_json::from_slice::<Vec<Value>>(&text).unwrap(), Looks::default(), Vec::new());
    assert!(blocks.len() > 500);
    for block in blocks {
        let bare = qualified(State::parse(block["name"].as_str().unwrap()));
        let (mut spelt, updated) = (bare.clone(), catalogue().updated(&bare));
        // The last property changes fastest from one id to the next.
        let mut number =
            block["defaultState"].as_u64().unwrap() - block["minStateId"].as_u64().unwrap();
        for property in block["states"].as_array().unwrap().iter().rev() {
            let (key, count) =
                (property["name"].as_str().unwrap(), property["num_values"].as_u64().unwrap());
            let values = property.get("values").cloned().unwrap_or(json!(["true", "false"]));
            let value = values[(number % count) as usize].as_str().unwrap();
            (spelt, number) = (spelt.with(key, value), number / count);
            faults.extend((!updated.is(key, value)).then(|| format!("{bare} has {key}={value}")));
        }
        let [of_bare, of_spelt] = [&bare, &spelt].map(|state| looks.of(state, &TINTS));
        let light = catalogue().light(&catalogue().plain(&updated)).map_or(0, |it| it.0);
        faults.extend(
            (block["emitLight"] != light).then(|| format!("{bare} gives {}", block["emitLight"])),
        );
        faults.extend(
            (of_bare.block.form != of_spelt.block.form).then(|| format!("{spelt} looks otherwise")),
        );
        faults.extend(of_bare.is_guess.then(|| format!("{bare} is guessed")));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn only_the_hot_part_of_a_block_shines() {
    for (state, lamps) in [("furnace[lit=true]", 1), ("lava_cauldron", 1), ("glowstone", 6)] {
        let block = own(state);
        assert_eq!(
            facets(&block).iter().filter(|it| it.mean.radiance != Vec3::ZERO).count(),
            lamps,
            "{state}"
        );
    }
}
