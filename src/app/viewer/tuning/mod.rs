//! What `auto` means for `render.tracing` and `render.subsample` on this device.
//!
//! At the first start, the rivals take turns at drawing the window's own frames, which look the
//! same whichever draws them, and the fastest is remembered.

mod choice;
mod race;
mod record;

use choice::Choice;
use race::Race;
use record::Record;

use crate::app::task::Task;
use crate::settings::{Subsample, Tracing};
use crate::{DeviceInfo, DeviceKind, Frame, FrameTimings, Mode, Priority, Renderer, Result, View};

/// A CPU device would compile and time the rivals for minutes, only to find this.
const FASTEST_ON_A_CPU: Choice = Choice { tracing: Tracing::Query, subsample: Subsample::On };

pub struct Tuning {
    known: Choice,
    record: Option<Record>,
    race: Option<Race>,
    saving: Option<Task<()>>,
    can_time: bool,
}

impl Tuning {
    pub fn new(device: &DeviceInfo) -> Self {
        let record = Record::locate(device.driver_id);
        let races = device.kind != DeviceKind::Cpu || std::env::var("VOXRAY_RACE").is_ok();
        let mut known = match &record {
            _ if !races => FASTEST_ON_A_CPU,
            Some(record) => record.load().unwrap_or(Choice::OPEN),
            None => Choice::OPEN,
        };
        if !device.has_ray_queries {
            known.tracing = Tracing::Pipeline;
        }
        Self { known, record, race: None, saving: None, can_time: device.has_timestamps }
    }

    pub fn is_undecided(&self) -> bool {
        self.can_time && self.known.rivals().len() > 1
    }

    /// Puts the known winners in the place of `auto`.
    pub fn resolve(&self, frame: &mut Frame) {
        Choice::of(frame).or(self.known).impose(frame);
    }

    /// Lets a rival draw `frame`, if that is resolved and still says `auto`. The rivals' shaders
    /// are compiled first.
    pub fn enter(&mut self, frame: &mut Frame, renderer: &mut Renderer) -> Result<()> {
        let open = Choice::of(frame);
        self.race.take_if(|race| race.open() != open);
        if frame.mode != Mode::RealTime || frame.view != View::Final || open.rivals().len() < 2 {
            return Ok(());
        }
        let mut trial = frame.clone();
        for rival in open.rivals() {
            rival.impose(&mut trial);
            if renderer.prepare(&trial, Priority::Idle)?.is_some() {
                return Ok(());
            }
        }
        self.race.get_or_insert_with(|| Race::new(open)).next_rival().impose(frame);
        Ok(())
    }

    /// Whether `frame` was drawn by a rival.
    pub fn is_lap(&self, frame: &Frame) -> bool {
        self.race.as_ref().is_some_and(|race| race.has_rival(Choice::of(frame)))
    }

    /// Takes a finished frame into account. If that decides the race, returns what to tell the
    /// user.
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

    /// Tells how saving went, once that has ended. Never waits.
    pub fn poll(&mut self) -> Result<()> {
        self.saving.take_if(|task| task.is_finished()).map_or(Ok(()), Task::wait)
    }

    pub fn finish(&mut self) -> Result<()> {
        self.saving.take().map_or(Ok(()), Task::wait)
    }
}
