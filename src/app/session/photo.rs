//! Photo mode: the reference tracer with a lens, while time stands still.

use glam::{DVec2, UVec2};

use super::Session;
use crate::app::job::JobKind;
use crate::app::saving::NewFile;
use crate::settings::{PhotoFormat, PhotoSettings};
use crate::{DeviceOptions, Frame, Mode, Projection, Renderer, Result, View, studio};

/// The focus distance of a click on the sky or the horizon, in blocks.
pub const FARTHEST_FOCUS: f64 = 4096.0;
pub const NEAREST_FOCUS: f64 = 0.25;

/// What photo mode gives back when it ends.
pub struct PhotoMode {
    projection: Projection,
    fov: f64,
}

impl Session {
    pub fn is_photographing(&self) -> bool {
        self.photo.is_some()
    }

    pub fn enter_photo_mode(&mut self) {
        self.leave_stage();
        let (projection, fov) = (self.camera.projection, self.camera.fov);
        self.photo.get_or_insert(PhotoMode { projection, fov });
        self.take_controls();
        self.focus_at(DVec2::ZERO);
    }

    pub fn leave_photo_mode(&mut self) {
        if let Some(PhotoMode { projection, fov }) = self.photo.take() {
            (self.camera.projection, self.camera.fov) = (projection, fov);
            self.take_controls();
        }
    }

    /// Focuses on what is seen at `point`, which is right and up from the middle of the picture
    /// in halves of its height.
    pub fn focus_at(&mut self, point: DVec2) {
        if self.camera.projection != Projection::Perspective {
            return;
        }
        let (forward, right, up) = (self.camera.forward(), self.camera.right(), self.camera.up());
        let slope = point * (self.camera.fov.to_radians() / 2.0).tan();
        let direction = (forward + right * slope.x + up * slope.y).normalize();
        let depth = self
            .world
            .aim(self.camera.eye, direction, FARTHEST_FOCUS, &self.settings)
            .map(|hit| hit.distance * direction.dot(forward));
        self.camera.focus_distance = depth.unwrap_or(FARTHEST_FOCUS).max(NEAREST_FOCUS);
    }

    /// Makes `frame` the viewfinder.
    pub(super) fn through_lens(&self, mut frame: Frame) -> Frame {
        (frame.mode, frame.view) = (Mode::Reference, View::Final);
        frame.denoise = self.settings.photo.denoise;
        if frame.camera.projection == Projection::Perspective {
            frame.camera.aperture = self.settings.photo.aperture.into();
        }
        frame
    }

    /// The photograph that would be taken now: the largest part of the window that has its shape.
    pub fn photo_frame(&self, aspect: f64) -> Frame {
        let mut frame =
            self.frame(photo_size(&self.settings.photo, self.camera.projection, aspect));
        let share = aspect * f64::from(frame.size.y) / f64::from(frame.size.x);
        if share < 1.0 {
            let slope = (frame.camera.fov.to_radians() / 2.0).tan() * share;
            frame.camera.fov = 2.0 * slope.atan().to_degrees();
        }
        frame
    }

    /// Starts tracing `frame` on a renderer of its own, so that the window stays responsive.
    pub fn photograph(&mut self, frame: Frame, device: DeviceOptions) -> Result<()> {
        self.world.finish_edits(&mut self.notices);
        let PhotoSettings { samples, format, .. } = self.settings.photo;
        let file = NewFile::new("photo", &format!(".{format}"))?;
        let mut command = self.command_for(&frame);
        command.option("--reference", samples);
        let remark =
            if self.scene().has_edits() && !self.world.is_kept() && format != PhotoFormat::Exr {
                ". Its command lacks your edits, as the world has no file."
            } else {
                ""
            };
        let scene = self.scene().snapshot();
        self.start_job(JobKind::Photograph, move |progress| {
            let mut renderer = Renderer::new(scene, &device)?;
            let photograph =
                renderer.photograph(&frame, samples, |done, all| progress.report(done, all))?;
            renderer.finish()?;
            let path = file.unused_path();
            match format {
                PhotoFormat::Exr => studio::write_exr(&path, &photograph.linear),
                _ => {
                    let picture = studio::Rgba::new(&photograph.display, None);
                    picture.write(&path, studio::Format::of(&path)?, &command.finish(), None)
                }
            }?;
            Ok(format!("Saved {}{remark}", path.display()))
        })
    }
}

fn photo_size(settings: &PhotoSettings, projection: Projection, aspect: f64) -> UVec2 {
    let PhotoSettings { width, height, .. } = *settings;
    match projection {
        Projection::Panorama => UVec2::new(2, 1) * (width / 2),
        Projection::Cubemap => UVec2::new(6, 1) * (width / 6),
        _ if height == 0 => UVec2::new(width, (f64::from(width) / aspect).round().max(1.0) as u32),
        _ => UVec2::new(width, height),
    }
}
