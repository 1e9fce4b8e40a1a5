//! The offer to keep edits before they are lost.

use egui::{Context, Id, Modal, RichText, TextEdit};

use super::{controls, theme};
use crate::app::session::{Answer, Question};

pub fn show(context: &Context, question: &mut Question) -> Option<Answer> {
    let frame = theme::card().fill(theme::PANEL.to_opaque()).inner_margin(16);
    let modal = Modal::new(Id::new("question")).frame(frame).show(context, |ui| {
        ui.set_width(f32::min(400.0, context.content_rect().width() - 56.0));
        ui.heading("Keep your edits?");
        ui.label(theme::muted("They are not in any file. Open this one later to go on building."));
        ui.add(TextEdit::singleline(&mut question.path).desired_width(f32::INFINITY).margin(5));
        if let Some(problem) = &question.problem {
            ui.label(RichText::new(problem.to_string()).color(theme::ALERT));
        }
        ui.add_space(4.0);
        let answers = [
            ("Keep (Enter)", Answer::Keep),
            ("Discard", Answer::Discard),
            ("Stay (Esc)", Answer::Stay),
        ];
        controls::buttons(ui, 3, answers, |answer| *answer == Answer::Keep)
    });
    modal.inner
}
