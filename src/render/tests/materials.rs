//! Metal, glass, leaves and relief.

use glam::{DVec2, IVec3};

use super::{Stage, assert_near, colour, floor};
use crate::bench::error::{flip, mean};
use crate::bench::quality::{flown, in_flight};
use crate::bench::scenes::{Builder, darkness, studio};
use crate::cells::{Block, Surface};
use crate::{Picture, View};

fn block(surface: Surface, colour: [f32; 3], roughness: f32) -> Block {
    Block { surface, roughness, ior: 1.5, ..Block::matte(colour) }
}

#[test]
fn no_material_gains_energy_in_a_furnace() {
    use Surface::{Glass, Metal, Polished};
    for (surface, roughness, least) in [
        (Metal, 0.0, 0.99),
        (Metal, 0.3, 0.9),
        (Metal, 0.8, 0.4),
        (Polished, 0.2, 0.97),
        (Glass, 0.0, 0.98),
    ] {
        let mut builder = Builder::new(IVec3::ZERO);
        let id = builder.block(block(surface, [1.0; 3], roughness));
        builder.fill([-4, -4, -4], [4, 0, 4], id);
        builder.fill([-4, 0, -4], [0, 4, 4], id);
        let mut stage =
            Stage::new(&builder.shot("", [6.0, 4.0, 3.0], [0.0, -1.0, 0.0], studio), [32, 32]);
        stage.set("sky.radiance=1 sun.irradiance=0");
        let (reference, real_time) = (mean(&stage.reference(48)), mean(&stage.fresh(16)));
        assert!((least..1.01).contains(&reference), "{surface:?} {roughness}: {reference}");
        assert!((0.8 * least..1.02).contains(&real_time), "{surface:?} {roughness}: {real_time}");
    }
}

/// The mean place of the pixels that are more than half as bright as the brightest.
fn marker_place(stage: &Stage, picture: &Picture<f32>) -> DVec2 {
    let brightest = picture.pixels.iter().map(|pixel| pixel[0]).fold(0.0, f32::max);
    let lit = stage.pixels().filter(|&(x, y)| picture.at(x, y)[0] > 0.5 * brightest);
    let places: Vec<_> = lit.map(|(x, y)| DVec2::new(x.into(), y.into()) + 0.5).collect();
    places.iter().sum::<DVec2>() / places.len() as f64
}

/// The camera aims at where the marker should appear, so that it must be in the middle.
fn assert_marker_is_centred(builder: Builder, eye: [f64; 3], target: [f64; 3]) {
    let mut stage = Stage::new(&builder.shot("", eye, target, darkness), [48, 48]);
    stage.frame.camera.fov = 10.0;
    for picture in [stage.reference(32), stage.fresh(8)] {
        let place = marker_place(&stage, &picture);
        assert!(place.distance(DVec2::splat(24.0)) < 0.7, "the marker is at {place}");
    }
}

fn with_marker(cell: [i32; 3]) -> Builder {
    let mut builder = Builder::new(IVec3::ZERO);
    let marker = builder.lamp([5.0; 3]);
    builder.fill(cell, cell.map(|side| side + 1), marker);
    builder
}

#[test]
fn a_mirror_shows_a_marker_at_its_mirror_image() {
    let mut builder = with_marker([20, 9, 0]);
    let mirror = builder.block(block(Surface::Metal, [0.9; 3], 0.0));
    builder.fill([-9, -1, -9], [19, 0, 9], mirror);
    assert_marker_is_centred(builder, [0.0, 10.0, 0.5], [20.5, -9.5, 0.5]);
}

#[test]
fn a_glass_slab_shifts_a_marker_as_snell_says() {
    let mut builder = with_marker([20, -11, 0]);
    let glass = builder.block(block(Surface::Glass, [1.0; 3], 0.0));
    builder.fill([-9, -4, -9], [30, 0, 9], glass);
    // A ray at 45 degrees runs 4 tan(asin(sin 45 / 1.5)) inside the slab, in place of 4.
    let shortfall = 4.0 - 4.0 * (45f64.to_radians().sin() / 1.5).asin().tan();
    let eye = [shortfall, 10.0, 0.5];
    assert_marker_is_centred(builder, eye, [eye[0] + 1.0, 9.0, 0.5]);
}

#[test]
fn stained_glass_tints_its_shadow() {
    let mut builder = floor(0.01);
    let glass = builder.block(block(Surface::Glass, [0.8, 0.4, 0.1], 0.0));
    builder.fill([-9, 5, -9], [9, 6, 9], glass);
    let mut stage = Stage::new(&builder.shot("", [0.0, 3.0, 0.0], [0.0; 3], studio), [8, 8]);
    stage.set("sky.radiance=0 sun.irradiance=100 sun.elevation=90");
    let expected = glam::Vec3::new(0.8, 0.4, 0.1) * 0.96 * 0.96 / std::f32::consts::PI;
    for tracing in stage.ways_to_trace() {
        stage.set(&format!("render.tracing={tracing}"));
        assert!(colour(&stage.reference(4), 4, 4).abs_diff_eq(expected, 3e-3));
        assert!(colour(&stage.fresh(4), 4, 4).abs_diff_eq(expected, 3e-3));
    }
}

#[test]
fn a_glossy_reflection_does_not_smear_in_flight() {
    let mut builder = Builder::new(IVec3::ZERO);
    let metal = builder.block(block(Surface::Metal, [0.9; 3], 0.12));
    let dark = builder.matte([0.05; 3]);
    builder.fill([-40, -1, -40], [40, 0, 40], metal);
    (-5..5).for_each(|index| builder.fill([5 * index, 0, -12], [5 * index + 2, 9, -10], dark));
    let mut stage =
        Stage::new(&builder.shot("", [0.0, 4.0, 6.0], [0.0, -3.0, -10.0], studio), [96, 54]);
    let reference = stage.set("sun.irradiance=0").reference(64);
    let flying = in_flight(&mut stage.renderer, &stage.frame, 10.0).unwrap();
    assert!(flip(&flying, &reference) < 0.085, "{}", flip(&flying, &reference));
    // One frame of lag would already fail.
    stage.frame = flown(&stage.frame, 10.0, -1.0 / 30.0);
    assert!(flip(&flying, &stage.reference(16)) > 0.12);
}

#[test]
fn near_leaves_have_holes_and_far_ones_do_not() {
    let mut builder = Builder::new(IVec3::ZERO);
    builder.fill([-30, 0, -30], [30, 1, 30], builder.standard("leaves"));
    let mut stage = Stage::new(&builder.shot("", [0.0, 6.0, 0.0], [0.0; 3], studio), [48, 48]);
    let holes = |stage: &mut Stage| {
        let depths = stage.view(View::Depth, 1);
        let through = stage.pixels().filter(|&(x, y)| {
            let top = stage.on_plane(x, y, 1.0).distance(stage.frame.camera.eye);
            (f64::from(depths.at(x, y)[0]) - top).abs() > 0.1
        });
        through.count() as f64 / (48.0 * 48.0)
    };
    let by_default = holes(&mut stage);
    assert!((0.1..0.5).contains(&by_default), "{by_default}");
    for tracing in stage.ways_to_trace() {
        assert_near(holes(stage.set(&format!("render.tracing={tracing}"))), by_default, 0.01);
    }
    assert_eq!(holes(stage.set("leaves.distance=4")), 0.0);
}

#[test]
fn silhouettes_notch_outer_edges_only() {
    let mut builder = Builder::new(IVec3::ZERO);
    builder.fill([0, 0, 0], [2, 2, 2], builder.standard("cobble"));
    builder.fill([2, 0, 0], [4, 2, 2], builder.standard("brick"));
    let mut stage =
        Stage::new(&builder.shot("", [2.0, 3.2, 4.5], [2.0, 1.5, 1.0], studio), [128, 96]);
    let solid = stage.set("relief.mode=occlusion relief.depth=2").view(View::Depth, 1);
    let notched = stage.set("relief.silhouettes=true").view(View::Depth, 1);
    let opened: Vec<_> = stage
        .pixels()
        .filter(|&(x, y)| solid.at(x, y)[0] > 0.0 && notched.at(x, y)[0] == 0.0)
        .collect();
    assert!(opened.len() > 30, "{}", opened.len());
    for (x, y) in opened {
        let near_sky = |(u, v): (u32, u32)| {
            u.abs_diff(x) <= 4 && v.abs_diff(y) <= 4 && solid.at(u, v)[0] == 0.0
        };
        assert!(stage.pixels().any(near_sky), "a hole at {x}, {y}");
    }
}

#[test]
fn perfectly_smooth_glass_seen_head_on_has_a_finite_reflection() {
    let mut builder = floor(0.5);
    let glass = builder.block(block(Surface::Glass, [1.0; 3], 0.0));
    builder.fill([-4, 1, 0], [4, 9, 1], glass);
    // Without a lamp, the code for highlights of lamps does not run.
    let lamp = builder.lamp([1.0; 3]);
    builder.fill([9, 1, 0], [10, 2, 1], lamp);
    let mut stage = Stage::new(&builder.shot("", [0.0, 5.0, 6.0], [0.0, 5.0, 0.0], studio), [9, 9]);
    stage.frame.camera.fov = 1.0;
    assert!(mean(&stage.fresh(2)).is_finite());
}

#[test]
fn rough_metal_under_lamps_takes_a_wide_filter() {
    let mut builder = Builder::new(IVec3::ZERO);
    let (gold, lamp) =
        (builder.block(block(Surface::Metal, [0.9; 3], 0.35)), builder.lamp([8.0; 3]));
    builder.fill([-20, 0, -20], [20, 1, 20], gold);
    for x in (-9..9).step_by(6) {
        builder.fill([x, 4, -9], [x + 3, 7, -8], lamp);
    }
    let shot = builder.shot("", [0.0, 5.0, 6.0], [0.0, 0.0, -1.0], darkness);
    let mut stage = Stage::new(&shot, [64, 36]);
    stage.frame.camera.fov = 12.0;
    let reference = stage.reference(1024);
    let [narrow, wide] = ["denoise.iterations=1", "denoise.iterations=3"]
        .map(|changes| flip(&stage.set(changes).fresh(8), &reference));
    assert!(wide < 0.8 * narrow, "{wide} {narrow}");
}

#[test]
fn glass_at_which_a_view_runs_out_of_depth_has_no_black_specks() {
    let mut builder = floor(0.5);
    let glass = builder.block(block(Surface::Glass, [1.0; 3], 0.0));
    for cell in (0..16 * 16 * 16).map(|index| IVec3::new(index % 16, index / 16 % 16, index / 256))
    {
        if (5.5..7.5).contains(&(cell.as_vec3() - 7.5).length()) {
            builder.fill((cell + IVec3::Y).into(), (cell + IVec3::new(1, 2, 1)).into(), glass);
        }
    }
    let mut stage = Stage::new(&builder.shot("", [22.0, 17.0, 25.0], [8.0; 3], studio), [96, 54]);
    let reference = stage.reference(48);
    for (depth, tolerance) in [(2, 0.11), (6, 0.06)] {
        let picture = stage.set(&format!("reflections.depth={depth}")).fresh(16);
        let darkest = picture.pixels.iter().map(|pixel| pixel[0]).fold(f32::MAX, f32::min);
        assert!(darkest > 0.1, "{darkest}");
        assert_near(mean(&picture), mean(&reference), tolerance);
    }
}

#[test]
fn metal_and_polish_keep_their_shine_behind_glass_and_in_a_mirror() {
    let mut errors = Vec::new();
    for (surface, is_mirrored) in [
        (Surface::Metal, false),
        (Surface::Polished, false),
        (Surface::Metal, true),
        (Surface::Polished, true),
    ] {
        // A dark, glossy floor that shows a red light, as the eye sees it through a pane or in one.
        let mut builder = Builder::new(IVec3::ZERO);
        let colour = if surface == Surface::Metal { 0.5 } else { 0.01 };
        let glossy = builder.block(block(surface, [colour; 3], 0.15));
        let red = builder.lamp([4.0, 0.0, 0.0]);
        let pane = builder.block(block(
            if is_mirrored { Surface::Metal } else { Surface::Glass },
            [1.0; 3],
            0.0,
        ));
        builder.fill([-20, -1, -30], [20, 0, -1], glossy);
        builder.fill([-2, 1, -25], [2, 12, -24], red);
        let (wall, eye) = if is_mirrored { (0, -4.0) } else { (-1, 4.0) };
        builder.fill([-20, -9, wall], [20, 20, wall + 1], pane);
        let shot = builder.shot("", [0.0, 5.0, eye], [0.0, 0.0, -3.0 * eye], darkness);
        let mut stage = Stage::new(&shot, [48, 24]);
        stage.frame.camera.fov = 12.0;
        let (picture, reference) = (stage.fresh(24), stage.reference(128));
        errors.push([mean(&picture) / mean(&reference), flip(&picture, &reference)]);
    }
    assert!(
        errors.iter().all(|[ratio, error]| (0.97..1.03).contains(ratio) && *error < 0.1),
        "{errors:?}"
    );
}

#[test]
fn a_lamp_brings_out_relief_in_the_reference_as_in_real_time() {
    let mut builder = Builder::new(IVec3::ZERO);
    let lamp = builder.lamp([60.0; 3]);
    builder.fill([0, 0, 0], [16, 16, 1], builder.standard("brick"));
    builder.fill([8, 14, 3], [9, 15, 4], lamp);
    let shot = builder.shot("", [8.0, 8.0, 2.5], [8.0, 8.0, 0.0], darkness);
    let mut stage = Stage::new(&shot, [48, 48]);
    let reference = stage.reference(64);
    let [carved, flat] =
        ["", "relief.mode=flat"].map(|it| flip(&stage.set(it).fresh(32), &reference));
    assert!(carved < 0.15 * flat, "{carved} {flat}");
}
