//! What a renderer refuses. A command fails at that, but a window says so and goes on.

use super::Session;
use super::notices::Topic;
use crate::settings::{Change, Tracing};
use crate::{DeviceInfo, Renderer, Scene};

impl Session {
    /// Whether the device can follow `change`. If not, a notice says why.
    pub(super) fn accepts(&mut self, change: &Change, device: &DeviceInfo) -> bool {
        let changed = self.settings.clone().with([change]);
        self.can_trace(changed.render.tracing, device)
    }

    /// Puts right what has come from elsewhere: remembered settings, options or a tour.
    pub(super) fn keep_within(&mut self, device: &DeviceInfo) {
        if !self.can_trace(self.settings.render.tracing, device) {
            self.settings.render.tracing = Tracing::Auto;
        }
    }

    pub(super) fn show_if_it_fits(&mut self, scene: Scene, renderer: &mut Renderer) {
        let fits = renderer.check_room(&scene, &self.settings).map_err(|it| self.notices.warn(it));
        renderer.set_scene(fits.map_or_else(|()| Scene::empty(), |()| scene));
    }

    /// The chunks that the scene's source has failed to give stay empty.
    pub(super) fn hear_of_failures(&mut self, renderer: &mut Renderer) {
        if let Some(failure) = renderer.take_source_failure() {
            self.notices.report_on(Topic::Chunks, Err(failure));
        }
    }

    fn can_trace(&mut self, way: Tracing, device: &DeviceInfo) -> bool {
        let Err(refusal) = device.check_tracing(way) else { return true };
        self.notices.report_on(Topic::Tracing, Err(refusal));
        false
    }
}

#[cfg(test)]
#[test]
fn ray_queries_that_the_device_lacks_are_refused_with_one_notice() {
    use crate::app::Opened;
    use crate::testing::settings;
    use crate::{Camera, DeviceKind, Opener};

    let camera = Camera::look_at([0.0; 3], [1.0; 3]).unwrap();
    let opened = Opened::new(None, &Opener::default()).unwrap();
    let mut session = Session::new(opened, camera, settings("render.tracing=query"));
    let mut device =
        DeviceInfo { has_ray_queries: true, ..DeviceInfo::named("Card", DeviceKind::Discrete) };
    let [query, pipeline] =
        ["query", "pipeline"].map(|way| Change::parse("render.tracing", way).unwrap());
    session.keep_within(&device);
    assert!(session.settings.render.tracing == Tracing::Query && session.accepts(&query, &device));

    device.has_ray_queries = false;
    session.keep_within(&device);
    assert_eq!(session.settings.render.tracing, Tracing::Auto);
    assert!(!session.accepts(&query, &device) && session.accepts(&pipeline, &device));
    let [notice] = session.notices.current() else { panic!() };
    assert!(notice.is_warning && notice.text.starts_with("Card has no ray queries"));
}
