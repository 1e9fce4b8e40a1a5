//! What the user is looking at and doing, apart from any window or device.

mod building;
mod keeping;
mod minecraft;
mod opening;
mod photo;
mod playing;
mod previewing;
#[cfg(test)]
mod tests;
mod touring;

use std::path::PathBuf;

use glam::{DVec2, DVec3, UVec2};
pub use keeping::{Answer, Leaving, Question};
pub(crate) use minecraft::Installation;
use opening::Arrival;
pub(crate) use opening::Opened;
use photo::PhotoMode;
pub use photo::{FARTHEST_FOCUS, NEAREST_FOCUS};
pub use playing::Round;
use previewing::Preview;
use touring::{Playback, Stage};

use super::autosave::Autosave;
use super::builder::Builder;
use super::editing::EditQueue;
use super::flight::{self, Flight, Steering};
use super::job::Job;
use super::notices::{Notices, Topic};
use super::saving::fresh_path;
use super::task::Task;
use super::walk::{Surroundings, Walker};
use crate::game::Cast;
use crate::render::{Frame, Mode, View};
use crate::scene::{Editor, Scene};
use crate::settings::{Change, Field, Settings};
use crate::terrain::generator::TerrainParameters;
use crate::tour::Recording;
use crate::{Camera, Result};

/// What moves the camera.
enum Pilot {
    Flying(Flight),
    Walking(Walker),
    Touring(Box<Playback>),
}

pub(crate) struct Session {
    pub scene: Scene,
    /// The scene's file; `None` for the procedural world.
    pub scene_path: Option<PathBuf>,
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
    /// The figures that show the builder where markers are.
    marker_cast: Option<Cast>,
    pub installation: Installation,
    editor: Editor,
    edit_queue: EditQueue,
    autosave: Option<Autosave>,
    /// The model as it was when the user last kept it as a `.vox` file.
    exported: Option<Scene>,
    photo: Option<PhotoMode>,
    preview: Preview,
    /// The user's choice, which tours and photo mode only suspend.
    is_walking: bool,
    has_quit: bool,
    /// The animation clock.
    seconds: f64,
    /// Seconds that have passed but are too few to change the hour, which has only 24 bits.
    day_seconds: f64,
    pilot: Pilot,
    stage: Option<Stage>,
    recording: Option<Recording>,
    /// Reading a file or searching the world, which would stall frames.
    errand: Option<Task<Arrival>>,
    is_scene_new: bool,
}

impl Session {
    pub fn new(opened: Opened, camera: Camera, settings: Settings) -> Self {
        let mut session = Self {
            scene: opened.scene.clone(),
            scene_path: None,
            editor: Editor::new(opened.scene.clone(), &settings),
            camera,
            settings,
            view: View::Final,
            mode: Mode::RealTime,
            notices: Notices::default(),
            builder: Builder::default(),
            question: None,
            job: None,
            installation: Installation::default(),
            round: None,
            is_paused: false,
            marker_cast: None,
            edit_queue: EditQueue::default(),
            autosave: None,
            exported: None,
            photo: None,
            preview: Preview::default(),
            is_walking: false,
            has_quit: false,
            seconds: 0.0,
            day_seconds: 0.0,
            pilot: Pilot::Flying(Flight::default()),
            stage: None,
            recording: None,
            errand: None,
            is_scene_new: false,
        };
        session.enter(opened, camera);
        session
    }

    /// Moves everything on by `seconds`.
    pub fn advance(&mut self, seconds: f64, steering: Steering) {
        self.receive();
        self.poll_preview();
        self.scene.take_warnings().into_iter().for_each(|warning| self.notices.warn(warning));
        // The reference converges only while nothing changes.
        if self.mode == Mode::RealTime && self.photo.is_none() {
            self.advance_clocks(seconds);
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
                let (editor, settings) = (&mut self.editor, &self.settings);
                let mut around = Surroundings::of(walker, &self.scene, editor, settings);
                walker.advance(&mut self.camera, steering, &mut around, seconds);
            }
            Pilot::Touring(_) => self.advance_tour(seconds),
        }
        self.advance_round(seconds, steering);
        // Not even a tour may shift the ground under edits.
        self.scene.impose(&mut self.settings);
        self.aim();
        if let Some(recording) = self.recording.as_mut().filter(|_| self.stage.is_none()) {
            recording.advance(seconds, &self.camera, &self.settings);
        }
    }

    fn advance_clocks(&mut self, seconds: f64) {
        const SMALLEST_STEP_HOURS: f64 = 1e-4;
        self.seconds += seconds;
        let speed = f64::from(self.settings.time.speed);
        self.day_seconds = if speed > 0.0 { self.day_seconds + seconds } else { 0.0 };
        if self.day_seconds * speed / 60.0 >= SMALLEST_STEP_HOURS {
            self.settings.advance_day(std::mem::take(&mut self.day_seconds));
        }
    }

    pub fn frame(&self, size: UVec2) -> Frame {
        let frame = Frame::new(self.shaken(self.camera), size, self.settings.clone());
        let frame = Frame { seconds: self.seconds, view: self.view, mode: self.mode, ..frame };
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
            Pilot::Walking(Walker::new(self.camera.eye, self.scene.offer().bottom()))
        } else {
            Pilot::Flying(Flight::default())
        };
    }

    /// Whether the world has fixed this setting for good.
    pub fn is_locked(&self, field: &Field) -> bool {
        self.scene.is_pinned() && TerrainParameters::fields().any(|fixed| fixed == field)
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
