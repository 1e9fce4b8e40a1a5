use super::*;
use crate::scene::Scene;
use crate::testing::settings;

#[test]
fn every_spot_shows_its_kind_of_place_from_open_air() {
    let scene = Scene::procedural();
    for seed in [1, 2, 77] {
        let settings = settings(&format!("world.seed={seed}"));
        let mut voxels = scene.voxels(&settings);
        for &spot in Spot::ALL {
            let camera = scene.spot_camera(spot, &settings).unwrap();
            assert!(spot == Spot::Cave || (camera.eye.y < 62.0) == (spot == Spot::Seabed));
            let [right, up, forward] = camera.axes().map(|axis| axis.as_dvec3());
            let mut seen = Vec::new();
            for pixel in 0..32 * 18 {
                let (x, y) = (f64::from(pixel % 32 - 16), f64::from(pixel / 32 - 9));
                let ray = forward + (right * x + up * y) / 16.0;
                let cells = (0..260).map(|step| (camera.eye + ray * f64::from(step)).floor());
                let mut hits = cells.map(|cell| (cell.y, voxels.get(cell.as_ivec3()))).enumerate();
                if let Some((step, (height, block))) = hits.find(|hit| !is_open(hit.1.1)) {
                    assert!(step > 1, "{spot} of seed {seed} is hemmed in");
                    seen.push((height, block));
                }
            }
            let shows = |name| seen.iter().filter(|hit| hit.1 == blocks::id(name)).count();
            let count = match spot {
                Spot::Grassland => shows("grass") / 8,
                Spot::Forest => shows("leaves") + shows("birch_leaves") + shows("spruce_leaves"),
                Spot::Desert => shows("dune_sand") / 8,
                Spot::Mountains => shows("snow"),
                Spot::Coast | Spot::Seabed => seen.iter().filter(|hit| hit.0 < 61.0).count() / 8,
                Spot::Ruins => shows("brick") + shows("marble") + shows("ashlar"),
                Spot::Village => shows("cobble").min(shows("ashlar")),
                Spot::Cave => shows("limestone").min(4 * shows("magma")),
            };
            assert!(count >= 8, "{spot} of seed {seed}: {count}");
        }
    }
}

#[test]
fn a_world_without_the_place_says_so_and_still_has_a_first_view() {
    let (scene, dry) = (Scene::procedural(), settings("world.sea_level=0"));
    let error = scene.spot_camera(Spot::Coast, &dry).unwrap_err();
    assert!(error.to_string().contains("no coast"));
    for spot in [Spot::Village, Spot::Cave] {
        assert!(scene.spot_camera(spot, &settings("terrain.version=1")).is_err());
    }
    assert!(scene.spot_camera(Spot::Ruins, &settings("terrain.version=1")).is_ok());
    let camera = scene.default_camera(&settings("world.sea_level=200"), 1.5, 60.0);
    assert!(camera.eye.y > 200.0 && camera.check().is_ok());
}
