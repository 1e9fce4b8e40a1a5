//! Instances have the shape, the look and the light that geometry says.

use std::f64::consts::PI;

use glam::{DAffine3, DQuat, DVec3, IVec3, Vec3};

use super::{Stage, assert_near, colour, floor};
use crate::bench::error::{flip, mean};
use crate::bench::scenes::{Builder, Shot, darkness, studio};
use crate::random::{Dice, Seed};
use crate::{Block, InstanceId, Region, Scene, Shape, Target, View};

pub fn at(x: f64, y: f64, z: f64) -> DAffine3 {
    DAffine3::from_translation(DVec3::new(x, y, z))
}

/// Six blocks a side, with a corner cut out.
pub fn notched_cube(block: Block) -> Shape {
    let model = Scene::empty();
    model.fill(Region::between([0; 3], [5; 3]), model.add_block(block).unwrap()).unwrap();
    model.fill(Region::between([3; 3], [5; 3]), 0).unwrap();
    Shape::voxels(&model).unwrap()
}

fn nothing(eye: DVec3) -> Shot {
    Builder::new(eye.as_ivec3()).shot("", [0.0; 3], [0.0, 0.0, -1.0], studio)
}

/// Turned, stretched, now and then mirrored, and somewhere before the eye.
fn any_transform(dice: &mut Dice, eye: DVec3) -> DAffine3 {
    let mut vector = |low, high| DVec3::from([0; 3].map(|_| f64::from(dice.between(low, high))));
    let (scale, turn, place) = (vector(0.4, 1.2), vector(-3.0, 3.0), vector(-1.0, 1.0));
    let scale = scale * if dice.chance(0.3) { -1.0 } else { 1.0 };
    let place = eye + place * DVec3::new(16.0, 9.0, 5.0) - DVec3::Z * 25.0;
    DAffine3::from_scale_rotation_translation(scale, DQuat::from_scaled_axis(turn), place)
}

/// Depth, normal, id and motion of each pixel against a ray that the host casts.
fn assert_exact(stage: &mut Stage, scene: &Scene, steps: &[(InstanceId, DAffine3)]) {
    let views = [View::Depth, View::Normal, View::Instance, View::Motion];
    let [depths, normals, ids, motions] = stage.renderer.read_views(views).unwrap();
    let (eye, size) = (stage.frame.camera.eye, stage.frame.size.as_dvec2());
    let on_screen = |point: DVec3| {
        let seen = (point - eye) / (eye.z - point.z) * 0.5 * size.y / 30f64.to_radians().tan();
        Vec3::new(seen.x as f32, -seen.y as f32, 0.0)
    };
    let (mut hits, mut wrong) = (0, 0);
    for (x, y) in stage.pixels() {
        let hit = scene.cast_ray(eye, stage.ray(x, y), 100.0, &stage.frame.settings).unwrap();
        let agrees = hit.map_or(depths.at(x, y)[0] == 0.0, |hit| {
            let (id, back) = steps.iter().find(|it| hit.target == Target::Instance(it.0)).unwrap();
            let motion = on_screen(back.transform_point3(hit.position)) - on_screen(hit.position);
            hits += 1;
            (f64::from(depths.at(x, y)[0]) - hit.distance).abs() < 0.01
                && colour(&normals, x, y).abs_diff_eq(hit.normal.as_vec3(), 0.01)
                && ids.at(x, y)[0] as u32 == id.number()
                && colour(&motions, x, y).abs_diff_eq(motion, 0.02)
        });
        wrong += u32::from(!agrees);
    }
    assert!(hits > 600 && wrong * 100 < hits, "{wrong} of {hits} hits are wrong");
}

#[test]
fn any_shape_under_any_transform_is_exact_by_both_ways_to_trace() {
    let grey = Block::matte([0.5; 3]);
    let shapes = [
        Shape::sphere(3.0, grey.clone()).unwrap(),
        Shape::panel([7.0, 5.0], grey.clone()).unwrap(),
        notched_cube(grey),
    ];
    for seed in [1, 2] {
        let eye = DVec3::new(10_000_000.0, 64.0, -3_000_000.0);
        let (shot, mut dice) = (nothing(eye), Seed::new(seed).dice());
        let mut stage = Stage::new(&shot, [96, 54]);
        let tracing = stage.ways_to_trace()[seed as usize % stage.ways_to_trace().len()];
        let add = |shape| {
            let transform = any_transform(&mut dice, eye);
            (shot.scene.add_instance(shape, transform).unwrap(), transform)
        };
        let placed: Vec<_> = shapes.iter().cycle().take(15).map(add).collect();
        stage.set(&format!("render.tracing={tracing}")).view(View::Depth, 1);

        let step = |(id, before): (InstanceId, DAffine3)| {
            let now = at(0.3, -0.2, 0.4) * before * DAffine3::from_rotation_x(0.2);
            shot.scene.move_instance(id, now).unwrap();
            (id, before * now.inverse())
        };
        let steps: Vec<_> = placed.into_iter().map(step).collect();
        stage.renderer.render(&crate::Frame { view: View::Depth, ..stage.frame.clone() }).unwrap();
        assert_exact(&mut stage, &shot.scene, &steps);
    }
}

/// The mean radiance of a floor of albedo 0.5, straight below a lamp 6 blocks above it.
fn below(lamp: &Shape, transform: DAffine3) -> [f64; 2] {
    let shot = floor(0.5).shot("", [0.0, 3.0, 0.0], [0.0; 3], darkness);
    shot.scene.add_instance(lamp, at(0.0, 7.0, 0.0) * transform).unwrap();
    let mut stage = Stage::new(&shot, [24, 24]);
    stage.frame.camera.fov = 2.0;
    [mean(&stage.reference(64)), mean(&stage.fresh(32))]
}

#[test]
fn lamps_of_every_shape_give_the_light_of_their_form_factors() {
    let glow = Block::matte([0.0; 3]).glowing([10.0; 3]);
    let square = |half: f64, height: f64| {
        let slant = half / half.hypot(height);
        4.0 / PI * slant * slant.atan()
    };
    let sphere = Shape::sphere(1.0, glow.clone()).unwrap();
    let cube = Scene::empty();
    cube.fill(Region::between(IVec3::ZERO, IVec3::splat(3)), cube.add_block(glow.clone()).unwrap())
        .unwrap();
    let turned = DAffine3::from_rotation_y(0.7);
    for (shape, transform, form_factor) in [
        (sphere.clone(), DAffine3::from_scale(DVec3::splat(2.0)), 4.0 / 36.0),
        // The tangent of a spheroid's half angle is its radius over sqrt(distance^2 - height^2).
        (sphere, DAffine3::from_scale(DVec3::new(3.0, 1.0, 3.0)), 9.0 / (9.0 + 35.0)),
        (Shape::panel([4.0; 2], glow).unwrap(), turned, square(2.0, 6.0)),
        (
            Shape::voxels(&cube).unwrap(),
            turned * DAffine3::from_scale(DVec3::splat(0.5)),
            square(1.0, 5.0),
        ),
    ] {
        let [reference, real_time] = below(&shape, transform);
        assert_near(reference, 5.0 * form_factor, 0.02);
        assert_near(real_time, 5.0 * form_factor, 0.05);
    }
}

#[test]
fn textures_turn_with_their_shape() {
    let brick = Block::standard("brick").unwrap();
    for shape in [
        Shape::sphere(3.0, brick.clone()).unwrap(),
        Shape::panel([6.0; 2], brick.clone()).unwrap(),
        notched_cube(brick),
    ] {
        let (shot, facing) = (nothing(DVec3::ZERO), DAffine3::from_rotation_x(1.2));
        let id = shot.scene.add_instance(&shape, at(0.0, 0.0, -9.0) * facing).unwrap();
        let mut stage = Stage::new(&shot, [48, 48]);
        let upright = stage.set("relief.mode=flat").view(View::Albedo, 1);
        shot.scene
            .move_instance(id, at(0.0, 0.0, -9.0) * DAffine3::from_rotation_z(PI) * facing)
            .unwrap();
        let turned = stage.view(View::Albedo, 1);
        let apart = |place: fn(u32) -> u32| {
            let differs = |&(x, y): &(u32, u32)| {
                !colour(&upright, x, y).abs_diff_eq(colour(&turned, place(x), place(y)), 0.02)
            };
            stage
                .pixels()
                .filter(|&(x, y)| (16..32).contains(&x) && (16..32).contains(&y))
                .filter(differs)
                .count()
        };
        assert!(
            apart(|it| 47 - it) < 8 && apart(|it| it) > 64,
            "{shape:?}: {} {}",
            apart(|it| 47 - it),
            apart(|it| it)
        );
    }
}

#[test]
fn instances_of_every_material_show_in_a_polished_floor_as_in_the_reference() {
    let mut builder = Builder::new(IVec3::ZERO);
    let polish = builder.block(Block::polished([0.1; 3], 0.05));
    builder.fill([-30, 0, -30], [30, 1, 30], polish);
    let shot = builder.shot("", [0.0, 6.0, 22.0], [0.0, 2.0, 0.0], studio);
    let blocks = [
        Block::matte([0.8, 0.1, 0.1]),
        Block::metal([0.9; 3], 0.0),
        Block::glass([1.0; 3], 1.5),
        Block::metal([0.9, 0.6, 0.2], 0.3),
    ];
    for (block, x) in blocks.into_iter().zip([-10.5, -3.5, 3.5, 10.5]) {
        shot.scene.add_instance(&Shape::sphere(3.0, block).unwrap(), at(x, 4.0, 0.0)).unwrap();
    }
    let mut stage = Stage::new(&shot, [128, 72]);
    let (reference, picture) = (stage.reference(96), stage.fresh(32));
    for picture in [&reference, &picture] {
        let [red, green, _] = picture.at(36, 48);
        assert!(red > 1.25 * green, "the red ball's image is {red} {green}");
    }
    assert!(flip(&picture, &reference) < 0.026, "{}", flip(&picture, &reference));
}

#[test]
fn reading_views_leaves_the_next_frame_as_it_would_be() {
    let pictures = [false, true].map(|reads| {
        let mut stage = Stage::new(&crate::bench::moving::crossing(false).unwrap(), [48, 27]);
        let last = stage.fresh(3);
        if reads {
            let [colour, depth] = stage.renderer.read_views([View::Final, View::Depth]).unwrap();
            assert!(colour == last && mean(&depth) > 10.0);
            assert!(stage.renderer.read_views([View::Ao]).unwrap_err().to_string().contains("ao"));
        }
        stage.after(2)
    });
    assert_eq!(pictures[0], pictures[1]);
}
