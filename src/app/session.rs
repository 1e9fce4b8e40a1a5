//! What the user is looking at and doing, apart from any window or device.

use std::io::Write;
use std::ops::Bound;
use std::path::PathBuf;
use std::thread::JoinHandle;

use glam::{DVec2, UVec2};

use super::flight::{self, Flight, Steering};
use super::notices::Notices;
use super::saving::fresh_path;
use crate::files::write_atomically;
use crate::render::{Frame, Mode, View};
use crate::settings::{Change, Settings};
use crate::tour::{Recording, Script, Tour};
use crate::world::{Scene, Spot};
use crate::{Camera, Error, ErrorKind, Result};

/// What moves the camera.
enum Pilot {
    Flying(Flight),
    Touring { tour: Tour, time: f64 },
}

/// What work on another thread has found.
enum Arrival {
    Scene(Scene, Option<PathBuf>, Camera),
    Spot(Camera),
    Tour(Tour),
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
    /// The animation clock.
    seconds: f64,
    /// Seconds that have passed but are too few to change the hour, which has only 24 bits.
    day_seconds: f64,
    pilot: Pilot,
    recording: Option<Recording>,
    /// Reading a file or searching the world, which would stall frames.
    errand: Option<JoinHandle<Result<Arrival>>>,
    is_scene_new: bool,
}

impl Session {
    pub fn new(scene: Scene, path: Option<PathBuf>, camera: Camera, settings: Settings) -> Self {
        Self {
            scene,
            scene_path: path,
            camera,
            settings,
            view: View::Final,
            mode: Mode::RealTime,
            notices: Notices::default(),
            seconds: 0.0,
            day_seconds: 0.0,
            pilot: Pilot::Flying(Flight::default()),
            recording: None,
            errand: None,
            is_scene_new: false,
        }
    }

    /// Moves everything on by `seconds`.
    pub(super) fn advance(&mut self, seconds: f64, steering: Steering) {
        self.receive();
        // The reference converges only while nothing changes.
        if self.mode == Mode::RealTime {
            self.advance_clocks(seconds);
        }
        if steering.direction != glam::DVec3::ZERO && self.tour_progress().is_some() {
            self.stop_tour();
        }
        match &mut self.pilot {
            Pilot::Flying(flight) => {
                flight.advance(&mut self.camera, steering, &self.settings.controls, seconds);
            }
            Pilot::Touring { tour, time } => {
                let span = (Bound::Excluded(*time), Bound::Included(*time + seconds));
                tour.changes_in(span).for_each(|change| change.apply(&mut self.settings));
                *time += seconds;
                self.camera =
                    Camera { projection: self.camera.projection, ..tour.camera_at(*time) };
                if *time >= tour.duration() {
                    self.stop_tour();
                }
            }
        }
        if let Some(recording) = &mut self.recording {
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

    pub(super) fn frame(&self, size: UVec2) -> Frame {
        let frame = Frame::new(self.camera, size, self.settings.clone());
        Frame { seconds: self.seconds, view: self.view, mode: self.mode, ..frame }
    }

    pub(super) fn look(&mut self, counts: DVec2) {
        if let Pilot::Flying(_) = self.pilot {
            flight::look(&mut self.camera, counts, &self.settings.controls);
        }
    }

    pub(super) fn apply(&mut self, change: &Change) {
        let fov = self.settings.controls.fov;
        change.apply(&mut self.settings);
        if self.settings.controls.fov != fov {
            self.camera.fov = self.settings.controls.fov.into();
        }
    }

    pub fn play(&mut self, tour: Tour) {
        tour.changes_in(..=0.0).for_each(|change| change.apply(&mut self.settings));
        self.jump(tour.camera_at(0.0));
        self.pilot = Pilot::Touring { tour, time: 0.0 };
    }

    pub(super) fn toggle_tour(&mut self) {
        if self.tour_progress().is_some() {
            return self.stop_tour();
        }
        let (scene, settings, fov) = (self.scene.clone(), self.settings.clone(), self.camera.fov);
        self.start(move || Script::showcase()?.place_in(&scene, &settings, fov).map(Arrival::Tour));
    }

    fn stop_tour(&mut self) {
        self.pilot = Pilot::Flying(Flight::default());
    }

    /// The seconds played and the length of the tour that is playing.
    pub(super) fn tour_progress(&self) -> Option<(f64, f64)> {
        let Pilot::Touring { tour, time } = &self.pilot else { return None };
        Some((*time, tour.duration()))
    }

    pub(super) fn go_to(&mut self, spot: Spot) {
        let (scene, settings) = (self.scene.clone(), self.settings.clone());
        self.start(move || scene.spot_camera(spot, &settings).map(Arrival::Spot));
    }

    /// Opens a tour or a scene file, or with `None` the procedural world.
    pub(super) fn open(&mut self, path: Option<PathBuf>, aspect: f64) {
        let (scene, settings, fov) = (self.scene.clone(), self.settings.clone(), self.camera.fov);
        self.start(move || {
            let scene = match &path {
                Some(path) if path.extension().is_some_and(|e| e.eq_ignore_ascii_case("toml")) => {
                    return Script::read(path)?.place_in(&scene, &settings, fov).map(Arrival::Tour);
                }
                Some(path) => Scene::open(path)?,
                None => Scene::procedural(),
            };
            let camera = scene.default_camera(&settings, aspect, fov);
            Ok(Arrival::Scene(scene, path, camera))
        });
    }

    pub(super) fn is_busy(&self) -> bool {
        self.errand.is_some()
    }

    /// The scene, once after each change of it.
    pub(super) fn take_new_scene(&mut self) -> Option<Scene> {
        std::mem::take(&mut self.is_scene_new).then(|| self.scene.clone())
    }

    fn start(&mut self, errand: impl FnOnce() -> Result<Arrival> + Send + 'static) {
        self.errand = Some(std::thread::spawn(errand));
    }

    fn receive(&mut self) {
        let Some(errand) = self.errand.take_if(|errand| errand.is_finished()) else { return };
        let crashed = |_| Err(Error::new(ErrorKind::Internal, "loading failed; see the terminal"));
        let fov = self.camera.fov;
        match errand.join().unwrap_or_else(crashed) {
            Ok(Arrival::Scene(scene, path, camera)) => {
                (self.scene, self.scene_path, self.is_scene_new) = (scene, path, true);
                self.jump(camera);
            }
            Ok(Arrival::Spot(camera)) => self.jump(Camera { fov, ..camera }),
            Ok(Arrival::Tour(tour)) => self.play(tour),
            Err(error) => self.notices.warn(error),
        }
    }

    fn jump(&mut self, camera: Camera) {
        self.camera = Camera { projection: self.camera.projection, ..camera };
        self.stop_tour();
        if let Some(recording) = &mut self.recording {
            recording.cut(&self.camera, &self.settings);
        }
    }

    pub(super) fn recorded_seconds(&self) -> Option<f64> {
        self.recording.as_ref().map(Recording::seconds)
    }

    /// Starts recording a tour, or saves it. If saving fails, the recording goes on.
    pub(super) fn toggle_recording(&mut self) -> Result<String> {
        let Some(recording) = &mut self.recording else {
            self.recording = Some(Recording::start(&self.camera, &self.settings));
            return Ok("Recording a tour".to_owned());
        };
        let path = fresh_path("tour", ".toml")?;
        let text = recording.text(&self.camera, &self.settings);
        write_atomically(&path, |file| file.write_all(text.as_bytes()))?;
        self.recording = None;
        Ok(format!("Saved {}", path.display()))
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::tour::tests::along_x;

    fn session() -> Session {
        let camera = Camera::look_at([0.0, 90.0, 0.0], [1.0, 90.0, 0.0]).unwrap();
        Session::new(Scene::procedural(), None, camera, Settings::default())
    }

    #[test]
    fn a_slow_sun_keeps_its_speed_at_a_high_frame_rate() {
        let mut session = session();
        (session.settings.time.of_day, session.settings.time.speed) = (20.0, 1.0 / 60.0);
        (0..60_000).for_each(|_| session.advance(0.001, Steering::default()));
        assert!((session.settings.time.of_day - (20.0 + 1.0 / 60.0)).abs() < 3e-4);
    }

    #[test]
    fn a_tour_makes_its_changes_and_hands_over_at_its_last_key() {
        let mut session = session();
        let keys = [(0.0, 0.0, "set.world.seed = 7"), (1.0, 8.0, "set.world.radius = 3")];
        session.play(along_x(&keys));
        session.advance(0.75, Steering::default());
        assert_eq!((session.camera.eye.x, session.settings.world.seed), (6.0, 7));
        assert_ne!(session.settings.world.radius, 3);
        session.advance(0.75, Steering::default());
        assert_eq!((session.camera.eye.x, session.settings.world.radius), (8.0, 3));
        assert_eq!(session.tour_progress(), None);
    }

    #[test]
    fn steering_takes_over_from_a_tour() {
        let mut session = session();
        session.play(along_x(&[(0.0, 0.0, ""), (9.0, 8.0, "")]));
        session.advance(0.1, Steering { direction: DVec3::Y, boost: false });
        assert!(session.tour_progress().is_none() && session.camera.eye.y > 0.0);
    }

    #[test]
    fn dropping_a_broken_file_keeps_the_scene_and_says_why() {
        let mut session = session();
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("broken.vox"), "VOX ").unwrap();
        session.open(Some(folder.path().join("broken.vox")), 1.0);
        while session.is_busy() {
            session.advance(0.0, Steering::default());
        }
        assert!(session.take_new_scene().is_none());
        assert!(session.notices.current()[0].text.contains("broken.vox"));
    }
}
