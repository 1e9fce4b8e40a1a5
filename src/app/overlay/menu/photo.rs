//! The page of photo mode.

use egui::{Slider, SliderClamping, Ui};

use super::Menu;
use crate::Projection;
use crate::app::overlay::controls::{self, buttons};
use crate::app::overlay::theme;
use crate::app::session::{FARTHEST_FOCUS, NEAREST_FOCUS};
use crate::app::{Action, Session};
use crate::settings::Field;
use crate::studio::PROJECTIONS;

impl Menu {
    pub(super) fn photo(&mut self, ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
        let keys = &session.settings.keys;
        let (is_on, take) = (session.is_photographing(), keys.screenshot.name());
        let toggle = (format!("Photo mode ({})", keys.photo.name()), Action::TogglePhotoMode);
        let take = is_on.then(|| (format!("Take ({take})"), Action::Screenshot));
        ui.add_space(4.0);
        let is_selected = |action: &Action| is_on && *action == Action::TogglePhotoMode;
        actions.extend(buttons(ui, 2, [toggle].into_iter().chain(take), is_selected));
        if !is_on {
            let about = "Stops time and traces the view until it is free of noise.";
            ui.label(theme::muted(about).small());
            return;
        }

        theme::caption(ui, "Lens");
        let (camera, settings) = (&mut session.camera, &session.settings);
        let projections = PROJECTIONS.map(|(name, projection)| (theme::title(name), projection));
        let chosen = buttons(ui, 2, projections, |projection| *projection == camera.projection);
        camera.projection = chosen.unwrap_or(camera.projection);
        let has_lens = camera.projection == Projection::Perspective;
        let is_flat = has_lens || camera.projection == Projection::Orthographic;
        if is_flat {
            let focus = if has_lens { "Focus distance" } else { "Framed distance" };
            for (label, help, value, range) in [
                ("Field of view", "Vertical, in degrees.", &mut camera.fov, 5.0..=140.0),
                (focus, "In blocks.", &mut camera.focus_distance, NEAREST_FOCUS..=FARTHEST_FOCUS),
            ] {
                let slider = Slider::new(value, range).logarithmic(true).max_decimals(1);
                // Else showing a value would round it, and start the picture afresh.
                let slider = slider.clamping(SliderClamping::Edits).update_while_editing(false);
                controls::row(ui, label, help, |ui| ui.add(slider));
            }
        }
        self.group(ui, "photo", settings, |field| field.name == "aperture" && has_lens);
        let hour = Field::find("time.of_day").expect("the setting is declared");
        self.setting(ui, "Time of day", hour, settings);
        let curve = Field::find("exposure.curve").expect("the setting is declared");
        self.setting(ui, "Tone curve", curve, settings);
        if has_lens {
            ui.label(theme::muted("Click in the picture to focus there.").small());
        }

        let size = session.photo_frame(ui.ctx().content_rect().aspect_ratio().into()).size;
        theme::caption(ui, &format!("File: {} by {}", size.x, size.y));
        let applies =
            |field: &Field| field.name != "aperture" && (is_flat || field.name != "height");
        self.group(ui, "photo", &session.settings, applies);
    }
}
