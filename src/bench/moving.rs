//! Scenes with instances, and how well their light keeps up with them.

use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3, IVec3};

use super::error::{flip, shown};
use super::quality::{FPS, SIZE, reference};
use super::scenes::{self, Builder, Shot};
use super::{Bench, Row};
use crate::cells::Region;
use crate::{AIR, Block, Frame, Picture, Preset, Renderer, Result, Scene, Shape, Spot};

/// Blocks a second.
const CROSSING_SPEED: f64 = 20.0;
const CROWD: u32 = 1000;

/// A sphere that has crossed half of a floor at second 0. If it `glows`, it is the only light.
pub fn crossing(glows: bool) -> Result<Shot> {
    let mut builder = Builder::new(IVec3::ZERO);
    let [floor, red] = [[0.6; 3], [0.65, 0.15, 0.1]].map(|colour| builder.matte(colour));
    builder.fill([-32, 0, -24], [32, 1, 24], floor);
    builder.fill([-6, 1, -9], [-3, 6, -6], red);
    builder.fill([4, 1, 5], [6, 3, 7], red);
    let (name, light, emission) = match glows {
        true => ("sphere as the only light", scenes::darkness as fn(&mut _), [12.0, 10.0, 7.0]),
        false => ("sphere under the sun", scenes::studio as _, [0.0; 3]),
    };
    let shot = builder.shot(name, [-3.0, 15.0, 25.0], [-3.0, 2.0, 0.0], light);
    let ball = Shape::sphere(3.0, Block::matte([0.8; 3]).glowing(emission))?;
    let place =
        |seconds: f64| DAffine3::from_translation(DVec3::new(CROSSING_SPEED * seconds, 5.0, 0.0));
    let (scene, id) = (shot.scene.clone(), shot.scene.add_instance(&ball, place(0.0))?);
    Ok(Shot {
        animation: Some(Arc::new(move |seconds| scene.move_instance(id, place(seconds)))),
        ..shot
    })
}

/// The forest with a thousand spheres and voxel birds, each about a block wide, that circle and
/// tumble in view from 15 to 100 blocks away.
pub fn crowded_forest() -> Result<Shot> {
    let shot = scenes::terrain("forest", Spot::Forest, |_| {})?;
    let bird = Scene::empty();
    let feathers = bird.add_block(Block::matte([0.8, 0.3, 0.1]))?;
    bird.fill(Region::between(IVec3::new(0, 0, 3), IVec3::new(5, 1, 4)), feathers)?;
    bird.fill(Region::between(IVec3::new(2, 1, 0), IVec3::new(3, 1, 7)), feathers)?;
    let shapes =
        [(Shape::sphere(0.4, Block::matte([0.8; 3]))?, 1.0), (Shape::voxels(&bird)?, 0.125)];

    let camera = shot.camera;
    let place = move |index: u32, scale: f64, seconds: f64| {
        // An additive recurrence fills a cube evenly.
        let spread = (DVec3::new(0.819_172_5, 0.671_043_6, 0.549_700_5) * f64::from(index)).fract();
        let across = camera.right() * (1.8 * spread.x - 0.9) + DVec3::Y * (0.6 * spread.y - 0.2);
        let home = camera.eye + (camera.forward() + across) * (15.0 + 85.0 * spread.z.cbrt());
        let turn =
            DQuat::from_axis_angle(DVec3::new(0.6, 0.8, 0.0), 2.0 * seconds + f64::from(index));
        DAffine3::from_scale_rotation_translation(
            DVec3::splat(scale),
            turn,
            home + turn * DVec3::Z * 2.0,
        )
    };
    let add = |index: u32| {
        let (shape, scale) = &shapes[index as usize % 2];
        Ok((index, *scale, shot.scene.add_instance(shape, place(index, *scale, 0.0))?))
    };
    let (scene, all) = (shot.scene.clone(), (0..CROWD).map(add).collect::<Result<Vec<_>>>()?);
    let animation = move |seconds| {
        all.iter().try_for_each(|&(index, scale, id)| {
            scene.move_instance(id, place(index, scale, seconds))
        })
    };
    Ok(Shot { animation: Some(Arc::new(animation)), ..shot })
}

/// The forest, in which a block comes or goes in every frame, 80 blocks ahead.
pub fn edited_forest() -> Result<Shot> {
    let shot = scenes::terrain("forest", Spot::Forest, |_| {})?;
    let (scene, cell) =
        (shot.scene.clone(), (shot.camera.eye + 80.0 * shot.camera.forward()).as_ivec3());
    let blocks = [AIR, scene.add_block(Block::matte([0.8; 3]))?];
    let animation =
        move |seconds: f64| scene.set(cell, blocks[(seconds * FPS).round() as usize % 2]);
    Ok(Shot { animation: Some(Arc::new(animation)), ..shot })
}

/// The end of a second of the shot's animation, from a cold start up to the frame's time.
pub fn animated(renderer: &mut Renderer, shot: &Shot, frame: &Frame) -> Result<Picture<f32>> {
    renderer.restart();
    renderer.load(frame, |_, _| {})?;
    for frames_left in (0..=FPS as u32).rev() {
        let seconds = frame.seconds - f64::from(frames_left) / FPS;
        shot.animate(seconds)?;
        renderer.render(&Frame { seconds, ..frame.clone() })?;
    }
    renderer.read_linear()
}

pub(super) fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (shot, target) in [(crossing(false)?, 0.025), (crossing(true)?, 0.07)] {
        if bench.wants(&shot) {
            let (mut renderer, frame) =
                (bench.renderer(&shot.scene)?, shot.frame(SIZE, bench.settings(Preset::Default)));
            let picture = animated(&mut renderer, &shot, &frame)?;
            let reference = reference(bench, &shot, &mut renderer, &frame)?;
            bench.keep_pictures(
                shot.name,
                [("reference", &shown(&reference)), ("moving", &shown(&picture))],
            )?;
            let measure = format!("{}: FLIP at {CROSSING_SPEED} blocks/s", shot.name);
            rows.push(Row::new(measure, flip(&picture, &reference), "").at_most(target));
        }
    }
    Ok(rows)
}
