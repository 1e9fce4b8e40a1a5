//! A tour that is playing.

use std::ops::Bound;

use crate::studio::tour::{Props, Tour};
use crate::{Camera, Result, Scene, Settings};

/// Its objects leave the scene with it.
pub struct Playback {
    tour: Tour,
    time: f64,
    props: Props,
}

impl Playback {
    pub fn new(tour: Tour, scene: Scene) -> Self {
        Self { props: tour.props(scene), tour, time: 0.0 }
    }

    /// The seconds played, and the tour's length.
    pub fn progress(&self) -> (f64, f64) {
        (self.time, self.tour.duration())
    }

    pub fn has_ended(&self) -> bool {
        self.time >= self.tour.duration()
    }

    /// Moves the camera, the settings and the objects on. The skybox pins the eye between cuts.
    pub fn advance(
        &mut self,
        seconds: f64,
        camera: &mut Camera,
        settings: &mut Settings,
    ) -> Result<()> {
        let (tour, from, to) = (&self.tour, self.time, self.time + seconds);
        let span = (Bound::Excluded(from), Bound::Included(to));
        tour.changes_in(span).for_each(|change| change.apply(settings));
        let is_cut = tour.shot_start(from) != tour.shot_start(to);
        let pinned = (settings.render.skybox && !is_cut).then_some(camera.eye);
        self.time = to;
        let shown = self.show(camera);
        camera.eye = pinned.unwrap_or(camera.eye);
        shown
    }

    /// Puts the camera and the objects where they are now.
    pub fn show(&mut self, camera: &mut Camera) -> Result<()> {
        *camera = Camera { projection: camera.projection, ..self.tour.camera_at(self.time) };
        self.props.show(self.time)
    }
}
