mod decoration;

use std::collections::BTreeMap;
use std::io::{BufReader, Read};

use fastnbt::{ByteArray, LongArray, Value, nbt};
use glam::IVec3;
use proptest::prelude::*;

use super::*;
use crate::cells::{Region, State};
use crate::formats;
use crate::formats::import::Import;
use crate::formats::minecraft::limits;
use crate::formats::minecraft::save::writer::palette_entry;
use crate::formats::minecraft::states::{bits_for, pack_indices};
use crate::formats::minecraft::testing::{corrupt, gzipped, merged, nbt_file, top_three, write};
use crate::testing::{corpus, seeded};
use crate::{ErrorKind, Result};

/// A box whose cells index `palette`, which starts with air.
#[derive(Clone, Debug)]
struct Sample {
    size: IVec3,
    palette: Vec<String>,
    cells: Vec<u16>,
}

impl Sample {
    fn small() -> Self {
        let palette =
            ["air", "stone", "oak_stairs[facing=east]"].map(|it| format!("minecraft:{it}"));
        Self {
            size: [3, 2, 2].into(),
            palette: palette.into(),
            cells: vec![0, 1, 2, 0, 0, 1, 0, 2, 2, 0, 1, 0],
        }
    }

    fn sponge(&self, version: i32) -> Value {
        let palette: BTreeMap<_, _> = self.palette.iter().zip(0_i32..).collect();
        let varint = |&cell: &u16| {
            if cell < 128 { vec![cell as i8] } else { vec![cell as i8 | -128, (cell >> 7) as i8] }
        };
        let data = ByteArray::new(self.cells.iter().flat_map(varint).collect());
        let [width, height, length] = self.size.to_array().map(|side| side as i16);
        match version {
            3 => {
                nbt!({ "Schematic": { "Width": width, "Height": height, "Length": length, "Blocks": { "Palette": palette, "Data": data } } })
            }
            _ => {
                nbt!({ "Width": width, "Height": height, "Length": length, "Palette": palette, "BlockData": data })
            }
        }
    }

    fn entries(&self) -> Vec<Value> {
        self.palette.iter().map(|state| palette_entry(state)).collect()
    }

    /// With its X and Z counted backwards.
    fn litematic(&self) -> Value {
        let IVec3 { x, y, z } = self.size * IVec3::new(-1, 1, -1);
        let words =
            LongArray::new(pack_indices(&self.cells, bits_for(self.palette.len()).max(2), true));
        nbt!({ "Regions": { "only": {
            "Position": { "x": 7, "y": -3, "z": 0 }, "Size": { "x": x, "y": y, "z": z },
            "BlockStatePalette": self.entries(), "BlockStates": words,
        } } })
    }

    fn structure(&self) -> Value {
        let cells = Region::sized(IVec3::ZERO, self.size).cells().zip(&self.cells);
        let blocks = cells
            .map(|(at, state)| nbt!({ "pos": at.to_array().to_vec(), "state": i32::from(*state) }));
        nbt!({ "size": self.size.to_array().to_vec(), "palettes": [self.entries()], "blocks": Vec::from_iter(blocks) })
    }

    fn all_formats(&self) -> [Value; 4] {
        [self.sponge(2), self.sponge(3), self.litematic(), self.structure()]
    }
}

fn legacy(blocks: &[u8], data: &[u8], more: Value) -> Value {
    let bytes = |bytes: &[u8]| ByteArray::new(bytes.iter().map(|byte| *byte as i8).collect());
    let root = nbt!({ "Width": blocks.len() as i16, "Height": 1_i16, "Length": 1_i16, "Blocks": bytes(blocks), "Data": bytes(data) });
    merged(root, more)
}

fn open(file: &[u8]) -> Result<Import> {
    static LOOKS: std::sync::LazyLock<Looks> = std::sync::LazyLock::new(Looks::default);
    let folder = tempfile::tempdir().unwrap();
    formats::reader::open(&write(folder.path(), "my house.schem", file), &LOOKS)
}

fn voxels(file: &[u8]) -> BTreeMap<[i32; 3], String> {
    let mut model = open(file).unwrap().model;
    model.compact();
    model
        .voxels()
        .map(|(cell, id)| (cell.into(), model.blocks()[usize::from(id)].name.clone()))
        .collect()
}

fn refusal(file: &[u8]) -> String {
    let error = open(file).err().unwrap();
    assert!(
        error.kind() == ErrorKind::Input && error.to_string().contains("my house.schem: "),
        "{error}"
    );
    error.to_string()
}

fn samples() -> impl Strategy<Value = Sample> {
    ([1..12, 1..12, 1..12], prop_oneof![2..6_u16, 120..300_u16]).prop_flat_map(|(size, kinds)| {
        let size = IVec3::from(size);
        let runs = (prop_oneof![Just(0), 0..kinds], prop_oneof![9 => Just(1), 1 => 1..200_usize]);
        prop::collection::vec(runs, size.element_product() as usize).prop_map(move |runs| {
            let cells = runs.iter().flat_map(|&(kind, count)| std::iter::repeat_n(kind, count));
            let cells = cells.take(runs.len()).collect();
            let name = |kind| {
                if kind == 0 {
                    "minecraft:air".to_owned()
                } else {
                    format!("minecraft:stone[n={kind}]")
                }
            };
            Sample { size, palette: (0..kinds).map(name).collect(), cells }
        })
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_format_gives_the_same_cells_in_a_tight_box_at_the_origin(sample in samples()) {
        let cells = || Region::sized(IVec3::ZERO, sample.size).cells().zip(&sample.cells).filter(|it| *it.1 != 0);
        let corner = cells().fold(IVec3::MAX, |corner, (cell, _)| corner.min(cell));
        let expected: BTreeMap<_, _> =
            cells().map(|(cell, kind)| ((cell - corner).into(), sample.palette[usize::from(*kind)].clone())).collect();
        for root in sample.all_formats() {
            prop_assert_eq!(&voxels(&nbt_file(&root)), &expected);
        }
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_corrupt_file_opens_or_is_refused_by_name(
        format in 0..5_usize, changes in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4),
        cut in prop::option::weighted(0.2, any::<prop::sample::Index>()),
    ) {
        let roots = Sample::small().all_formats().into_iter().chain([legacy(&[85, 64, 53], &[0, 8, 2], nbt!({}))]);
        let mut bytes = fastnbt::to_bytes(&roots.collect::<Vec<_>>()[format]).unwrap();
        corrupt(&mut bytes, &changes, cut);
        prop_assert!(open(&bytes).err().is_none_or(|error| error.to_string().contains("my house.schem: ")));
    }
}

#[test]
fn numeric_ids_take_their_high_bits_in_the_order_of_the_program_that_saved_them() {
    let names = |more| {
        Vec::from_iter(voxels(&nbt_file(&legacy(&[1, 1, 85, 85], &[0; 4], more))).into_values())
    };
    let add = ByteArray::new(vec![0x10, 0]);
    assert_eq!(
        names(nbt!({ "AddBlocks": add.clone() }))[..2],
        ["minecraft:stone", "unknown:id_257"]
    );
    let mapped = names(nbt!({ "AddBlocks": add, "SchematicaMapping": { "mod:marble": 257_i16 } }));
    assert_eq!(mapped[..2], ["mod:marble", "minecraft:stone"]);
    assert!(State::parse(&mapped[3]).matches("west=true,east=false"));
}

#[test]
fn of_several_names_for_one_id_the_first_of_a_mod_counts() {
    let names = nbt!({ "minecraft:stone": 1_i16, "mod:tin": 1_i16, "mod:lead": 1_i16 });
    let file = nbt_file(&legacy(&[1], &[0], nbt!({ "SchematicaMapping": names })));
    assert_eq!(voxels(&file)[&[0; 3]], "mod:lead");
}

#[test]
fn a_jigsaw_shows_what_it_leaves_and_unknown_blocks_are_listed() {
    let jigsaw =
        |x: i32, last: &str| nbt!({ "pos": [x, 0, 0], "state": 0, "nbt": { "final_state": last } });
    let blocks =
        [jigsaw(0, "mod:tin_block"), jigsaw(1, "minecraft:air"), jigsaw(2, "minecraft:oak_log")];
    let file = nbt_file(
        &nbt!({ "size": [3, 1, 1], "palette": [{ "Name": "minecraft:jigsaw" }], "blocks": blocks.to_vec() }),
    );
    assert_eq!(voxels(&file)[&[2, 0, 0]], "minecraft:oak_log[jigsaw=true]");
    assert_eq!(
        (voxels(&file).len(), open(&file).unwrap().details.build.unwrap().unknown_blocks),
        (3, vec!["mod:tin_block".to_owned()])
    );
}

#[test]
fn what_is_past_a_limit_or_incomplete_is_refused_with_its_cause() {
    let huge = Sample { size: IVec3::splat(30_000), ..Sample::small() };
    for root in [
        huge.sponge(2),
        huge.litematic(),
        nbt!({ "size": [i32::MAX, i32::MAX, 9], "blocks": Vec::<i32>::new() }),
    ] {
        assert!(refusal(&nbt_file(&root)).contains("limit of 4000000000 cells"));
    }
    let short = Sample { size: IVec3::splat(30), ..Sample::small() };
    assert!(refusal(&nbt_file(&short.sponge(3))).contains("12 of its 27000 cells"));
    assert!(refusal(&nbt_file(&short.litematic())).contains("32 of its 27000 cells"));
    let stray = Sample { cells: vec![3; 12], ..Sample::small() };
    assert!(stray.all_formats().iter().all(|it| refusal(&nbt_file(it)).contains("palette lacks")));
    let mut wordy = Sample::small();
    wordy.palette[1] += &"s".repeat(limits::STATE_BYTES);
    assert!(wordy.all_formats().iter().all(|it| refusal(&nbt_file(it)).contains("1024 bytes in")));

    let nested = [&[10, 0, 0][..], &[10, 0, 0].repeat(100_000)].concat();
    assert!(refusal(&gzipped(&nested)).contains("128 levels of nesting"));
    let palette =
        [&[10, 0, 0, 9, 0, 7][..], b"palette", &[10, 0, 1, 0, 0], &[0; 1 << 16], &[0]].concat();
    assert!(refusal(&palette).contains("60000 states in a palette"));
    let array = |tag: u8| [&[10, 0, 0, tag, 0, 1, b'a'][..], &i32::MAX.to_be_bytes()].concat();
    assert!([7, 12].iter().all(|tag| refusal(&array(*tag)).contains("1024 MiB unpacked")));
    assert!(refusal(&array(11)).contains("128 MiB unpacked"));
    assert!(refusal(&nbt_file(&nbt!({ "Data": {} }))).contains("no Sponge"));
}

/// A file whose one array is made as it is read: `first`, then `filling` over and over, then `last`.
fn streamed(
    root: Value,
    name: &str,
    [first, filling, last]: [&[u8]; 3],
    fillings: usize,
) -> Result<Build, Cause> {
    struct Cycle<'a>(&'a [u8], usize);
    impl Read for Cycle<'_> {
        fn read(&mut self, into: &mut [u8]) -> std::io::Result<usize> {
            let count = (&self.0[self.1..]).read(into)?;
            self.1 = (self.1 + count) % self.0.len();
            Ok(count)
        }
    }
    let bytes = fastnbt::to_bytes(&root).unwrap();
    let at = bytes.windows(name.len() + 4).position(|it| it == [name.as_bytes(), &[0; 4]].concat());
    let (before, after) = bytes.split_at(at.unwrap() + name.len());
    let (middle, many) = (fillings * filling.len(), filling.repeat(1 << 15));
    let length = (first.len() + middle + last.len()) / if name == "BlockStates" { 8 } else { 1 };
    let before = [before, &(length as u32).to_be_bytes(), first].concat();
    let all = before.chain(Cycle(&many, 0).take(middle as u64)).chain(last).chain(&after[4..]);
    read(BufReader::new(all))
}

#[test]
fn air_counts_against_no_limit_and_takes_no_memory_but_blocks_do() {
    const CELLS: usize = 600 * 384 * 600;
    let mut empty = Sample { size: [600, 384, 600].into(), cells: Vec::new(), ..Sample::small() };
    empty.palette.extend((3..200).map(|kind| format!("minecraft:stone[n={kind}]")));
    empty.palette.push("minecraft:cave_air".to_owned());
    let Value::Compound(mut numeric) = legacy(&[], &[], nbt!({})) else { unreachable!() };
    numeric.extend(
        [("Width", 600), ("Height", 384), ("Length", 600)].map(|it| (it.0.into(), nbt!(it.1))),
    );
    let corners = [[0, 0, 0], [599, 383, 599]].map(|at| nbt!({ "pos": at.to_vec(), "state": 1 }));
    let structure =
        nbt!({ "size": [600, 384, 600], "palette": empty.entries(), "blocks": corners.to_vec() });
    let longs = [1_u64, 1 << 56].map(u64::to_be_bytes);
    for build in [
        streamed(empty.sponge(2), "BlockData", [&[1], &[0], &[2]], CELLS - 2),
        streamed(empty.litematic(), "BlockStates", [&longs[0], &[0], &longs[1]], CELLS - 16),
        streamed(Value::Compound(numeric), "Blocks", [&[85], &[0], &[1]], CELLS - 2),
        read(&nbt_file(&structure)[..]),
    ] {
        let build = build.unwrap();
        let [first, last] = Vec::from_iter(build.voxels())[..] else { panic!() };
        assert_eq!(last.0 - first.0, IVec3::new(599, 383, 599));
        assert!(build.grids[0].cells.stored_bytes() < 1000);
    }
    let full = streamed(empty.sponge(2), "BlockData", [&[], &[1], &[]], CELLS);
    assert!(full.err().unwrap().contains("limit of 128000000 blocks"));

    let low = Sample { size: [600, 2, 600].into(), ..empty };
    let wide_air = streamed(low.sponge(2), "BlockData", [&[1], &[200, 1], &[2]], 720_000 - 2);
    assert_eq!(wide_air.unwrap().voxels().count(), 2);
}

#[test]
#[ignore = "needs real files, in the folder that VOXRAY_MINECRAFT_CORPUS names"]
fn the_corpus_of_schematics_gives_its_expected_figures() {
    for (path, row) in corpus("VOXRAY_MINECRAFT_CORPUS", |row| row[1] != "anvil") {
        let bytes = std::fs::read(path).unwrap();
        assert!(is_schematic(&bytes));
        let schematic = dress(&read(&bytes[..]).unwrap(), &Looks::default());
        let (mut model, mut counts) = (schematic.model, BTreeMap::new());
        let extent = model.compact();
        for state in
            model.voxels().map(|(_, id)| State::parse(&model.blocks()[usize::from(id)].name))
        {
            let name = if state.get("jigsaw").is_some() {
                "minecraft:jigsaw".to_owned()
            } else {
                state.name
            };
            *counts.entry(name).or_default() += 1;
        }
        let size = format!("{},{},{}", extent.size.x, extent.size.y, extent.size.z);
        assert_eq!([extent.voxels.to_string(), size], row[4..6], "{}", row[0]);
        assert!(
            extent.corner == IVec3::ZERO && (row[7] == "-" || top_three(&counts) == row[7]),
            "{}",
            row[0]
        );
        assert!(
            schematic.guessed.iter().all(|name| !name.starts_with("minecraft:")),
            "{:?}",
            schematic.guessed
        );
    }
}
