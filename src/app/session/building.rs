//! Aiming, editing and exporting.

use std::io::Write;

use glam::DVec3;

use super::{Pilot, Session};
use crate::app::builder::{Button, Tool};
use crate::app::editing::Edit;
use crate::app::job::{Job, JobKind, Progress};
use crate::app::saving::NewFile;
use crate::cells::Region;
use crate::files::write_atomically;
use crate::formats::export::Export;
use crate::scene::collision;
use crate::scene::collision::Hit;
use crate::{Error, Result};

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
        let edit = self.builder.click(button, &mut self.editor, &self.settings, user, &self.camera);
        edit.into_iter().for_each(|edit| self.edit(edit));
    }

    pub fn edit(&mut self, edit: Edit) {
        self.leave_stage();
        self.edit_queue.push(edit, &mut self.editor, &mut self.notices);
    }

    /// Whether a large edit is being worked out.
    pub fn is_editing(&self) -> bool {
        self.edit_queue.is_busy()
    }

    /// For whatever keeps or leaves the world, which must have all that the user has built.
    pub(super) fn finish_edits(&mut self) {
        self.edit_queue.finish(&mut self.editor, &mut self.notices);
    }

    /// Starts writing the selected region to a `.vox` file.
    pub fn export(&mut self) -> Result<()> {
        self.leave_stage();
        let Some(region) = self.builder.selected() else {
            let key = self.settings.keys.select_tool.name();
            return Err(Error::usage(format!("Select a region first: press {key} and click.")));
        };
        self.finish_edits();
        let (scene, settings) = (self.scene.snapshot(), self.settings.clone());
        let file = NewFile::new("region", ".vox")?;
        self.start_job(JobKind::Export, move |progress| {
            let export =
                Export::new(&scene, &settings, region, |done, all| progress.report(done, all))?;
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
        let (direction, reach) = (self.camera.forward(), self.settings.build.reach.into());
        let is_aiming = self.builder.is_active && self.photo.is_none();
        self.builder.aim = if is_aiming { self.look_along(direction, reach) } else { None };
        self.show_markers();
    }

    /// Stops at the radius of a streamed scene, beyond which an edit would not show.
    pub(super) fn look_along(&mut self, direction: DVec3, reach: f64) -> Option<Hit> {
        let loaded = 16.0 * f64::from(self.settings.world.radius);
        let reach = if self.scene.offer().whole { reach } else { reach.min(loaded) };
        self.editor.follow(&self.settings);
        let voxels = self.editor.voxels();
        collision::cast(self.camera.eye, direction, reach, |cell| voxels.is_solid(cell))
    }
}
