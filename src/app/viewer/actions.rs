//! Doing what the user has asked for.

use glam::UVec2;
use winit::window::Fullscreen;

use super::{Action, Viewer};
use crate::Result;
use crate::app::editing::Edit;
use crate::app::notices::Topic;
use crate::app::session::Leaving;
use crate::settings::{Change, Field, Kind, Value};

impl Viewer {
    pub(super) fn act(&mut self, action: Action) {
        match action {
            Action::ToggleMenu if self.overlay.toggle_menu() => self.pointer.release(&self.window),
            Action::ToggleMenu => self.take_mouse(),
            Action::ToggleTimings => self.overlay.toggle_timings(),
            Action::ToggleTour => self.session.toggle_tour(),
            Action::PlayIntro => self.session.play_intro(),
            Action::GoTo(spot) => self.session.go_to(spot),
            Action::Open(path) => self.session.open(path, self.aspect()),
            Action::FrameScene => self.session.frame_scene(self.aspect()),
            Action::Set(changes) => self.set(changes),
            Action::Quit => self.session.leave(Leaving::Quit),
            Action::Answer(answer) => self.session.answer(answer),
            Action::KeepAs(path) => self.report(|viewer| viewer.session.keep_as(&path)),
            Action::ToggleWalking => self.session.toggle_walking(),
            Action::ToggleOrbiting => self.session.toggle_orbiting(),
            Action::TogglePlaying => self.session.toggle_playing(),
            Action::ToggleBuilding => self.session.toggle_building(),
            Action::ToggleGame => self.toggle_game(),
            Action::Restart => self.session.restart(),
            Action::Choose(tool) => self.session.choose_tool(tool),
            Action::Turn => self.session.builder.turn(),
            Action::ScaleBrush(factor) => self.scale("brush.radius", factor),
            Action::LoadStamp(path) => self.session.open_stamp(path),
            Action::Undo => self.session.edit(Edit::Undo),
            Action::Redo => self.session.edit(Edit::Redo),
            Action::Export => self.begin(|viewer| viewer.session.export()),
            Action::CancelJob => self.session.job.iter().for_each(|job| job.cancel()),
            Action::TogglePhotoMode => self.toggle_photo_mode(),
            Action::Focus(point) => self.session.focus_at(point),
            Action::ToggleFullScreen => {
                let is_windowed = self.window.fullscreen().is_none();
                self.window.set_fullscreen(is_windowed.then_some(Fullscreen::Borderless(None)));
            }
            Action::Screenshot if self.session.is_photographing() => self.begin(Self::photograph),
            Action::Screenshot => self.report(Self::save_screenshot),
            Action::ToggleCapture => self.report_on(Topic::Capture, Self::toggle_capture),
            Action::ToggleRecording => {
                self.report_on(Topic::Recording, |viewer| viewer.session.toggle_recording())
            }
        }
    }

    /// The width of the window over its height.
    pub(super) fn aspect(&self) -> f64 {
        let size = self.visible_size().unwrap_or(UVec2::ONE).as_dvec2();
        size.x / size.y
    }

    /// Multiplies a setting, within its limits.
    pub(super) fn scale(&mut self, key: &str, factor: f64) {
        let field = Field::find(key).expect("the setting is declared");
        if let (Value::Float(old), Kind::Float(limits)) =
            (self.session.settings.get(field), &field.kind)
        {
            let new =
                ((old * factor * 100.0).round() / 100.0).clamp(*limits.start(), *limits.end());
            self.set(Change::new(field, &Value::Float(new)).into_iter().collect());
        }
    }

    fn set(&mut self, changes: Vec<Change>) {
        let seed = self.session.settings.world.seed;
        let field = Field::find("world.seed").expect("the setting is declared");
        for change in changes {
            if !self.session.is_locked(change.field)
                && self.session.accepts(&change, self.renderer.device())
            {
                self.session.apply(&change);
                self.memory.note(change);
            }
        }
        // In another world the camera's place may be inside a mountain.
        if self.session.settings.world.seed != seed && self.session.scene().depends_on(field) {
            self.act(Action::Open(None));
        }
    }

    fn toggle_game(&mut self) {
        self.session.toggle_game();
        if self.session.settings.game.enabled {
            self.overlay.close_menu();
            self.pointer.capture(&self.window);
        }
    }

    fn toggle_photo_mode(&mut self) {
        if self.session.is_photographing() {
            self.session.leave_photo_mode();
            self.overlay.close_menu();
            self.take_mouse();
        } else {
            self.session.enter_photo_mode();
            self.overlay.open_photo_page();
            self.pointer.release(&self.window);
        }
    }

    /// For work that tells of its own success when it ends.
    fn begin(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) {
        work(self).unwrap_or_else(|error| self.session.notices.warn(error));
    }

    fn report_on(&mut self, topic: Topic, work: impl FnOnce(&mut Self) -> Result<String>) {
        let outcome = work(self);
        self.session.notices.report_on(topic, outcome);
    }

    pub(super) fn report(&mut self, work: impl FnOnce(&mut Self) -> Result<String>) {
        let outcome = work(self);
        self.session.notices.report(outcome);
    }
}
