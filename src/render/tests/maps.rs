//! Orthographic views of worlds, maps in tiles, boxes, and where the far view joins in.

use glam::{DVec2, IVec2, Vec3Swizzles};

use super::*;
use crate::cells::blocks;
use crate::stream::NO_LAND;
use crate::{
    Block, BlockId, BlockTable, Cells, FarTile, Offer, Projection, Region, Result, Source,
};

const GREY: f32 = 0.4;
const SHORE: i32 = 600;

/// A plain at height 70 that ends at the shore, with nothing beyond. Its posts are too thin for the
/// far view, so they tell what is drawn in real blocks.
struct Plain {
    block: BlockId,
    post_height: i32,
}

impl Plain {
    fn scene(post_height: i32) -> Scene {
        let blocks = BlockTable::new();
        let block = blocks.add(Block::matte([GREY; 3])).unwrap();
        Scene::from_source(Self { block, post_height }, &blocks).unwrap()
    }
}

impl Source for Plain {
    fn offer(&self) -> Offer {
        Offer { far_view: true, far_sea: true, ..Offer::endless(68..=99) }
    }

    fn fill(&self, cells: &mut Cells) -> Result<()> {
        let Region { min, max } = cells.region();
        for foot in (Region { min: min.with_y(68), max: max.with_y(68) }).cells() {
            let is_post = foot.xz() & 7 == IVec2::ZERO;
            let top = foot.with_y(69 + if is_post { self.post_height } else { 0 });
            if foot.x < SHORE {
                cells.fill(Region::between(foot, top), self.block);
            }
        }
        Ok(())
    }

    fn far_view(&self, tile: &mut FarTile) -> Result<()> {
        tile.fill(|column| (if column.x < SHORE { 70.0 } else { NO_LAND }, Vec3::splat(GREY)));
        Ok(())
    }
}

/// Of the plain, `height` blocks high, from far away.
fn flat_view(scene: Scene, from: [f64; 3], height: f64, size: [u32; 2]) -> Stage {
    let target = DVec3::new(0.3, 70.0, 0.4);
    let mut camera = camera((target + DVec3::from(from)).into(), target.into());
    camera.fov = 2.0 * (height / 2.0 / camera.focus_distance).atan().to_degrees();
    camera.projection = Projection::Orthographic;
    let mut stage = Stage::of(scene, Frame::new(camera, size, Settings::default()));
    stage.set("world.radius=2");
    stage
}

/// The share of the pixels whose depth is not that of a ray through the scene's cells.
fn share_astray(stage: &Stage, scene: &Scene, depths: &Picture<f32>) -> f64 {
    let Frame { camera, size, settings, .. } = &stage.frame;
    let mut voxels = scene.voxels(settings);
    let astray = stage.pixels().filter(|&(x, y)| {
        let (origin, direction) = camera.ray(DVec2::new(x.into(), y.into()) + 0.5, *size);
        let skipped = (100.0 - origin.y) / direction.y;
        let hit = voxels.cast(origin + skipped * direction, direction, 200.0).unwrap();
        (f64::from(depths.at(x, y)[0]) - skipped - hit.distance).abs() > 0.05
    });
    astray.count() as f64 / f64::from(size.element_product())
}

#[test]
fn an_orthographic_view_shows_real_blocks_however_far_the_eye_is() {
    let scene = Plain::scene(9);
    let mut stage = flat_view(scene.clone(), [700.0, 600.0, 800.0], 40.0, [64, 40]);
    assert!(!stage.renderer.is_map(&stage.frame));
    let depths = stage.view(View::Depth, 1);
    assert!(share_astray(&stage, &scene, &depths) < 0.005);
}

#[test]
fn the_tiles_of_a_map_join_exactly_and_each_loads_only_its_own_land() {
    let world = Plain::scene(9);
    let cut = world.cut_out(Region::between([-400, 0, -400], [400, 99, 400]), &Settings::default());
    for scene in [world, cut.unwrap()] {
        let mut stage = flat_view(scene.clone(), [200.0, 900.0, 300.0], 131.0, [301, 131]);
        stage.frame.view = View::Depth;
        assert!(stage.renderer.is_map(&stage.frame));
        let depths = stage.renderer.draw_map(&stage.frame, 1, |_, _| Ok(())).unwrap().linear;
        assert!(share_astray(&stage, &scene, &depths) < 0.005);
        assert!(stage.renderer.stats().chunks < 100, "{}", stage.renderer.stats().chunks);
    }
}

#[test]
fn a_map_has_one_brightness_throughout_in_real_time_and_as_a_photograph() {
    let mut stage = flat_view(Plain::scene(0), [0.0, 900.0, 0.0], 100.0, [400, 100]);
    let real_time = stage.renderer.draw_map(&stage.frame, 4, |_, _| Ok(())).unwrap();
    let traced = stage.renderer.photograph(&stage.frame, 4, |_, _| Ok(())).unwrap();
    for map in [real_time.display, traced.display] {
        let column = |x| (0..100).map(|y| f64::from(map.at(x, y)[1])).sum::<f64>() / 100.0;
        assert!((60.0..230.0).contains(&column(0)));
        (0..400).for_each(|x| assert_near(column(x), column(0), 0.03));
    }
}

#[test]
fn a_plain_goes_on_unchanged_in_the_far_view_and_no_sea_lies_where_there_is_no_land() {
    let camera = camera([0.0, 110.0, 0.0], [60.0, 70.0, 0.0]);
    let mut stage = Stage::of(Plain::scene(0), Frame::new(camera, [48, 96], Settings::default()));
    let picture = stage.set("world.radius=3 fog.enabled=false clouds.enabled=false").fresh(16);
    let light_between = |near: f64, far: f64| {
        let ring = stage.pixels().filter(|&(x, y)| {
            stage.ray(x, y).y < 0.0
                && (near..far).contains(&stage.on_plane(x, y, 70.0).xz().length())
        });
        let lights = Vec::from_iter(ring.map(|(x, y)| f64::from(colour(&picture, x, y).y)));
        lights.iter().sum::<f64>() / lights.len() as f64
    };
    assert_near(light_between(52.0, 80.0), light_between(25.0, 44.0), 0.02);

    stage.frame.camera.eye.x = f64::from(SHORE) - 100.0;
    let depths = stage.view(View::Depth, 1);
    for (x, y) in stage.pixels().filter(|&(x, y)| stage.ray(x, y).y < -0.01) {
        let past_shore = stage.on_plane(x, y, 70.0).x - f64::from(SHORE);
        assert!(past_shore.abs() < 8.0 || (depths.at(x, y)[0] == 0.0) == (past_shore > 0.0));
    }
}

#[test]
fn water_that_a_box_cuts_through_is_clear_at_its_side() {
    let pond = Scene::empty();
    pond.fill(Region::between([-9, 0, -9], [9, 9, 9]), blocks::id("water")).unwrap();
    let cut = pond.cut_out(Region::between([-5, 0, -5], [5, 20, 5]), &Settings::default()).unwrap();
    let [open, cut] = [pond, cut].map(|scene| {
        let camera = Camera { fov: 10.0, ..camera([0.5, 9.0, 30.0], [0.5, 3.0, 0.0]) };
        let mut stage = Stage::of(scene, Frame::new(camera, [32, 32], Settings::default()));
        // Foam is matte, so it is what the view of normals shows in place of the floor behind.
        let normals = stage.view(View::Normal, 1);
        stage.pixels().filter(|&(x, y)| normals.at(x, y)[2] > 0.9).count()
    });
    assert!(open > 50 && cut == 0, "{open} {cut}");
}
