//! What the game shows over the picture: health, enemies, pain, and the end of a fight.

use egui::{
    Align2, Color32, Context, FontId, Id, LayerId, Mesh, Order, Painter, Pos2, Rect, Stroke, vec2,
};

use super::hud::GAP;
use super::theme;
use crate::app::Session;
use crate::app::round::Round;
use crate::game::{Fight, Outcome};

const BLOOD: Color32 = Color32::from_rgb(150, 8, 8);
const HEALTH: Color32 = Color32::from_rgb(214, 58, 48);

/// `free` is the part of the window that the menu leaves.
pub fn show(context: &Context, free: Rect, session: &Session) {
    let Some(round) = session.round.as_ref().filter(|_| session.is_fighting()) else { return };
    let painter = context.layer_painter(LayerId::new(Order::Background, Id::new("game")));
    let (painter, window) = (painter.with_clip_rect(free), context.content_rect());
    let player = &round.fight.player;
    let health = player.health as f32 / player.stats().health as f32;
    vignette(&painter, window, (0.8 * round.pain() as f32).max(0.6 - 2.0 * health));
    match round.fight.outcome {
        Some(outcome) => end_screen(&painter, free, round, outcome, session),
        None => {
            painter.circle(window.center(), 2.0, Color32::WHITE, Stroke::new(1.0, Color32::BLACK));
            status(&painter, free, &round.fight, health);
        }
    }
}

fn status(painter: &Painter, free: Rect, fight: &Fight, health: f32) {
    let card = Rect::from_min_size(
        free.right_top() + vec2(-theme::MARGIN - 184.0, theme::MARGIN),
        vec2(184.0, 56.0),
    );
    painter.rect_filled(card, 6, theme::PANEL);
    let bar = Rect::from_min_size(card.min + vec2(10.0, 10.0), vec2(164.0, 16.0));
    painter.rect_filled(bar, 3, Color32::from_rgb(58, 26, 28));
    painter.rect_filled(bar.with_max_x(bar.left() + bar.width() * health), 3, HEALTH);
    let (small, usual) = (FontId::proportional(12.0), FontId::proportional(14.0));
    painter.text(bar.center(), Align2::CENTER_CENTER, fight.player.health, small, Color32::WHITE);
    let left = format!("{} left", skeletons(fight.enemies_left()));
    painter.text(
        bar.center_bottom() + vec2(0.0, 6.0),
        Align2::CENTER_TOP,
        left,
        usual,
        theme::TEXT,
    );
}

fn skeletons(count: usize) -> String {
    format!("{count} skeleton{}", if count == 1 { "" } else { "s" })
}

fn end_screen(painter: &Painter, free: Rect, round: &Round, outcome: Outcome, session: &Session) {
    let (title, colour) = match outcome {
        Outcome::Won => ("The dead are at rest", theme::ACCENT),
        Outcome::Lost => ("You have fallen", theme::ALERT),
    };
    let band = Rect::from_center_size(free.center() - vec2(0.0, 24.0), vec2(free.width(), 132.0));
    painter.rect_filled(band, 0, Color32::from_black_alpha(205));
    let (seconds, keys) = (round.seconds() as u32, &session.settings.keys);
    let tally =
        format!("{} slain in {}:{:02}", skeletons(round.fight.slain()), seconds / 60, seconds % 60);
    let choices =
        format!("Click or {} fights again{GAP}{} leaves", keys.restart.name(), keys.game.name());
    let lines = [
        (title, 32.0, colour, -28.0),
        (&tally, 16.0, theme::TEXT, 10.0),
        (&choices, 14.0, theme::MUTED, 40.0),
    ];
    for (text, size, colour, down) in
        lines.into_iter().take(2 + usize::from(round.awaits_restart()))
    {
        painter.text(
            band.center() + vec2(0.0, down),
            Align2::CENTER_CENTER,
            text,
            FontId::proportional(size),
            colour,
        );
    }
}

/// Red that creeps in from the edges.
fn vignette(painter: &Painter, window: Rect, strength: f32) {
    const SEGMENTS: u32 = 32;
    if strength <= 0.0 {
        return;
    }
    let mut mesh = Mesh::default();
    for segment in 0..SEGMENTS {
        let way = egui::Vec2::angled(std::f32::consts::TAU * segment as f32 / SEGMENTS as f32);
        let point = |reach: f32| -> Pos2 { window.center() + way * window.size() * reach };
        mesh.colored_vertex(point(0.25), Color32::TRANSPARENT);
        mesh.colored_vertex(point(0.72), BLOOD.gamma_multiply(strength));
        let [inner, next] = [segment, (segment + 1) % SEGMENTS].map(|segment| 2 * segment);
        mesh.add_triangle(inner, inner + 1, next);
        mesh.add_triangle(inner + 1, next + 1, next);
    }
    painter.add(mesh);
}
