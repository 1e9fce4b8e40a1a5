//! Colours, type and spacing.

use egui::{Color32, CornerRadius, FontId, Frame, Margin, RichText, Stroke, TextStyle, Ui, vec2};

pub const ACCENT: Color32 = Color32::from_rgb(255, 190, 92);
pub const ALERT: Color32 = Color32::from_rgb(255, 122, 105);
pub const TEXT: Color32 = Color32::from_rgb(226, 230, 236);
pub const MUTED: Color32 = Color32::from_rgb(150, 159, 173);
pub const PANEL: Color32 = Color32::from_rgba_premultiplied(16, 19, 25, 240);
pub const WELL: Color32 = Color32::from_rgb(10, 12, 16);
const SELECTED: Color32 = Color32::from_rgb(150, 100, 34);

/// Between the edge of the picture and what floats over it.
pub const MARGIN: f32 = 12.0;

pub fn apply(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        for (text, font) in [
            (TextStyle::Heading, FontId::proportional(22.0)),
            (TextStyle::Body, FontId::proportional(14.0)),
            (TextStyle::Button, FontId::proportional(14.0)),
            (TextStyle::Small, FontId::proportional(12.0)),
            (TextStyle::Monospace, FontId::monospace(12.0)),
        ] {
            style.text_styles.insert(text, font);
        }
        // At a few frames a second, animations only delay the answer.
        style.animation_time = 0.0;
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = vec2(6.0, 6.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.interact_size = vec2(60.0, 22.0);
        style.spacing.slider_rail_height = 4.0;
        style.spacing.tooltip_width = 320.0;

        let visuals = &mut style.visuals;
        visuals.window_fill = PANEL.to_opaque();
        visuals.extreme_bg_color = WELL;
        visuals.slider_trailing_fill = true;
        visuals.indent_has_left_vline = false;
        visuals.selection.bg_fill = SELECTED;
        visuals.selection.stroke = Stroke::new(1.0, Color32::WHITE);
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.fg_stroke.color = TEXT;
        widgets.noninteractive.bg_stroke.color = Color32::from_rgb(44, 50, 61);
        for (state, fill) in [
            (&mut widgets.inactive, Color32::from_rgb(44, 50, 62)),
            (&mut widgets.open, Color32::from_rgb(44, 50, 62)),
            (&mut widgets.hovered, Color32::from_rgb(62, 70, 86)),
            (&mut widgets.active, SELECTED),
        ] {
            (state.bg_fill, state.weak_bg_fill) = (fill, fill);
            state.fg_stroke.color = TEXT;
            state.corner_radius = CornerRadius::same(4);
        }
    });
}

/// The background of what floats over the picture.
pub fn card() -> Frame {
    Frame::new().fill(PANEL).corner_radius(6).inner_margin(Margin::symmetric(12, 8))
}

pub fn caption(ui: &mut Ui, text: &str) {
    ui.add_space(8.0);
    ui.label(RichText::new(text.to_uppercase()).small().color(ACCENT).extra_letter_spacing(1.0));
}

pub fn muted(text: impl Into<String>) -> RichText {
    RichText::new(text).color(MUTED)
}

/// `sea_level` as "Sea level".
pub fn title(name: &str) -> String {
    let word = |word: &str| match word {
        "ao" | "taa" | "fps" | "fov" | "y" | "json" | "csv" | "png" | "jpg" | "exr" => {
            word.to_uppercase()
        }
        _ => word.to_owned(),
    };
    let mut title = name.split('_').map(word).collect::<Vec<_>>().join(" ");
    // The names of blocks come from files, and may start with anything.
    title.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    title
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_has_a_title() {
        let titles = ["sea_level", "target_fps", "\u{e9}rable", ""].map(title);
        assert_eq!(titles, ["Sea level", "Target FPS", "\u{e9}rable", ""]);
    }
}
