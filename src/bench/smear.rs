//! Whether figures stay sharp, and leave no ghosts, when frames are few and upscaled.

use std::f64::consts::FRAC_PI_2;
use std::sync::{Arc, Mutex};

use glam::IVec3;

use super::error::{flip_map, shown};
use super::quality::{SIZE, reference};
use super::scenes::{self, Shot};
use super::{Bench, Row};
use crate::game::Replay;
use crate::{Camera, Frame, Marker, MarkerKind, Picture, Preset, Renderer, Result, View};

const FPS: f64 = 6.0;
const FRAMES: u32 = 14;
pub const SCALE: f32 = 0.6;

/// The courtyard, where four skeletons come at a player who looks about.
pub fn fight(settings: &crate::Settings) -> Result<Shot> {
    let camera = Camera::look_at([10.5, 2.62, 40.5], [12.0, 1.8, 33.0])?;
    let shot = Shot { name: "fight", camera, ..scenes::courtyard(IVec3::ZERO) };
    for cell in [[8, 1, 33], [12, 1, 31], [15, 1, 34], [11, 1, 28]] {
        shot.scene.set_marker(Marker::new(MarkerKind::Enemy, cell, FRAC_PI_2))?;
    }
    let (replay, mut settings) = (Mutex::new(Replay::new(shot.scene.clone())), settings.clone());
    settings.game.enabled = true;
    let animation = move |seconds| {
        let moment = |time| (turned(camera, time), settings.clone());
        replay.lock().expect("only this thread has it").show(seconds, moment)
    };
    Ok(Shot { animation: Some(Arc::new(animation)), ..shot })
}

fn turned(camera: Camera, seconds: f64) -> Camera {
    Camera { yaw: camera.yaw + 0.25 * (2.0 * seconds).sin(), ..camera }
}

/// The end of a fight.
pub struct Ending {
    pub frame: Frame,
    pub picture: Picture<f32>,
    /// For each pixel, whether it shows a figure, and whether it did a frame before.
    figures: Vec<[bool; 2]>,
}

impl Ending {
    pub fn of(renderer: &mut Renderer, shot: &Shot, start: &Frame) -> Result<Self> {
        let at = |number: u32| {
            let seconds = f64::from(number) / FPS;
            Frame { seconds, camera: turned(start.camera, seconds), ..start.clone() }
        };
        renderer.restart();
        renderer.load(start, |_, _| {})?;
        for number in 0..=FRAMES {
            shot.animate(at(number).seconds)?;
            renderer.render(&at(number))?;
        }
        let (picture, mut frame) = (renderer.read_linear()?, at(FRAMES));
        frame.settings.render.scale = 1.0;
        let mut figures_in = |number| {
            shot.animate(at(number).seconds)?;
            renderer.render(&Frame { view: View::Instance, ..frame.clone() })?;
            let first = crate::InstanceId::FIRST_NUMBER as f32;
            let ids = renderer.read_linear()?.pixels;
            Ok::<_, crate::Error>(Vec::from_iter(ids.iter().map(|id| id[0] >= first)))
        };
        let (before, now) = (figures_in(FRAMES - 1)?, figures_in(FRAMES)?);
        Ok(Self { frame, picture, figures: now.into_iter().zip(before).map(Into::into).collect() })
    }

    /// Mean FLIP on the figures, and on the pixels that they have just uncovered.
    pub fn errors(&self, reference: &Picture<f32>) -> [f64; 2] {
        let errors = flip_map(&shown(&self.picture), &shown(reference));
        let on = |is_chosen: fn([bool; 2]) -> bool| {
            let chosen = errors.iter().zip(&self.figures).filter(|(_, it)| is_chosen(**it));
            chosen.clone().map(|(&error, _)| f64::from(error)).sum::<f64>() / chosen.count() as f64
        };
        [on(|[now, _]| now), on(|[now, before]| before && !now)]
    }
}

pub(super) fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let mut settings = bench.settings(Preset::Default);
    settings.render.scale = SCALE;
    let shot = fight(&settings)?;
    if !bench.wants(&shot) {
        return Ok(Vec::new());
    }
    let (mut renderer, mut frame) = (bench.renderer(&shot.scene)?, shot.frame(SIZE, settings));
    let ending = Ending::of(&mut renderer, &shot, &frame)?;
    let reference = reference(bench, &shot, &mut renderer, &ending.frame)?;
    frame.settings.taa.enabled = false;
    let stretched = Ending::of(&mut renderer, &shot, &frame)?;
    let pictures = [&reference, &ending.picture, &stretched.picture].map(shown);
    let [first, second, third] = pictures.each_ref();
    bench.keep_pictures(
        shot.name,
        [("reference", first), ("upscaled", second), ("stretched", third)],
    )?;

    // A plain stretch has no history, and so cannot smear.
    let errors = ending.errors(&reference).into_iter().zip(stretched.errors(&reference));
    let rows =
        ["figures", "what they uncover"].into_iter().zip(errors).map(|(place, (error, plain))| {
            let measure = format!("fight at 6 frames/s: FLIP on {place}; at most that without TAA");
            Row::new(measure, error, "").at_most(plain)
        });
    Ok(rows.collect())
}
