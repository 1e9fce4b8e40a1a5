use glam::{DVec2, IVec3};
use proptest::prelude::*;

use super::*;
use crate::cells::{Block, BlockId, Model, Region, Spot};
use crate::scene::{Scene, Target};
use crate::settings::Settings;
use crate::testing::seeded;

const SIZE: [u32; 2] = [64, 36];

/// A model with this many colours, of which the first two are grey.
fn painted(count: usize) -> (Model, Vec<BlockId>) {
    let colours = [[0.4; 3], [0.3; 3], [0.6, 0.0, 0.0], [0.0, 0.6, 0.0], [0.0, 0.0, 0.6]];
    let colours = colours.into_iter().chain([[0.8, 0.6, 0.0], [0.6, 0.0, 0.6]]).take(count);
    let mut model = Model::new();
    let blocks = colours.map(|colour| model.add_block(Block::matte(colour))).collect();
    (model, blocks)
}

/// The first camera, and the block that each of its pixels shows.
fn first_picture(model: Model) -> (Camera, Vec<BlockId>) {
    let (scene, settings) = (Scene::from_model(model), Settings::default());
    let camera = scene.default_camera(&settings, 16.0 / 9.0, PORTRAIT_FOV);
    let seen = (0..SIZE[0] * SIZE[1]).filter_map(|index| {
        let pixel = DVec2::new((index % SIZE[0]).into(), (index / SIZE[0]).into()) + 0.5;
        let (origin, direction) = camera.ray(pixel, SIZE);
        match scene.cast_ray(origin, direction, 500.0, &settings).unwrap()?.target {
            Target::Cell(_, block) => Some(block),
            _ => None,
        }
    });
    (camera, seen.collect())
}

fn share(seen: &[BlockId], block: BlockId) -> f64 {
    seen.iter().filter(|&&it| it == block).count() as f64 / seen.len() as f64
}

/// The box that these voxels take in a picture of one row, from -1 to 1 along both sides.
fn span(camera: &Camera, aspect: f64, voxels: &[IVec3]) -> [DVec2; 2] {
    let corners = voxels.iter().flat_map(|&voxel| Region::between(voxel, voxel + 1).cells());
    let places = corners.map(|corner| {
        assert!((corner.as_dvec3() - camera.eye).dot(camera.forward()) > 0.0);
        2.0 * camera.project(corner.as_dvec3(), DVec2::new(aspect, 1.0)) / DVec2::new(aspect, 1.0)
            - 1.0
    });
    places.fold([DVec2::MAX, DVec2::MIN], |[low, high], it| [low.min(it), high.max(it)])
}

fn scattered(voxels: Vec<[i32; 3]>) -> (Scene, Vec<IVec3>) {
    let far = IVec3::new(10_000_000, -7, 3);
    let (mut model, voxels): (_, Vec<_>) =
        (Model::new(), voxels.into_iter().map(|it| far + IVec3::from(it)).collect());
    voxels.iter().for_each(|&voxel| model.set(voxel, 1));
    (Scene::from_model(model), voxels)
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_model_is_centred_and_fills_the_frame_in_either_projection(
        voxels in prop::collection::vec([0..900, 0..300, 0..600], 3..6),
        aspect in 0.4..3.0, fov in 10.0..65.0_f64, is_flat: bool,
        yaw in -360.0..360.0, pitch in -90.0..=90.0,
    ) {
        let (scene, voxels) = scattered(voxels);
        let projection = if is_flat { Projection::Orthographic } else { Projection::Perspective };
        let angle = Some(Angle { yaw, pitch });
        let framing = Framing { aspect, fov, projection, angle, is_all_round: false };
        let camera = scene.turntable(&Settings::default(), &framing).camera;
        prop_assert!(camera.check().is_ok());
        let [low, high] = span(&camera, aspect, &voxels);
        prop_assert!((0.8..0.901).contains(&high.max_element()), "{high}");
        prop_assert!((low + high).abs().max_element() < 0.03, "{low} {high}");
    }

    #[test]
    fn a_turntable_holds_the_model_and_each_angle_is_one_of_its_frames(
        voxels in prop::collection::vec([0..90, 0..90, 0..20], 1..6),
        is_flat: bool, pitch in 0.0..=90.0, yaw in 0.0..360.0,
    ) {
        let (scene, voxels) = scattered(voxels);
        let projection = if is_flat { Projection::Orthographic } else { Projection::Perspective };
        let from = |yaw| {
            let angle = Some(Angle { yaw, pitch });
            let framing = Framing { aspect: 1.0, fov: 30.0, projection, angle, is_all_round: true };
            scene.turntable(&Settings::default(), &framing)
        };
        let (turned, direct) = (from(0.0).turned(yaw), from(yaw).camera);
        prop_assert!(turned.eye.distance(direct.eye) < 1e-3);
        prop_assert!((turned.focus_distance - direct.focus_distance).abs() < 1e-6);
        prop_assert!((Angle::of(&turned).yaw - yaw).abs() < 1e-9);
        let [low, high] = span(&turned, 1.0, &voxels);
        prop_assert!((-low).max(high).max_element() < 0.901);
    }
}

#[test]
fn the_top_of_a_cube_shows() {
    let (mut model, blocks) = painted(3);
    model.fill(IVec3::ZERO, IVec3::splat(8), blocks[0]);
    model.fill(IVec3::new(1, 7, 1), IVec3::new(7, 8, 7), blocks[2]);
    let (camera, seen) = first_picture(model);
    assert!(camera.eye.y > 12.0 && share(&seen, blocks[2]) > 0.1, "{}", share(&seen, blocks[2]));
    assert!(camera.eye.x > 8.0 && camera.eye.z > 8.0);
}

#[test]
fn a_map_is_seen_from_above() {
    let (mut model, blocks) = painted(5);
    for cell in Region::between([0; 3], [31, 0, 31]).cells() {
        model.set(cell, blocks[2 + (cell.x / 4 + cell.z / 4) as usize % 3]);
    }
    let (camera, seen) = first_picture(model);
    assert!(Angle::of(&camera).pitch >= 40.0 && seen.len() as u32 > SIZE[0] * SIZE[1] / 4);
}

#[test]
fn a_street_is_seen_from_its_colourful_side_whichever_that_is() {
    for quarters in 0..4 {
        let (mut model, blocks) = painted(7);
        let mut set = |cell: IVec3, block| {
            model.set((0..quarters).fold(cell, |it, _| IVec3::new(it.z, it.y, -it.x)), block);
        };
        for cell in Region::between([10, 0, 0], [11, 13, 39]).cells() {
            set(cell, blocks[(cell.y / 2 + cell.z / 2) as usize % 2]);
        }
        for (z, &block) in (2..).step_by(8).zip(&blocks[2..]) {
            Region::between([5, 0, z], [8, 3, z + 3]).cells().for_each(|cell| set(cell, block));
        }
        let (_, seen) = first_picture(model);
        assert!(blocks[2..].iter().all(|&block| share(&seen, block) > 0.01), "{quarters}");
    }
}

#[test]
fn a_room_is_seen_from_its_open_side() {
    for (wall, outwards) in [(0, 1.0), (39, -1.0)] {
        let (mut model, blocks) = painted(4);
        for cell in Region::between([0; 3], [39, 0, 39]).cells() {
            model.set(cell, blocks[2 + (cell.x / 4 + cell.z / 4) as usize % 2]);
        }
        model.fill(IVec3::new(wall, 0, 0), IVec3::new(wall + 1, 30, 40), blocks[0]);
        model.fill(IVec3::new(0, 0, wall), IVec3::new(40, 30, wall + 1), blocks[0]);
        let offset = (first_picture(model).0.eye - 20.0) * outwards;
        assert!(offset.x > 0.0 && offset.z > 0.0, "{offset}");
    }
}

#[test]
fn a_chosen_scale_is_exact_and_puts_the_pivot_between_pixels() {
    let (scene, _) = scattered(vec![[0; 3], [6, 10, 4]]);
    let (angle, projection) = (Some(Angle { yaw: 0.0, pitch: 30.0 }), Projection::Orthographic);
    let framing = Framing { aspect: 1.0, fov: 30.0, projection, angle, is_all_round: true };
    let mut table = scene.turntable(&Settings::default(), &framing);
    table.scale_to(3.0, 64);
    let place = |point| table.camera.project(point, DVec2::splat(64.0));
    assert!((place(table.pivot + DVec3::X) - place(table.pivot)).abs_diff_eq(DVec2::X * 3.0, 1e-6));
    assert!(place(table.pivot).abs_diff_eq(place(table.pivot).round(), 0.05));
}

#[test]
fn a_model_has_no_spots() {
    let scene = Scene::from_model(Model::new());
    assert!(scene.spot_camera(Spot::Coast, &Settings::default()).is_err());
    assert!(scene.default_camera(&Settings::default(), 1.5, 60.0).check().is_ok());
}

#[test]
fn backing_off_keeps_an_orthographic_picture_and_starts_its_rays_above_the_land() {
    let near = Camera::look_at([30.0, 90.0, 10.0], [0.0, 64.0, 0.0]).unwrap();
    let near = Camera { projection: Projection::Orthographic, fov: 170.0, ..near };
    let mut table = Turntable::around_focus(near, None);
    table.back_off(320.0);
    let (point, size) = (DVec3::new(50.0, 70.0, -9.0), [200.0, 100.0].into());
    assert!(table.camera.project(point, size).abs_diff_eq(near.project(point, size), 1e-6));
    assert!((table.camera.ray([0.0, 100.0], [200, 100]).0.y - 320.0).abs() < 1e-6);
}
