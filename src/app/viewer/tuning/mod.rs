//! What `auto` means for `render.tracing` and `render.subsample` on this device.
//!
//! At the first start, a second renderer compiles the rivals' shaders in the background, which
//! leaves them in the driver's cache. The rivals then take turns at drawing the window's own
//! frames, which look the same whichever draws them, and the fastest is remembered.

mod choice;
mod race;
mod record;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use choice::Choice;
use race::Race;
use record::Record;

use super::engine::across_the_water;
use crate::app::task::Task;
use crate::gpu::{Device, DeviceKind};
use crate::render::{DeviceOptions, Frame, FrameTimings, Mode, Renderer, View};
use crate::settings::{Subsample, Tracing};
use crate::{Result, Scene};

/// A CPU device would take minutes to compile the rivals, only to find this.
const FASTEST_ON_A_CPU: Choice = Choice { tracing: Tracing::Query, subsample: Subsample::On };
/// The size of frames that are drawn only to compile their shaders. It suits a cube map too.
const TINY: [u32; 2] = [96, 16];

pub struct Tuning {
    known: Choice,
    record: Option<Record>,
    device: DeviceOptions,
    race: Option<Race>,
    /// While this runs, the race waits.
    warming: Option<Task<()>>,
    stops_warming: Arc<AtomicBool>,
    saving: Option<Task<()>>,
    has_given_up: bool,
}

impl Tuning {
    /// `options` open `device` again.
    pub fn new(device: &Device, options: DeviceOptions) -> Self {
        let record = Record::locate(device.driver_id());
        let races = device.info().kind != DeviceKind::Cpu || std::env::var("VOXRAY_RACE").is_ok();
        let mut known = match &record {
            _ if !races => FASTEST_ON_A_CPU,
            Some(record) => record.load().unwrap_or(Choice::OPEN),
            None => Choice::OPEN,
        };
        if !device.has_ray_query() {
            known.tracing = Tracing::Pipeline;
        }
        Self {
            known,
            record,
            device: options,
            race: None,
            warming: None,
            stops_warming: Arc::default(),
            saving: None,
            has_given_up: !device.has_timestamps(),
        }
    }

    pub fn is_undecided(&self) -> bool {
        !self.has_given_up && self.known.rivals().len() > 1
    }

    /// Puts the known winners in the place of `auto`.
    pub fn resolve(&self, frame: &mut Frame) {
        Choice::of(frame).or(self.known).impose(frame);
    }

    /// Lets a rival draw `frame`, if that is resolved and still says `auto`. The rivals' shaders
    /// are compiled first.
    pub fn enter(&mut self, frame: &mut Frame, scene: &Scene) {
        let open = Choice::of(frame);
        if self.race.as_ref().is_some_and(|race| race.open() != open) {
            self.call_off();
        }
        let is_ordinary = frame.mode == Mode::RealTime && frame.view == View::Final;
        if !is_ordinary || self.warming.is_some() {
            return;
        }
        match &mut self.race {
            Some(race) => race.next_rival().impose(frame),
            None if open.rivals().len() > 1 => {
                self.race = Some(Race::new(open));
                self.warm_up(frame, scene);
            }
            None => {}
        }
    }

    fn warm_up(&mut self, frame: &Frame, scene: &Scene) {
        let (mut frame, scene) = (Frame { size: TINY.into(), ..frame.clone() }, scene.clone());
        frame.settings.world.radius = 1;
        self.stops_warming = Arc::default();
        let (device, stops) = (self.device.clone(), self.stops_warming.clone());
        self.warming = Some(Task::start("compiling", move || {
            let mut renderer = Renderer::new(scene, &device)?;
            let rivals = Choice::of(&frame).rivals();
            for rival in rivals.into_iter().take_while(|_| !stops.load(Ordering::Relaxed)) {
                rival.impose(&mut frame);
                let rehearsal = across_the_water(&renderer, &frame);
                rehearsal.iter().chain([&frame]).try_for_each(|frame| renderer.render(frame))?;
                renderer.finish()?;
            }
            Ok(())
        }));
    }

    /// Ends a race whose rivals would need other shaders now. A later frame starts a new one.
    pub fn call_off(&mut self) {
        self.race = None;
        self.stops_warming.store(true, Ordering::Relaxed);
    }

    /// Whether `frame` was drawn by a rival.
    pub fn is_lap(&self, frame: &Frame) -> bool {
        self.race.as_ref().is_some_and(|race| race.has_rival(Choice::of(frame)))
    }

    /// Takes a finished frame into account. If that decides the race, returns what to tell the user.
    pub fn observe(&mut self, frame: &Frame, timings: &FrameTimings) -> Option<String> {
        // Chunks arrive whoever draws.
        let milliseconds = timings.gpu_ms - timings.pass_ms("blas") - timings.pass_ms("tlas");
        let winner = self.race.as_mut()?.observe(Choice::of(frame), milliseconds)?;
        let open = self.race.take()?.open();
        self.known = self.known.or(winner.where_open(open));
        let known = self.known;
        let save = |record: Record| Task::start("saving", move || record.save(known));
        self.saving = self.record.clone().map(save);
        Some(format!("Fastest on this device: {winner}"))
    }

    /// Gives the outcome of work in the background that has ended. Never waits.
    pub fn poll(&mut self) -> Result<()> {
        if let Some(warming) = self.warming.take_if(|task| task.is_finished()) {
            warming.wait().inspect_err(|_| self.has_given_up = true)?;
        }
        self.saving.take_if(|task| task.is_finished()).map_or(Ok(()), Task::wait)
    }

    pub fn is_compiling(&self) -> bool {
        self.warming.is_some()
    }

    /// Waits for the work in the background, since a driver may crash if the process ends under it.
    pub fn finish(&mut self) -> Result<()> {
        self.call_off();
        let [warmed, saved] =
            [self.warming.take(), self.saving.take()].map(|it| it.map_or(Ok(()), Task::wait));
        warmed.and(saved)
    }
}
