//! Rays hit what the voxels say, and cameras look where they should.

use std::collections::BTreeSet;

use glam::{DVec3, IVec3, Vec3};

use super::{Stage, camera, colour, floor};
use crate::bench::error::{mean, shown_difference};
use crate::bench::scenes::{self, Builder, studio};
use crate::scene::edit::Voxels;
use crate::{Block, Frame, Mode, Projection, Scene, Spot, View};

/// The first cell that is neither air nor water, found cell by cell: the distance to it, the normal
/// of the face entered, and whether it is a cube.
fn walk(
    voxels: &mut Voxels,
    blocks: &[Block],
    eye: DVec3,
    ray: DVec3,
    reach: f64,
) -> Option<(f64, DVec3, bool)> {
    let mut cell = eye.floor().as_ivec3();
    loop {
        let exits = (cell.as_dvec3() + ray.signum().max(DVec3::ZERO) - eye) / ray;
        let axis = exits.abs().min_position();
        cell[axis] += ray[axis].signum() as i32;
        if exits[axis] > reach {
            return None;
        }
        if voxels.get(cell) != 0 && !blocks[usize::from(voxels.get(cell))].is_water() {
            let is_cube = blocks[usize::from(voxels.get(cell))].is_cube();
            return Some((exits[axis], -ray[axis].signum() * DVec3::AXES[axis], is_cube));
        }
    }
}

fn assert_depths_match_the_grid(stage: &mut Stage, scene: &Scene, reach: f64) {
    let (voxels, blocks) = (&mut scene.voxels(&stage.frame.settings), scene.blocks());
    let (depths, normals) = (stage.view(View::Depth, 1), stage.view(View::Normal, 1));
    let (mut hits, mut wrong) = (0, 0);
    for (x, y) in stage.pixels() {
        let depth = f64::from(depths.at(x, y)[0]);
        let agrees = match walk(voxels, &blocks, stage.frame.camera.eye, stage.ray(x, y), reach) {
            // A plant fills only part of its cell, which the ray may pass.
            Some((distance, _, false)) => depth == 0.0 || depth > distance - 0.5,
            Some((distance, normal, true)) => {
                hits += 1;
                (depth - distance).abs() < 2e-3
                    && colour(&normals, x, y).abs_diff_eq(normal.as_vec3(), 1e-3)
            }
            None => depth == 0.0 || depth > reach,
        };
        wrong += u32::from(!agrees);
    }
    // Quads overlap by a thousandth of a block, which a ray grazes now and then.
    assert!(hits > 1000 && wrong * 200 < hits, "{wrong} of {hits} hits are wrong");
}

#[test]
fn depth_agrees_with_a_grid_walk_through_terrain() {
    let shot = super::terrain(Spot::Forest, studio);
    let mut stage = Stage::new(&shot, [96, 54]);
    stage.set("world.radius=5 horizon.enabled=false water.enabled=false leaves.cutout=false relief.mode=flat");
    stage.frame.camera.pitch = -0.5;
    assert_depths_match_the_grid(&mut stage, &shot.scene, 75.0);
    stage.set("world.chunk_width=16 world.merge_faces=false");
    assert_depths_match_the_grid(&mut stage, &shot.scene, 75.0);
}

#[test]
fn each_way_to_trace_agrees_with_the_grid_ten_million_blocks_out() {
    let shot = scenes::courtyard(IVec3::new(10_000_000, 0, -10_000_000));
    let mut stage = Stage::new(&shot, [96, 54]);
    let pictures = stage.ways_to_trace().iter().map(|tracing| {
        assert_depths_match_the_grid(
            stage.set(&format!("render.tracing={tracing}")),
            &shot.scene,
            90.0,
        );
        stage.fresh(4)
    });
    let pictures = Vec::from_iter(pictures);
    assert!(mean(&pictures[0]) > 0.1);
    assert!(pictures[1..].iter().all(|other| shown_difference(&pictures[0], other) < 0.05));
}

#[test]
fn no_ray_slips_through_the_diagonal_of_a_quad() {
    let mut builder = Builder::new(IVec3::ZERO);
    let grey = builder.matte([0.5; 3]);
    builder.fill([0, 0, 0], [16, 16, 1], grey);
    let mut stage =
        Stage::new(&builder.shot("", [8.0, 8.0, 9.0], [8.0, 8.0, 0.0], studio), [64; 2]);
    // The centres of pixels lie on both diagonals of the front.
    for tracing in stage.ways_to_trace() {
        let depths = stage.set(&format!("render.tracing={tracing}")).view(View::Depth, 1);
        let depth = |(x, y)| f64::from(depths.at(x, y)[0]) * -stage.ray(x, y).z;
        let leaks = stage.pixels().filter(|&pixel| (depth(pixel) - 8.0).abs() > 0.01).count();
        assert_eq!(leaks, 0, "{tracing}");
    }
}

#[test]
fn the_g_buffer_holds_albedo_position_and_motion() {
    let mut stage =
        Stage::new(&floor(0.3).shot("", [0.5, 11.0, 0.5], [0.5, 0.0, 0.5], studio), [32, 32]);
    let (albedo, position) = (stage.view(View::Albedo, 1), stage.view(View::Position, 1));
    stage.frame.camera.eye.x += 1.0;
    let motion = stage.view(View::Motion, 1);
    stage.frame.camera.eye.x -= 1.0;
    let pixels_per_block = 16.0 / (10.0 * 30f32.to_radians().tan());
    for (x, y) in stage.pixels() {
        assert!(colour(&albedo, x, y).abs_diff_eq(Vec3::splat(0.3), 1e-3));
        assert!(colour(&position, x, y).abs_diff_eq(stage.on_plane(x, y, 1.0).as_vec3(), 1e-3));
        assert!(colour(&motion, x, y).abs_diff_eq(Vec3::X * pixels_per_block, 1e-2));
    }
}

#[test]
fn a_chunk_keeps_its_id_while_others_come_and_go() {
    let mut stage = Stage::new(&super::terrain(Spot::Grassland, studio), [32, 32]);
    stage.set("world.radius=3 horizon.enabled=false water.enabled=false leaves.cutout=false relief.mode=flat");
    stage.frame.camera.pitch = -1.5;
    stage.frame.camera.eye.y += 25.0;
    let before = stage.view(View::Instance, 1);
    assert!(BTreeSet::from_iter(before.pixels.iter().map(|id| id[0] as u32)).len() > 1);
    assert_eq!(stage.set("world.radius=6").view(View::Instance, 1), before);
}

#[test]
fn an_empty_scene_is_all_sky_in_every_mode_and_size() {
    let shot = Builder::new(IVec3::ZERO).shot("", [0.0; 3], [0.0, 1.0, 0.0], studio);
    let mut stage = Stage::new(&shot, [1, 1]);
    for (mode, size) in [(Mode::RealTime, [1, 1]), (Mode::Split, [2, 5]), (Mode::Reference, [7, 3])]
    {
        (stage.frame.mode, stage.frame.size) = (mode, size.into());
        assert!(stage.after(2).pixels.iter().all(|pixel| *pixel == [0.5; 3]), "{mode:?}");
    }
}

/// The eye is at the centre of a cube, so each position tells the direction of its ray.
fn directions(projection: Projection, size: [u32; 2]) -> impl Fn(u32, u32) -> Vec3 {
    let mut builder = Builder::new(IVec3::ZERO);
    let wall = builder.matte([0.5; 3]);
    builder.room([-9; 3], [9; 3], wall);
    let mut stage = Stage::new(&builder.shot("", [0.0; 3], [4.0, 0.0, 0.0], studio), size);
    stage.frame.camera.projection = projection;
    let positions = stage.view(View::Position, 1);
    move |x, y| colour(&positions, x, y)
}

#[test]
fn the_faces_of_a_cube_map_meet_without_seams() {
    let at = directions(Projection::Cubemap, [6 * 15, 15]);
    let axes = [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z];
    let rim = |face: u32| {
        (1..14)
            .flat_map(move |i| [(i, 0), (i, 14), (0, i), (14, i)].map(|(x, y)| (15 * face + x, y)))
    };
    for (face, axis) in (0..).zip(axes) {
        assert!(at(15 * face + 7, 7).abs_diff_eq(8.0 * axis, 1e-3));
        // Each texel on a rim has a twin on another face, mirrored in their shared edge.
        for (x, y) in rim(face) {
            let others = (0..6).filter(|other| *other != face).flat_map(rim);
            let gap = others.map(|(u, v)| at(u, v).distance(at(x, y))).fold(f32::MAX, f32::min);
            assert!((gap - 8.0 / 15.0 * 2f32.sqrt()).abs() < 1e-3);
        }
    }
}

#[test]
fn a_panorama_is_equirectangular() {
    let at = directions(Projection::Panorama, [36, 18]);
    for (x, y) in [(0, 0), (17, 9), (27, 4), (35, 17)] {
        let (around, up) =
            ((x as f32 * 10.0 - 175.0).to_radians(), (85.0 - y as f32 * 10.0).to_radians());
        let expected = Vec3::new(around.cos() * up.cos(), up.sin(), around.sin() * up.cos());
        assert!(at(x, y).normalize().abs_diff_eq(expected, 1e-3));
    }
}

#[test]
fn orthographic_rays_are_parallel() {
    let at = directions(Projection::Orthographic, [8, 8]);
    let half = 4.0 * 30f32.to_radians().tan() * 7.0 / 8.0;
    assert!(at(0, 0).abs_diff_eq(Vec3::new(8.0, half, -half), 1e-3));
    assert!(at(7, 7).abs_diff_eq(Vec3::new(8.0, -half, half), 1e-3));
}

#[test]
fn tiles_add_up_to_the_whole_picture() {
    let mut stage = Stage::new(&scenes::courtyard(IVec3::ZERO), [50, 30]);
    let whole = stage.renderer.photograph(&stage.frame, 96, |_, _| Ok(())).unwrap();
    let tiled = stage.renderer.photograph_in_tiles(&stage.frame, 96, 32).unwrap();
    assert!(shown_difference(&whole.linear, &tiled.linear) < 3.0);
    let pairs = whole.display.pixels.as_flattened().iter().zip(tiled.display.pixels.as_flattened());
    let drift = pairs.map(|(a, b)| f64::from(*a) - f64::from(*b)).sum::<f64>() / 4500.0;
    assert!(drift.abs() < 2.0, "tiles are {drift} brighter");
}

#[test]
fn a_lens_blurs_all_but_the_plane_in_focus() {
    let mut builder = Builder::new(IVec3::ZERO);
    let black = builder.matte([0.0; 3]);
    builder.fill([0, -20, -11], [20, 20, -10], black);
    let mut stage = Stage::new(&builder.shot("", [0.0; 3], [0.0, 0.0, -10.0], studio), [40, 4]);
    stage.frame.camera = crate::Camera { fov: 6.0, aperture: 1.0, ..stage.frame.camera };
    let grey_pixels = |stage: &mut Stage| {
        let picture = stage.reference(128);
        (0..40).filter(|&x| (0.02..0.48).contains(&picture.at(x, 2)[0])).count()
    };
    // Part of the lens sees the side of the wall, which is one block deep.
    assert!(grey_pixels(&mut stage) <= 1);
    // Focused at half the distance, the blur on the wall is as wide as the lens: 7.6 pixels.
    stage.frame.camera.focus_distance = 5.0;
    assert!((6..=8).contains(&grey_pixels(&mut stage)));
}

#[test]
fn frames_that_cannot_be_drawn_are_refused() {
    let stage = Stage::new(&scenes::interior(), [8, 8]);
    let refusal = |frame: Frame| stage.renderer.check(&frame).unwrap_err().to_string();
    let sized = |size: [u32; 2]| Frame { size: size.into(), ..stage.frame.clone() };
    assert!(refusal(sized([0, 4])).contains("0x4"));
    assert!(refusal(sized([70_000, 4])).contains("pixels a side"));
    assert!(refusal(sized([8000, 8000])).contains("limit"));
    assert!(refusal(Frame { seconds: f64::NAN, ..stage.frame.clone() }).contains("clock"));
    let blind = crate::Camera { fov: 180.0, ..camera([0.0; 3], [1.0; 3]) };
    assert!(refusal(Frame { camera: blind, ..stage.frame.clone() }).contains("field of view"));
}
