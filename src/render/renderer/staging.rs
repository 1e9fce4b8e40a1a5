//! What a frame's settings ask to have at hand: the model in a pose, and an image for the sky.

use std::path::PathBuf;
use std::sync::Arc;

use super::Renderer;
use crate::render::request::Frame;
use crate::render::scene::ResidentScene;
use crate::settings::SkyModel;
use crate::sky_image::SkyImage;
use crate::{Error, Result};

/// The last image that was asked for, and how reading it went.
#[derive(Default)]
pub struct SkyFile(Option<(PathBuf, Result<Arc<SkyImage>>)>);

impl SkyFile {
    pub fn image_for(&self, frame: &Frame) -> Option<Arc<SkyImage>> {
        self.outcome_for(frame)?.as_ref().ok().cloned()
    }

    pub fn failure_for(&self, frame: &Frame) -> Option<&Error> {
        self.outcome_for(frame)?.as_ref().err()
    }

    fn outcome_for(&self, frame: &Frame) -> Option<&Result<Arc<SkyImage>>> {
        let (sky, (path, outcome)) = (&frame.settings.sky, self.0.as_ref()?);
        (sky.model == SkyModel::Image && sky.image == *path).then_some(outcome)
    }
}

impl Renderer {
    /// With the settings that the scene has of its own, and those of a map: no cloud over it, and no
    /// far view if all in sight is loaded.
    pub(super) fn completed(&self, frame: &Frame) -> Frame {
        let mut frame = frame.clone();
        self.source.ground.complete(&mut frame.settings);
        let offer = self.source.offer();
        if let Some(sight) = frame.loading_sight(offer) {
            frame.settings.clouds.enabled &= !offer.outdoors;
            frame.settings.horizon.enabled &= !sight.fits();
        }
        frame
    }

    pub(super) fn stage(&mut self, frame: &Frame) -> Result<()> {
        self.read_sky(frame)?;
        let needs_rig = self.needs_rig(frame);
        if needs_rig != self.scene.source().poses.is_rigged() {
            let shown = if needs_rig { self.source.rigged()? } else { self.source.clone() };
            self.scene = ResidentScene::new(shown, self.device.info());
            self.restart();
        }
        self.scene.source().poses.show(self.source.pose_at(&frame.settings, frame.seconds));
        Ok(())
    }

    fn needs_rig(&self, frame: &Frame) -> bool {
        let scene = &frame.settings.scene;
        self.source.poses() > 1
            && (scene.pose > 0 || scene.pose_rate > 0.0 || self.source.poses.is_rigged())
    }

    /// A renderer that keeps going does so under the uniform sky, and says why.
    fn read_sky(&mut self, frame: &Frame) -> Result<()> {
        let sky = &frame.settings.sky;
        if sky.model == SkyModel::Image && self.sky.outcome_for(frame).is_none() {
            self.sky.0 = Some((sky.image.clone(), SkyImage::open(&sky.image).map(Arc::new)));
            self.executor.forget("sky_image");
        }
        match self.sky.failure_for(frame).filter(|_| !self.keeps_going).cloned() {
            Some(error) => {
                self.sky = SkyFile::default();
                Err(error)
            }
            None => Ok(()),
        }
    }
}
