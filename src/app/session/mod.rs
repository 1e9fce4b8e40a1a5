//! What the user is looking at and doing, apart from any window or device.
//!
//! Each activity keeps its own state in a type of its own, such as [`World`], [`Builder`], [`Round`]
//! and [`Playback`]. A [`Session`] holds them, and only decides how they take turns: which has the
//! camera, and what starting one does to the others.

mod building;
mod keeping;
mod minecraft;
mod opened;
mod opening;
mod photo;
mod playing;
mod previewing;
#[cfg(test)]
mod tests;
mod touring;

use glam::{DVec2, DVec3, UVec2};
pub use keeping::{Answer, Leaving, Question};
pub(crate) use minecraft::Installation;
pub(crate) use opened::Opened;
use opening::Arrival;
use photo::PhotoMode;
pub use photo::{FARTHEST_FOCUS, NEAREST_FOCUS};
use previewing::Preview;
use touring::Stage;

use super::builder::Builder;
use super::clocks::Clocks;
use super::flight::{self, Flight, Steering};
use super::job::Job;
use super::notices::{Notices, Topic};
use super::overrides::Overrides;
use super::playback::Playback;
use super::round::Round;
use super::saving::fresh_path;
use super::task::Task;
use super::walk::{Surroundings, Walker};
use super::world::World;
use crate::settings::{Change, Field, Settings};
use crate::studio::tour::Recording;
use crate::{Camera, Frame, Mode, Result, Scene, View};

/// What moves the camera.
enum Pilot {
    Flying(Flight),
    Walking(Walker),
    Touring(Box<Playback>),
}

pub(crate) struct Session {
    pub world: World,
    pub camera: Camera,
    pub settings: Settings,
    pub view: View,
    pub mode: Mode,
    pub notices: Notices,
    pub builder: Builder,
    /// Waits for an answer before the world is left.
    pub question: Option<Question>,
    /// The photograph or export that is under way.
    pub job: Option<Job>,
    /// The fight, while the game is on.
    pub round: Option<Round>,
    /// Whether the fight waits for the user, who is in a menu.
    pub is_paused: bool,
    pub installation: Installation,
    overrides: Overrides,
    photo: Option<PhotoMode>,
    preview: Preview,
    /// The user's choice, which tours and photo mode only suspend.
    is_walking: bool,
    has_quit: bool,
    clocks: Clocks,
    pilot: Pilot,
    stage: Option<Stage>,
    recording: Option<Recording>,
    /// Reading a file or searching the world, which would stall frames.
    loading: Option<Task<Arrival>>,
    is_scene_new: bool,
}

impl Session {
    pub fn new(opened: Opened, camera: Camera, settings: Settings) -> Self {
        let mut session = Self {
            world: opened.world,
            camera,
            settings,
            view: View::Final,
            mode: Mode::RealTime,
            notices: Notices::default(),
            builder: Builder::default(),
            question: None,
            job: None,
            installation: opened.installation,
            round: None,
            is_paused: false,
            overrides: Overrides::default(),
            photo: None,
            preview: Preview::default(),
            is_walking: false,
            has_quit: false,
            clocks: Clocks::default(),
            pilot: Pilot::Flying(Flight::default()),
            stage: None,
            recording: None,
            loading: None,
            is_scene_new: false,
        };
        session.enter(&opened.overrides, camera);
        session
    }

    pub fn scene(&self) -> &Scene {
        self.world.scene()
    }

    /// Moves everything on by `seconds`.
    pub fn advance(&mut self, seconds: f64, steering: Steering) {
        self.receive();
        self.poll_preview();
        self.world
            .scene()
            .take_warnings()
            .into_iter()
            .for_each(|warning| self.notices.warn(warning));
        // The reference converges only while nothing changes.
        if self.mode == Mode::RealTime && self.photo.is_none() {
            self.clocks.advance(seconds, &mut self.settings);
        }
        if steering.direction != DVec3::ZERO && self.tour_progress().is_some() {
            self.take_controls();
        }
        self.follow_game_setting();
        let is_fighting = self.is_fighting();
        match &mut self.pilot {
            Pilot::Flying(_) | Pilot::Walking(_) if self.settings.render.skybox => {
                if steering.direction != DVec3::ZERO {
                    self.notices.remind("The skybox pins the eye; switch it off to move");
                }
            }
            _ if is_fighting => {}
            Pilot::Flying(flight) => {
                flight.advance(&mut self.camera, steering, &self.settings.controls, seconds);
            }
            Pilot::Walking(walker) => {
                let mut around = Surroundings::of(walker, &mut self.world, &self.settings);
                walker.advance(&mut self.camera, steering, &mut around, seconds);
            }
            Pilot::Touring(playback) => {
                let shown = playback.advance(seconds, &mut self.camera, &mut self.settings);
                let goes_on = shown.map(|()| !playback.has_ended());
                self.stop_tour_unless(goes_on);
            }
        }
        self.advance_round(seconds, steering);
        // Not even a tour may shift the ground under edits.
        self.world.scene().impose(&mut self.settings);
        self.aim();
        if let Some(recording) = self.recording.as_mut().filter(|_| self.stage.is_none()) {
            recording.advance(seconds, &self.camera, &self.settings);
        }
    }

    pub fn frame(&self, size: UVec2) -> Frame {
        let round = self.round.as_ref().filter(|_| self.is_fighting());
        let camera = round.map_or(self.camera, |round| round.shaken(self.camera));
        let frame = Frame::new(camera, size, self.settings.clone());
        let frame =
            Frame { seconds: self.clocks.seconds, view: self.view, mode: self.mode, ..frame };
        if self.photo.is_some() { self.through_lens(frame) } else { frame }
    }

    pub fn look(&mut self, counts: DVec2) {
        if self.tour_progress().is_none() {
            flight::look(&mut self.camera, counts, &self.settings.controls);
        }
    }

    pub fn is_walking(&self) -> bool {
        self.is_walking
    }

    pub fn toggle_walking(&mut self) {
        if self.is_fighting() {
            return self.notices.remind("Leave the game to fly");
        }
        self.is_walking ^= true;
        self.take_controls();
        let news = if self.is_walking { "Walking" } else { "Flying" };
        self.notices.report_on(Topic::Movement, Ok(news.to_owned()));
    }

    /// Hands the camera to the user: where it is, or where it was before a staged tour.
    fn take_controls(&mut self) {
        self.leave_stage();
        self.pilot = if self.is_walking && self.photo.is_none() {
            Pilot::Walking(Walker::new(self.camera.eye, self.scene().offer().bottom()))
        } else {
            Pilot::Flying(Flight::default())
        };
    }

    /// Whether the world has fixed this setting for good.
    pub fn is_locked(&self, field: &Field) -> bool {
        self.scene().is_pinned() && self.scene().depends_on(field)
    }

    /// A change by the user, which outlasts a staged tour.
    pub fn apply(&mut self, change: &Change) {
        let waiting = self.stage.as_mut().map(|stage| (&mut stage.settings, &mut stage.camera));
        for (settings, camera) in
            waiting.into_iter().chain([(&mut self.settings, &mut self.camera)])
        {
            let fov = settings.controls.fov;
            change.apply(settings);
            if settings.controls.fov != fov {
                camera.fov = settings.controls.fov.into();
            }
        }
    }

    fn jump(&mut self, camera: Camera) {
        self.leave_stage();
        self.camera = Camera { projection: self.camera.projection, ..camera };
        self.take_controls();
        if self.round.is_some() {
            self.begin_round();
        }
        if let Some(recording) = &mut self.recording {
            recording.cut(&self.camera, &self.settings);
        }
    }

    pub fn recorded_seconds(&self) -> Option<f64> {
        self.recording.as_ref().map(Recording::seconds)
    }

    /// Starts recording a tour, or saves it. If saving fails, the recording goes on.
    pub fn toggle_recording(&mut self) -> Result<String> {
        self.leave_stage();
        let Some(recording) = &mut self.recording else {
            self.recording = Some(Recording::start(&self.camera, &self.settings));
            return Ok("Recording a tour".to_owned());
        };
        let saved = recording.save(&self.camera, &self.settings, fresh_path)?;
        self.recording = None;
        if let Some(problem) = saved.problem {
            self.notices.warn(format!("The tour needs its sky beside it: {problem}"));
        }
        let paths: Vec<_> = saved.tours.iter().map(|path| path.display().to_string()).collect();
        Ok(format!("Saved {}", paths.join(", ")))
    }
}
