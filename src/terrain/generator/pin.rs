//! Holds each version of the generator to the ground that it made when it was released.

use glam::{IVec2, IVec3, Vec3Swizzles};

use super::*;
use crate::Settings;
use crate::cells::{Region, blocks};
use crate::testing::settings;

/// The latest version that users have worlds of.
const RELEASED: u32 = 2;
/// Every setting is given, as in a saved world, so new defaults change nothing here.
const RECIPES: [&str; 3] = [
    "1 62 5 0.005 0.42 1 420 1 0.4 0.6 0.6",
    "9223372036854775807 80 10 0.02 0.7 2 128 4 1 1 1",
    "42 30 2 0.001 0.1 0.5 900 2 1 1 1",
];

/// A checksum of the names of the blocks in chunks near and far, around ruins, and of whole sites.
fn fingerprint(version: u32, values: &str) -> u32 {
    let keys = "world.seed world.sea_level terrain.octaves terrain.frequency terrain.persistence \
        terrain.amplitude terrain.biome_size terrain.tree_density terrain.ruins terrain.villages \
        terrain.caves";
    let changes =
        keys.split(' ').zip(values.split(' ')).map(|(key, value)| format!("{key}={value} "));
    let changes = format!("{} terrain.version={version}", changes.collect::<String>());
    let terrain = Terrain::new(Recipe::new(&settings(&changes)));

    let square = |side: i32| Area { min: IVec2::splat(-side), max: IVec2::splat(side) }.columns();
    let mut survey = Survey::new(&terrain, 1);
    let ruins = square(6).filter_map(|cell| survey.ruin(cell)).take(3);
    let ruins = ruins.flat_map(|ruin| square(2).map(move |step| ruin.floor.xz() + step * 16));
    let far = square(2).map(|step| step * 400_000_000 + 77);
    // Sites make chunks dearer, so fewer are taken where there are any.
    let (reach, spacing) = if version == 1 { (9, 208) } else { (4, 156) };
    let places = square(reach).map(|step| step * spacing).chain(far).chain(ruins);

    let names = blocks::standard().iter().map(|block| crc32fast::hash(block.name.as_bytes()));
    let (names, mut checksum) = (names.collect::<Vec<_>>(), crc32fast::Hasher::new());
    for origin in places.map(|place| (place & -16).extend(0).xzy()) {
        let volume = terrain.volume(origin, 16);
        let cells = Region::sized(origin, IVec3::new(16, CHUNK_HEIGHT, 16)).cells();
        let bytes = cells.flat_map(|cell| names[usize::from(volume.get(cell))].to_le_bytes());
        checksum.update(&bytes.collect::<Vec<_>>());
    }
    for kind in SiteKind::ALL {
        for site in square(4).filter_map(|cell| terrain.site(kind, cell)).take(3) {
            for Part { min, max, block, .. } in &site.parts {
                let numbers = [min.x, min.y, min.z, max.y, names[usize::from(*block)] as i32];
                checksum.update(numbers.map(i32::to_le_bytes).as_flattened());
            }
            for marker in &site.markers {
                checksum.update(marker.cell.to_array().map(i32::to_le_bytes).as_flattened());
            }
        }
    }
    checksum.finalize()
}

#[test]
fn each_generator_makes_its_pinned_ground() {
    assert_eq!(Settings::default().terrain.version, GENERATOR_VERSION);
    for version in 1..=GENERATOR_VERSION {
        let name = format!("tests/fixtures/generator-{version}.txt");
        let path = format!("{}/{name}", env!("CARGO_MANIFEST_DIR"));
        let found = RECIPES.map(|values| format!("{:08x}", fingerprint(version, values)));
        if std::env::var_os("VOXRAY_REPIN").is_some() && version > RELEASED {
            std::fs::write(&path, found.join("\n") + "\n").unwrap();
        }
        let pinned = std::fs::read_to_string(&path).unwrap_or_default();
        assert!(
            pinned.lines().eq(&found),
            "The terrain differs from {name}, so the ground would shift under saved builds.\n\
             If generator {version} has been released: keep its behaviour for the worlds that \
             name it, and make the change a new GENERATOR_VERSION (see docs/saved-worlds.md).\n\
             If not, pin it anew and commit that file: \
             VOXRAY_REPIN=1 cargo test --release --lib pinned"
        );
    }
}

/// The last digits of these differ between platforms, too rarely for the fingerprints to notice.
#[test]
fn the_generator_uses_only_arithmetic_that_is_the_same_everywhere() {
    let source = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let inside = |folder| std::fs::read_dir(folder).unwrap().map(|file| file.unwrap().path());
    let files = inside(source.join("terrain/generator"))
        .flat_map(|path| if path.is_dir() { inside(path).collect() } else { vec![path] });
    let inexact = "sin cos tan sin_cos asin acos atan atan2 exp exp2 ln log2 log10 powf powi cbrt \
        hypot from_angle to_angle";
    for path in files.chain([source.join("random.rs")]).filter(|path| !path.ends_with("tests.rs")) {
        let code = std::fs::read_to_string(&path).unwrap().replace("::", ".");
        for function in inexact.split(' ') {
            assert!(!code.contains(&format!(".{function}(")), "{} uses {function}", path.display());
        }
    }
}
