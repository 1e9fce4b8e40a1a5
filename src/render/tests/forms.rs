//! Blocks that are no plain cubes, against their geometry on the host.

use glam::{DAffine3, DQuat, DVec3, IVec3, Vec3};
use rayon::prelude::*;

use super::{Stage, assert_near, camera, colour};
use crate::bench::scenes::studio;
use crate::cells::form::tests as forms;
use crate::scene::instances::Geometry;
use crate::{Block, Frame, RayHit, Region, Scene, Settings, Shape, Target, View};

pub fn stage(scene: &Scene, eye: [f64; 3], target: [f64; 3], size: [u32; 2]) -> Stage {
    let mut settings = Settings::default();
    studio(&mut settings);
    settings.scene.ground = true;
    let mut stage = Stage::of(scene.clone(), Frame::new(camera(eye, target), size, settings));
    stage.renderer.load(&stage.frame, |_, _| {}).unwrap();
    stage
}

fn views<const N: usize>(stage: &mut Stage, views: [View; N]) -> [crate::Picture<f32>; N] {
    stage.renderer.render(&stage.frame).unwrap();
    stage.renderer.read_views(views).unwrap()
}

#[test]
fn traced_depth_and_normals_agree_with_every_family_of_shapes_also_in_an_instance() {
    let (scene, model) = (Scene::empty(), Scene::empty());
    for (index, block) in (0..).zip(forms::every_shape()) {
        // Two rows of chunks, with room for what leans out of its cell.
        let cell = IVec3::new(index % 17 - 8, 1, index / 17 - 8);
        let owner = if index % 5 == 0 { &model } else { &scene };
        owner.set(cell * IVec3::new(2, 1, 2), owner.add_block(block).unwrap()).unwrap();
    }
    let turn = DQuat::from_rotation_y(0.3) * DQuat::from_rotation_x(0.05);
    let pose = DAffine3::from_scale_rotation_translation(DVec3::splat(0.8), turn, DVec3::Y * 4.0);
    // The host follows a facet out of its cell only in a shape, so its copy of the cells is one.
    let (geometry, cells) = (Scene::empty(), Shape::voxels(&scene).unwrap());
    let Geometry::Voxels { middle, .. } = *cells.geometry() else { unreachable!() };
    geometry.add_instance(&cells, DAffine3::from_translation(middle)).unwrap();
    for scene in [&scene, &geometry] {
        scene.add_instance(&Shape::voxels(&model).unwrap(), pose).unwrap();
    }
    let mut stage = stage(&scene, [3.3, 22.0, 19.0], [0.0, 0.0, 2.0], [256, 192]);
    let (eye, settings) = (stage.frame.camera.eye, stage.frame.settings.clone());
    let rays: Vec<_> = stage.pixels().map(|(x, y)| stage.ray(x, y)).collect();
    let cast = |ray| geometry.cast_ray(eye, ray, 999.0, &settings).unwrap().unwrap();
    let hits: Vec<_> = rays.into_par_iter().map(cast).collect();
    for tracing in stage.ways_to_trace() {
        stage.set(&format!(
            "relief.mode=flat indirect.enabled=false lamps.enabled=false render.tracing={tracing}"
        ));
        let [depth, normal] = views(&mut stage, [View::Depth, View::Normal]);
        let (mut on_blocks, mut wrong) = (0, 0);
        for ((x, y), hit) in stage.pixels().zip(&hits) {
            on_blocks += u32::from(hit.target != Target::Floor);
            let agrees = |hit: &RayHit| {
                (f64::from(depth.at(x, y)[0]) - hit.distance).abs() < 0.01
                    && colour(&normal, x, y).dot(hit.normal.as_vec3()) > 0.9
            };
            // Facets overlap by a thousandth of a block, so a ray at an edge may go either way.
            let nudges = DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
            let mut beside = nudges.map(|nudge| cast(stage.ray(x, y) + 1e-4 * nudge));
            wrong += u32::from(!agrees(hit) && !beside.any(|hit| agrees(&hit)));
        }
        assert!(on_blocks > 6000 && wrong < on_blocks / 270, "{tracing}: {wrong} of {on_blocks}");
    }
}

#[test]
fn merged_cubes_show_crisp_sprites_in_the_variants_that_the_host_rolls() {
    let (scene, block) = (Scene::empty(), forms::cube_with_variants());
    let id = scene.add_block(block.clone()).unwrap();
    scene.fill(Region::between([-40, 0, -40], [-20, 0, -20]), id).unwrap();
    let mut stage = stage(&scene, [-30.0, 9.0, -29.0], [-30.0, 0.0, -30.0], [96, 96]);
    let [albedo] = views(&mut stage, [View::Albedo]);
    for (x, y) in stage.pixels() {
        let point = stage.on_plane(x, y, 1.0).with_y(0.5);
        let local = point.fract_gl().as_vec3().with_y(1.0);
        if [local.x, local.z].iter().all(|at| (2.0 * at - (2.0 * at).round()).abs() > 0.02) {
            let expected = forms::colour_at(&block, point.floor().as_ivec3(), local, 2);
            assert!(colour(&albedo, x, y).abs_diff_eq(expected, 0.01), "{point}");
        }
    }
}

#[test]
fn runs_of_a_facet_look_as_their_cells_do_one_by_one() {
    let scene = Scene::empty();
    let arms = "[north=true,east=true,south=true,west=true]";
    for (x, family) in [(-20, "fence"), (-1, "bars"), (3, "slab")] {
        let block = scene.add_block(forms::shaped(family, arms, &forms::quadrants())).unwrap();
        scene
            .fill(Region::between([x, 0, 1], [if x < -1 { -2 } else { x + 3 }, 2, 3]), block)
            .unwrap();
    }
    let mut stage = stage(&scene, [4.3, 6.1, 9.2], [-2.0, 1.0, 2.0], [160, 90]);
    let [apart, joined] = [false, true].map(|merges| {
        let albedo = stage.set(&format!("world.merge_faces={merges}")).view(View::Albedo, 1);
        (albedo, stage.renderer.stats().triangles)
    });
    let is_wrong = |&(x, y): &_| !colour(&apart.0, x, y).abs_diff_eq(colour(&joined.0, x, y), 0.02);
    let wrong = stage.pixels().filter(is_wrong).count();
    assert!(wrong < 20 && 3 * joined.1 < apart.1, "{wrong} {} {}", joined.1, apart.1);
}

#[test]
fn a_lantern_lights_the_floor_by_its_power_in_real_time_and_in_the_reference() {
    let scene = Scene::empty();
    let lantern = Block::standard("lantern").unwrap();
    let facets = lantern.form.as_ref().unwrap().facets.iter();
    let point = Vec3::new(4.0, 0.0, 3.0);
    let towards = point - Vec3::new(0.5, 6.2, 0.5);
    let intensity = |it: &crate::cells::form::Facet| {
        it.mean.radiance.x
            * it.mean.cover
            * it.area()
            * it.normal().dot(towards.normalize()).max(0.0)
    };
    let irradiance =
        facets.map(intensity).sum::<f32>() * -towards.normalize().y / towards.length_squared();
    scene.set([0, 6, 0], scene.add_block(lantern).unwrap()).unwrap();
    let mut stage = stage(&scene, [4.0, 0.5, 3.1], point.as_dvec3().into(), [32, 32]);
    stage.set("sun.irradiance=0 sky.radiance=0");
    let expected = f64::from(0.42 * irradiance / std::f32::consts::PI);
    let mean = |picture: crate::Picture<f32>| {
        picture.pixels.iter().map(|pixel| f64::from(pixel[0])).sum::<f64>() / 1024.0
    };
    assert_near(mean(stage.fresh(12)), expected, 0.06);
    assert_near(mean(stage.reference(32)), expected, 0.06);
}

#[test]
fn views_and_light_pass_through_the_back_of_a_one_sided_facet_also_in_an_instance() {
    let (cells, instanced) = (Scene::empty(), Scene::empty());
    cells.set([0; 3], cells.add_block(forms::core_in_a_shell()).unwrap()).unwrap();
    let mirrored =
        DAffine3::from_translation(DVec3::X) * DAffine3::from_scale(DVec3::new(-1.0, 1.0, 1.0));
    instanced.add_instance(&Shape::of_block(forms::core_in_a_shell()).unwrap(), mirrored).unwrap();
    for scene in [cells, instanced] {
        let mut stage = stage(&scene, [0.5, 2.0, 0.51], [0.5; 3], [64, 64]);
        for tracing in stage.ways_to_trace() {
            stage.set(&format!("sky.radiance=0 indirect.enabled=false render.tracing={tracing}"));
            let albedo = stage.view(View::Albedo, 1);
            assert_eq!([32, 40].map(|x| colour(&albedo, x, 32).round()), [Vec3::Y, Vec3::X]);
            assert!(colour(&stage.fresh(2), 32, 32).y > 0.1, "the shell shades its core");
        }
    }
}

#[test]
fn subsampling_misses_no_decal() {
    let scene = Scene::empty();
    scene.set([0; 3], scene.add_block(forms::slab_with_a_decal()).unwrap()).unwrap();
    let mut stage = stage(&scene, [0.5, 2.6, 0.51], [0.5; 3], [96, 96]);
    stage.set("taa.enabled=false render.subsample=off");
    let dark = |albedo: crate::Picture<f32>| albedo.pixels.iter().filter(|it| it[0] < 0.05).count();
    let traced = dark(stage.view(View::Albedo, 1));
    stage.set("render.subsample=on");
    assert!(traced > 70 && (0..8).all(|_| dark(stage.view(View::Albedo, 1)) == traced));
}
