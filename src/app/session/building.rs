//! Aiming, editing and exporting.

use std::io::Write;

use super::{Pilot, Session};
use crate::app::builder::{Button, Tool};
use crate::app::editing::Edit;
use crate::app::job::{Job, JobKind, Progress};
use crate::app::saving::NewFile;
use crate::files::write_atomically;
use crate::{Error, Region, Result};

impl Session {
    pub fn toggle_building(&mut self) {
        if self.builder.is_active {
            self.builder.is_active = false;
        } else {
            self.choose_tool(self.builder.tool);
        }
    }

    pub fn choose_tool(&mut self, tool: Tool) {
        self.leave_stage();
        self.leave_photo_mode();
        self.settings.game.enabled = false;
        (self.builder.is_active, self.builder.tool) = (true, tool);
    }

    /// A click while the mouse turns the camera.
    pub fn click(&mut self, button: Button) {
        // The game may have been switched since the last frame.
        self.follow_game_setting();
        if self.photo.is_some() {
            return self.focus_at(glam::DVec2::ZERO);
        } else if self.is_fighting() {
            return self.attack(button);
        }
        // Several clicks and turns may fall between two frames.
        self.aim();
        let eye = self.camera.eye.floor().as_ivec3();
        let user = match &self.pilot {
            Pilot::Walking(walker) => walker.body.region(),
            _ => Region::between(eye, eye),
        };
        let edit =
            self.builder.click(button, &mut self.world.editor, &self.settings, user, &self.camera);
        edit.into_iter().for_each(|edit| self.edit(edit));
    }

    pub fn edit(&mut self, edit: Edit) {
        self.leave_stage();
        self.world.edit(edit, &mut self.notices);
    }

    /// Starts writing the selected region to a `.vox` file.
    pub fn export(&mut self) -> Result<()> {
        self.leave_stage();
        let Some(region) = self.builder.selected() else {
            let key = self.settings.keys.select_tool.name();
            return Err(Error::usage(format!("Select a region first: press {key} and click.")));
        };
        self.world.finish_edits(&mut self.notices);
        let (document, settings) = (self.world.document.snapshot(), self.settings.clone());
        let file = NewFile::new("region", ".vox")?;
        self.start_job(JobKind::Export, move |progress| {
            let export =
                document.export(&settings, region, |done, all| progress.report(done, all))?;
            let path = file.unused_path();
            write_atomically(&path, |file| file.write_all(&export.bytes))?;
            Ok(format!("Saved {}: {}", path.display(), export.report()))
        })
    }

    pub(super) fn start_job(
        &mut self,
        kind: JobKind,
        work: impl FnOnce(&Progress) -> Result<String> + Send + 'static,
    ) -> Result<()> {
        if let Some(job) = &self.job {
            return Err(Error::usage(format!("{}; wait, or cancel it in the menu.", job.label())));
        }
        self.job = Some(Job::start(kind, work));
        Ok(())
    }

    pub(super) fn aim(&mut self) {
        let (eye, way, settings) = (self.camera.eye, self.camera.forward(), &self.settings);
        let is_aiming = self.builder.is_active && self.photo.is_none();
        let aim = || self.world.aim(eye, way, settings.build.reach.into(), settings);
        self.builder.aim = is_aiming.then(aim).flatten();
        if let Err(error) = self.builder.show_markers(self.world.scene(), eye, settings) {
            self.notices.remind(&error.to_string());
        }
    }
}
