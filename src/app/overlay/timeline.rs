//! The poses of an animated model: a button that plays them, and a slider through them.

use egui::{Align2, Area, Button, Context, Frame, Id, Rect, Slider, Ui, vec2};

use super::theme;
use crate::app::Session;

/// For the button and the pose's number.
const CONTROLS_WIDTH: f32 = 190.0;

/// Returns the part of `free` that it takes.
pub fn show(context: &Context, free: Rect, session: &mut Session) -> Option<Rect> {
    let last = session.scene().poses() - 1;
    if last == 0 || session.tour_progress().is_some() {
        return None;
    }
    let area = Area::new(Id::new("timeline")).pivot(Align2::CENTER_BOTTOM).movable(false);
    let shown =
        area.fixed_pos(free.center_bottom() - vec2(0.0, theme::MARGIN)).show(context, |ui| {
            Frame::new().fill(theme::PANEL).corner_radius(6).inner_margin(6).show(ui, |ui| {
                ui.horizontal(|ui| {
                    let label = if session.is_playing() { "Pause" } else { "Play" };
                    if ui.add_sized([56.0, 22.0], Button::new(label)).clicked() {
                        session.toggle_playing();
                    }
                    ui.spacing_mut().slider_width =
                        (free.width() - CONTROLS_WIDTH).clamp(40.0, 480.0);
                    let mut pose = session.pose();
                    let slider =
                        Slider::new(&mut pose, 0..=last).show_value(false).trailing_fill(true);
                    let slider = ui.add(slider);
                    if slider.changed() {
                        session.scrub(pose);
                    } else if let Some(share) = tapped_share(ui, slider.rect) {
                        session.scrub((share * last as f32).round() as u32);
                    }
                    let digits = last.to_string().len();
                    ui.monospace(format!("{pose:digits$}/{last}"));
                });
            });
        });
    Some(shown.response.rect)
}

/// How far along `rail` a click was that fell between two frames, which a slider does not notice.
fn tapped_share(ui: &Ui, rail: Rect) -> Option<f32> {
    let place = ui.input(|input| {
        let pointer = &input.pointer;
        pointer.interact_pos().filter(|_| pointer.primary_pressed() && pointer.primary_released())
    });
    place.filter(|place| rail.contains(*place)).map(|place| (place.x - rail.left()) / rail.width())
}
