//! Small views whose right value is known.
//!
//! All lie in one scene, a floor with sealed rooms under it, so that they share their pipelines.

use std::f64::consts::PI;

use glam::{DAffine3, DVec3, IVec3};

use crate::settings::SkyModel;
use crate::{
    AIR, Block, BlockId, Camera, Frame, Picture, Region, Renderer, Result, Scene, Settings, Shape,
    View,
};

const SIDE: u32 = 48;
const FRAMES: u32 = 32;
const SAMPLES: u32 = 48;
const FLOOR_ALBEDO: f32 = 0.6;
const SUN: f32 = 2.5;
const SUN_ELEVATION: f32 = 55.0;
const LAMP: f32 = 40.0;
const IOR: f32 = 1.5;
/// Too low to cast light or shade on the sunlit floor.
const GARDEN: IVec3 = IVec3::new(-64, -20, 0);

/// How a view is drawn, and what is read of it.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    RealTime,
    Reference,
    /// Of the middle pixel.
    Depth,
}

pub struct Check {
    pub name: &'static str,
    eye: [f64; 3],
    target: [f64; 3],
    pub expected: f64,
    /// Each with the error that it may have.
    pub readings: &'static [(Reading, f64)],
}

/// Rooms are 9 cells wide and 7 high inside, and room `n` has its floor's middle at (16 n, -20, 0).
fn room(number: i32) -> IVec3 {
    IVec3::new(16 * number, -20, 0)
}

pub fn scene() -> Result<Scene> {
    let scene = Scene::empty();
    let fill = |number, low: [i32; 3], high: [i32; 3], block| {
        let [low, high] = [low, high].map(|corner| room(number) + IVec3::from(corner));
        scene.fill(Region::between(low, high), block)
    };
    let build = |number, walls| {
        fill(number, [-5, -1, -5], [5, 7, 5], walls)?;
        fill(number, [-4, 0, -4], [4, 6, 4], AIR)
    };
    let [grey, black] = [FLOOR_ALBEDO, 0.0].map(|albedo| Block::matte([albedo; 3]));
    let (grey, lamp) = (scene.add_block(grey)?, scene.add_block(black.clone().glowing([LAMP; 3]))?);
    let black = scene.add_block(black)?;
    scene.fill(Region::between([-16, -1, -16], [15, -1, 15]), grey)?;

    build(0, grey)?;

    build(1, scene.add_block(Block::matte([0.5; 3]).glowing([1.0; 3]))?)?;

    build(2, black)?;
    fill(2, [0, -1, 0], [0, -1, 0], grey)?;
    fill(2, [0, 6, 0], [0, 6, 0], lamp)?;

    build(3, black)?;
    fill(3, [-4, 0, -5], [4, 6, -5], scene.add_block(Block::matte([0.0; 3]).glowing([1.0; 3]))?)?;
    fill(3, [-4, 0, 0], [-1, 6, 0], scene.add_block(Block::glass([1.0; 3], IOR))?)?;
    let ball = Shape::sphere(1.0, Block::metal([0.8; 3], 0.0))?;
    let place = room(3).as_dvec3() + DVec3::new(2.5, 3.0, 2.0);
    scene.add_instance(&ball, DAffine3::from_translation(place))?;
    plant_garden(&scene, grey)?;
    Ok(scene)
}

/// Rays pass several layers of leaves and of glass of several colours, on their way to the floor
/// and from there to the sun.
fn plant_garden(scene: &Scene, floor: BlockId) -> Result<()> {
    let fill = |low: [i32; 3], high: [i32; 3], block| {
        scene.fill(Region::between(GARDEN + IVec3::from(low), GARDEN + IVec3::from(high)), block)
    };
    fill([-12, -1, -12], [12, -1, 12], floor)?;
    let leaves = scene.add_block(Block::standard("leaves")?)?;
    for (y, tint) in [(1, [0.9, 0.7, 0.5]), (3, [0.6, 0.9, 0.8]), (5, [0.8, 0.7, 0.9])] {
        fill([-6, y, -4], [-1, y, 3], leaves)?;
        fill([0, y, -4], [5, y, 3], scene.add_block(Block::glass(tint, IOR))?)?;
    }
    Ok(())
}

pub fn garden_view() -> Result<Frame> {
    let middle = GARDEN.as_dvec3();
    let camera = Camera::look_at(middle + DVec3::new(0.3, 12.0, 9.0), middle + 3.0 * DVec3::Y)?;
    Ok(Frame::new(camera, [64, 36], settings()))
}

pub fn all() -> Vec<Check> {
    use Reading::{Depth, RealTime, Reference};
    let albedo = f64::from(FLOOR_ALBEDO);
    // The form factor of a unit square from 6 blocks under its centre.
    let side = 0.5 / 6_f64.hypot(0.5);
    // Fresnel's reflectance head on, summed over all ways through two faces.
    let reflectance = f64::from((IOR - 1.0) / (IOR + 1.0)).powi(2);
    let check =
        |name, eye, target, expected, readings| Check { name, eye, target, expected, readings };
    vec![
        check(
            "a sunlit floor",
            [0.0, 9.0, 0.0],
            [1.0, 0.0, 2.0],
            albedo * f64::from(SUN * SUN_ELEVATION.to_radians().sin()) / PI,
            &[(Reference, 0.001), (RealTime, 0.004)],
        ),
        check(
            "a sealed room",
            [3.0, -17.0, 3.0],
            [-4.0, -13.0, -4.0],
            0.0,
            &[(Reference, 0.0), (RealTime, 0.0)],
        ),
        check(
            "all bounces in a glowing room",
            [19.0, -17.0, 3.0],
            [12.0, -18.0, -3.0],
            1.0 / (1.0 - 0.5),
            &[(Reference, 0.03), (RealTime, 0.12)],
        ),
        check(
            "a floor under a lamp",
            [32.5, -19.5, 0.5],
            [32.5, -20.0, 0.5],
            albedo * f64::from(LAMP) * 4.0 / PI * side * side.atan(),
            &[(Reference, 0.006), (RealTime, 0.015)],
        ),
        check(
            "light through a pane of glass",
            [46.0, -16.5, 3.0],
            [46.0, -16.5, 0.0],
            (1.0 - reflectance) / (1.0 + reflectance),
            &[(Reference, 0.01), (RealTime, 0.02)],
        ),
        check(
            "light in a mirror ball",
            [50.5, -17.0, 0.0],
            [50.5, -17.0, 2.0],
            0.8,
            &[(Reference, 0.01), (RealTime, 0.02)],
        ),
        check(
            "the distance to that ball",
            [50.5, -17.0, -3.0],
            [50.5, -17.0, 2.0],
            4.0,
            &[(Depth, 0.002)],
        ),
    ]
}

pub fn settings() -> Settings {
    let mut settings = Settings::default();
    (settings.sky.model, settings.sky.radiance) = (SkyModel::Uniform, 0.0);
    (settings.sun.irradiance, settings.sun.elevation) = (SUN, SUN_ELEVATION);
    settings.scene.ground = false;
    settings
}

impl Reading {
    pub fn name(self) -> &'static str {
        match self {
            Self::RealTime => "in real time",
            Self::Reference => "path-traced",
            Self::Depth => "as depth",
        }
    }

    pub fn picture(self, renderer: &mut Renderer, frame: &Frame) -> Result<Picture<f32>> {
        match self {
            Self::Reference => Ok(renderer.photograph(frame, SAMPLES, |_, _| Ok(()))?.linear),
            Self::RealTime => settle(renderer, frame, FRAMES).and_then(|()| renderer.read_linear()),
            Self::Depth => {
                settle(renderer, frame, 1)?;
                renderer.read_views([View::Depth]).map(|[depths]| depths)
            }
        }
    }
}

impl Check {
    pub fn measure(
        &self,
        renderer: &mut Renderer,
        settings: &Settings,
        reading: Reading,
    ) -> Result<f64> {
        let camera = Camera { fov: 10.0, ..Camera::look_at(self.eye, self.target)? };
        let frame = Frame::new(camera, [SIDE + 1; 2], settings.clone());
        let picture = reading.picture(renderer, &frame)?;
        if reading == Reading::Depth {
            return Ok(picture.at(SIDE / 2, SIDE / 2)[0].into());
        }
        let values = picture.pixels.as_flattened();
        Ok(values.iter().map(|&value| f64::from(value)).sum::<f64>() / values.len() as f64)
    }
}

/// Draws `count` frames from a cold start.
pub fn settle(renderer: &mut Renderer, frame: &Frame, count: u32) -> Result<()> {
    renderer.restart();
    renderer.load(frame, |_, _| {})?;
    (0..count).try_for_each(|_| renderer.render(frame))?;
    renderer.finish()
}
