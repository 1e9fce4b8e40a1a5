use proptest::prelude::*;

use super::*;
use crate::cells::marker::{Marker, MarkerKind};
use crate::cells::{Block, Model, Surface, blocks};
use crate::scene::edit::Stamp;
use crate::scene::{Editor, Scene};
use crate::settings::Settings;
use crate::settings::tests::any_settings;
use crate::testing::{seeded, settings};

const FIXTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-1.voxray");
const FIXTURE_SETTINGS: &str = "terrain.version=1 world.seed=7 world.sea_level=60 terrain.octaves=5 \
    terrain.frequency=0.005 terrain.persistence=0.42 terrain.amplitude=1.25 \
    terrain.biome_size=420 terrain.tree_density=1 terrain.ruins=0.4";
const PLAYER: Player =
    Player { eye: DVec3::new(-8.5, 253.62, 0.1), yaw: 0.25, pitch: -0.5, walking: true };

fn tinted_glass() -> Block {
    Block { surface: Surface::Glass, roughness: 0.1, ior: 1.3, ..Block::matte([0.2, 0.4, 0.9]) }
}

fn markers() -> [Marker; 2] {
    [
        Marker::new(MarkerKind::Enemy, [-3, 252, 0], 1.75),
        Marker::new(MarkerKind::Start, [0, 253, 0], -3.0),
    ]
}

/// A world with `cells`, markers, and one voxel of a stamped block at (0, 252, 0).
fn world(settings: &Settings, cells: Vec<(IVec3, BlockId)>, player: Player) -> SavedWorld {
    let (scene, mut model) = (Scene::procedural(), Model::new());
    let glass = model.add_block(tinted_glass());
    model.set(IVec3::ZERO, glass);
    let mut editor = Editor::new(scene.clone(), settings);
    editor.stamp(&Stamp::new(String::new(), model).unwrap(), IVec3::Y * 252, 0).unwrap();
    editor.set(cells).unwrap();
    for marker in markers() {
        scene.set_marker(marker).unwrap();
    }
    scene.remove_marker([7, 8, 9]).unwrap();
    crate::Document::from(scene.clone()).to_saved(player).unwrap()
}

/// A row of every standard block in the sky, and a hole deep in the rock.
fn sample() -> SavedWorld {
    let row =
        (1..blocks::standard().len() as u16).map(|id| (IVec3::new(-i32::from(id), 251, 0), id));
    world(&settings(FIXTURE_SETTINGS), row.chain([(IVec3::new(5, 2, -5), AIR)]).collect(), PLAYER)
}

fn looks(world: &SavedWorld) -> Vec<(IVec3, &Block)> {
    world.edits.cells().map(|(cell, id)| (cell, &world.blocks[usize::from(id)])).collect()
}

fn decode(bytes: &[u8]) -> Result<SavedWorld, Fault> {
    SavedWorld::decode(bytes, &Looks::default())
}

fn parameters(world: &SavedWorld) -> &Recipe {
    let Ground::Terrain(parameters) = &world.ground else { panic!("it has a source") };
    parameters
}

fn refusal(bytes: &[u8]) -> String {
    decode(bytes).unwrap_err().to_string()
}

/// The sample with a change to its header, and a checksum that fits.
fn with_header(from: &str, to: &str) -> Vec<u8> {
    let bytes = sample().to_bytes().unwrap();
    let mut cursor = Cursor { bytes: &bytes, offset: PREAMBLE_BYTES };
    let length = cursor.number().unwrap() as usize;
    let header = str::from_utf8(cursor.take(length).unwrap()).unwrap();
    assert!(header.contains(from), "{header}");
    let header = header.replace(from, to);
    seal(&[&(header.len() as u32).to_le_bytes(), header.as_bytes(), &bytes[cursor.offset..]])
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_world_reads_back_exactly(
        settings in any_settings(), eye in [-1e9..1e9, -1e3..1e3, -1e9..1e9],
        yaw in 0.0..6.3, pitch in -1.5..1.5, walking in any::<bool>(), far in any::<bool>(),
        cells in prop::collection::vec(([-20..20, 1..256, -20..20], 0..40_u16), 0..200),
    ) {
        let shift = IVec3::new(-999_999_999, 0, 999_999_999) * i32::from(far);
        let cells = cells.into_iter().map(|(cell, id)| (IVec3::from(cell) + shift, id)).collect();
        let saved = world(&settings, cells, Player { eye: eye.into(), yaw, pitch, walking });
        let read = decode(&saved.to_bytes().unwrap()[..]).unwrap();
        prop_assert_eq!((parameters(&read), read.player), (&Recipe::new(&settings), saved.player));
        prop_assert_eq!(&read.edits.markers, &saved.edits.markers);
        prop_assert!(looks(&read) == looks(&saved) && read.to_bytes().unwrap() == saved.to_bytes().unwrap());
    }

    #[test]
    fn damage_behind_a_valid_checksum_is_refused_or_reads_as_a_usable_world(
        changes in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..3),
    ) {
        let mut body = sample().to_bytes().unwrap().split_off(PREAMBLE_BYTES);
        for (index, byte) in changes {
            *index.get_mut(&mut body) = byte;
        }
        match decode(&seal(&[&body])[..]) {
            Ok(world) => prop_assert!(decode(&world.to_bytes().unwrap()[..]).is_ok()),
            Err(fault) => prop_assert!(matches!(fault, Fault::Damaged(_) | Fault::Newer(_))),
        }
    }
}

#[test]
fn every_cut_and_every_flipped_byte_is_refused() {
    let bytes = sample().to_bytes().unwrap();
    for index in 0..bytes.len() {
        let mut flipped = bytes.clone();
        flipped[index] ^= 1 << (index % 8);
        assert!(decode(&flipped[..]).is_err(), "byte {index}");
        assert!(decode(&bytes[..index]).is_err(), "cut at {index}");
    }
}

#[test]
fn refusals_name_their_cause() {
    let mut newer = sample().to_bytes().unwrap();
    newer[MAGIC.len()] = 4;
    assert!(refusal(&newer).contains("newer voxray, with format version 4"));
    assert!(refusal(b"").contains("empty") && refusal(b"VOX 1234").contains("not a saved world"));
    for (from, to, cause) in [
        ("version = 1", "version = 3", "newer voxray, with terrain generator 3"),
        ("\"gold\"", "\"opal\"", "newer voxray, with the block \"opal\""),
        ("\"world.seed\" = 7", "", "world.seed is missing"),
        ("\"terrain.octaves\" = 5", "\"terrain.octaves\" = 99", "terrain.octaves: expected"),
        ("yaw = 1.75", "yaw = inf", "the marker's yaw"),
        ("\"enemy\"", "\"dragon\"", "dragon"),
        ("yaw = 0.25", "yaw = nan", "yaw and pitch"),
        ("emission = [0.0", "emission = [inf", "out of range"),
    ] {
        let message = refusal(&with_header(from, to));
        assert!(message.contains(cause), "{message}");
    }
}

/// The fixture's edits lie above and below anything that the generator varies, so it is written
/// once, with the format, and never again.
#[test]
fn the_file_of_version_1_reads_as_it_was_written() {
    let advice = "users have files like this one: keep reading them, and keep every block's name";
    let world = SavedWorld::read(Path::new(FIXTURE), &Looks::default()).expect(advice);
    assert_eq!(
        (parameters(&world), world.player),
        (&Recipe::new(&settings(FIXTURE_SETTINGS)), PLAYER)
    );
    let scene = Scene::open(FIXTURE).unwrap();
    let (mut voxels, blocks) = (scene.voxels(&Settings::default()), scene.blocks());
    let mut at = |cell: [i32; 3]| &blocks[usize::from(voxels.get(cell.into()))];
    let names = [[-1, 251, 0], [-4, 251, 0], [5, 2, -5], [5, 3, -5]].map(|cell| &at(cell).name);
    assert_eq!(names, ["stone", "grass", "air", "stone"]);
    assert_eq!(at([0, 252, 0]), &tinted_glass());
}

#[test]
fn the_file_of_version_2_keeps_its_generator_and_its_markers() {
    let path = FIXTURE.replace("version-1", "version-2");
    let settings = settings("world.seed=7 terrain.villages=0.25");
    let world = SavedWorld::read(Path::new(&path), &Looks::default()).unwrap();
    assert_eq!(
        (parameters(&world), world.stored.map(|it| it.format)),
        (&Recipe::new(&settings), Some(2))
    );
    assert!(world.edits.markers.removed().eq([IVec3::new(7, 8, 9)]));
    let scene = Scene::open(path).unwrap();
    assert_eq!(scene.markers([0.0, 252.0, 0.0], 9.0, &settings).unwrap(), markers());
    assert_eq!(scene.start(), Some(markers()[1]));
}

#[test]
fn a_turned_stamp_of_a_minecraft_build_comes_back_with_its_shapes() {
    use crate::cells::State;
    use crate::formats::minecraft::Climate;
    let (scene, settings, looks) = (Scene::procedural(), Settings::default(), Looks::default());
    let stairs =
        looks.of(&State::parse("minecraft:oak_stairs[facing=east]"), &looks.tints(Climate::PLAINS));
    let mut model = Model::new();
    let id = model.add_block(stairs.block);
    model.set(IVec3::ZERO, id);
    let stamp = Stamp::new(String::new(), model).unwrap();
    Editor::new(scene.clone(), &settings).stamp(&stamp, IVec3::Y * 252, 1).unwrap();
    let file = tempfile::NamedTempFile::with_suffix(".voxray").unwrap();
    fs::write(
        &file,
        crate::Document::from(scene.clone()).to_saved(PLAYER).unwrap().to_bytes().unwrap(),
    )
    .unwrap();
    let again = Scene::open(&file).unwrap();
    let boxes = again.boxes_at([0, 252, 0], &settings).unwrap();
    assert_eq!(boxes, scene.boxes_at([0, 252, 0], &settings).unwrap());
    assert_eq!(boxes[1][0], DVec3::new(0.0, 252.5, 0.5));
}

#[test]
fn a_source_is_a_plain_name_and_tints_are_numbers() {
    let file = |name: &str, origin: i32, tint: &str| {
        let header = format!(
            "source = {{ name = '{name}', origin = [{origin}, 0, 0], fingerprint = '{0}', note = '{0}' }}
            player = {{ eye = [0, 0, 0], yaw = 0, pitch = 0, walking = false }}
            block = [{{ state = 'grass_block', tints = [[{tint}, 0, 0], [1, 1, 1]] }}]",
            "0".repeat(32)
        );
        seal(&[&(header.len() as u32).to_le_bytes(), header.as_bytes(), &[0; 4]])
    };
    assert_eq!(decode(&file("a.vox", 0, "0.5")).unwrap().describe()["source"], "a.vox");
    for name in ["../a.vox", "/a.vox", "..", "", "a/"] {
        assert!(refusal(&file(name, 0, "0.5")).contains("no plain name"), "{name}");
    }
    assert!(refusal(&file("a.vox", i32::MIN, "0.5")).contains("origin"));
    assert!(refusal(&file("a.vox", 0, "nan")).contains("tint of block 1"));

    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.voxray"), file("a.voxray", 0, "0.5")).unwrap();
    let circle = Scene::open(folder.path().join("a.voxray")).unwrap_err().to_string();
    assert!(circle.contains("a saved world itself"), "{circle}");
}
