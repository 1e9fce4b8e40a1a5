use super::*;
use crate::cells::colour::to_srgba;
use crate::cells::{AIR, Model, Region, Spot};
use crate::scene::tests::Slab;
use crate::testing::settings;

fn settle(horizon: &mut Horizon, eye: DVec3, settings: &Settings) -> HashMap<usize, HorizonLevel> {
    horizon.update(eye, settings);
    std::iter::from_fn(|| horizon.wait().unwrap()).map(|level| (level.level, level)).collect()
}

#[test]
fn heights_and_colours_agree_with_the_chunks() {
    let (scene, settings) = (Scene::procedural(), settings(""));
    let eye = scene.spot_camera(Spot::Ruins, &settings).unwrap().eye;
    let levels = settle(&mut Horizon::new(scene.clone()), eye, &settings);
    let (blocks, mut voxels) = (scene.blocks(), scene.voxels(&settings));
    // The far view has neither the sea nor small plants.
    let is_land = |id: u16| {
        id != AIR && blocks[usize::from(id)].form.as_ref().is_none_or(|form| !form.boxes.is_empty())
    };
    for (level, cell, reach, tolerance) in [(0, 2, 60, 0.0), (1, 8, 40, 3.0), (2, 32, 16, 4.0)] {
        let level = &levels[&level];
        let centre = (eye.xz().as_ivec2() - level.corner) / cell;
        assert!((centre - 256).abs().max_element() <= 17);
        let (mut error, mut bias) = (0.0, 0.0);
        for texel in (Area { min: centre - reach, max: centre + reach }).columns() {
            let at = level.corner + texel * cell + cell / 2;
            let mut column = (0..256).rev().map(|y| (y + 1, voxels.get(at.extend(y).xzy())));
            let (top, block) = column.find(|cell| is_land(cell.1)).unwrap();
            let index = texel.y as usize * HORIZON_TEXELS + texel.x as usize;
            error += (level.heights[index] - top as f32).abs();
            bias += level.heights[index] - top as f32;
            assert!(level.heights[index] <= level.highest);
            let block = &blocks[usize::from(block)];
            assert!(cell > 2 || level.colours[index][3] == 255 * u8::from(block.cutout));
            let colour = to_srgba(block.mean_top_colour(), 1.0);
            assert!(cell > 2 || !block.cutout || level.colours[index] == colour);
        }
        let count = (4 * reach * reach) as f32;
        assert!(error / count <= tolerance, "cell {cell}: error {}", error / count);
        assert!((bias / count).abs() < 1.0, "cell {cell}: bias {}", bias / count);
    }
}

#[test]
fn moving_reuses_tiles_and_gives_what_a_fresh_start_would() {
    let (start, settings) = (DVec3::new(10_000_000.0, 90.0, -500.0), settings(""));
    let end = start + DVec3::new(130.0, 0.0, -64.0);
    let mut horizon = Horizon::new(Scene::procedural());
    horizon.update(start, &self::settings("world.seed=9"));
    let mut levels = settle(&mut horizon, start, &settings);
    horizon.update(end, &settings);
    assert_eq!(horizon.windows[0].awaited.len(), 16 * 16 - 14 * 15);
    levels.extend(settle(&mut horizon, end, &settings));
    assert!(levels == settle(&mut Horizon::new(Scene::procedural()), end, &settings));
}

#[test]
fn a_model_has_no_horizon() {
    let mut horizon = Horizon::new(Scene::from_model(Model::new()));
    assert!(settle(&mut horizon, DVec3::ZERO, &settings("")).is_empty());
}

#[test]
fn a_far_view_that_fails_is_delivered_flat_and_reported_again_only_after_a_retry() {
    let slab = Slab::new(Region::between([0, -70, 0], [9, 0, 9]), 1);
    let mut horizon = Horizon::new(slab.scene(|offer| offer.far_view = true));
    for _ in 0..2 {
        let levels = settle(&mut horizon, DVec3::ZERO, &settings(""));
        assert!(levels.len() == 3 && levels[&0].heights.iter().all(|&height| height == -70.0));
        assert!(horizon.take_failure().unwrap_err().to_string().contains("Source::far_view"));
        assert!(settle(&mut horizon, DVec3::ZERO, &settings("")).is_empty());
        assert!(horizon.take_failure().is_ok());
        horizon.retry();
    }
}

#[test]
fn the_far_view_follows_its_source_and_shows_towers_and_pits() {
    let (source, settings) = (crate::stream::tests::Rising::default(), settings(""));
    let scene = source.scene();
    let mut horizon = Horizon::new(scene.clone());
    let mut heights = || {
        let level = settle(&mut horizon, DVec3::ZERO, &settings).remove(&1).unwrap();
        [804, 836, 868].map(|x| {
            let texel = (IVec2::new(x, 4) - level.corner) / HORIZON_CELLS[1];
            level.heights[texel.y as usize * HORIZON_TEXELS + texel.x as usize]
        })
    };
    assert_eq!(heights(), [1.0; 3]);
    (0..4).for_each(|_| source.rise());
    assert_eq!(heights(), [5.0; 3]);
    scene.fill(Region::between([800, 0, 0], [815, 8, 15]), 1).unwrap();
    scene.fill(Region::between([832, 2, 0], [847, 9, 15]), AIR).unwrap();
    assert_eq!(heights(), [9.0, 2.0, 5.0]);
}
