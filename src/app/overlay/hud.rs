//! Notices, hints and labels over the picture.

use egui::{Align2, Color32, Context, FontId, Id, LayerId, Order, Pos2, Rect, vec2};

use super::{Status, theme};
use crate::app::Session;
use crate::app::builder::Tool;
use crate::{MarkerKind, Mode};

pub const GAP: &str = "   \u{B7}   ";
/// How long the keys are shown after the start, in seconds.
const HINT_SECONDS: f64 = 15.0;

/// Stacks cards from the bottom of `free`, and returns the height from which it is still free.
pub fn show(
    context: &Context,
    free: Rect,
    session: &mut Session,
    status: &Status,
    in_menu: bool,
) -> f32 {
    let window = context.content_rect();
    if let Some(progress) = status.compiling.filter(|_| status.is_blank) {
        let text = format!("{}\nOnly the first time takes long.", compiling(progress));
        return card(context, free.center(), free.width(), &text, theme::TEXT).top();
    }
    let mut lines: Vec<(String, Color32)> = Vec::new();
    for notice in session.notices.current() {
        let colour = if notice.is_warning { theme::ACCENT } else { theme::TEXT };
        lines.push((notice.text.clone(), colour));
    }
    lines.extend(status.stats.notice.clone().map(|text| (text, theme::ACCENT)));
    lines.extend(activities(session, status));
    if !in_menu && status.is_looking && session.is_photographing() {
        let [take, leave] =
            [session.settings.keys.screenshot, session.settings.keys.photo].map(|key| key.name());
        let help = format!("Click focuses{GAP}{take} takes the photograph{GAP}{leave} leaves");
        lines.push((help, theme::TEXT));
    } else if !in_menu && status.is_looking && session.builder.is_active {
        lines.push((tool_help(session), theme::TEXT));
    } else if let Some(round) = session.round.as_ref().filter(|_| !in_menu && status.is_looking) {
        let is_new = round.seconds() < HINT_SECONDS && round.fight.outcome.is_none();
        lines.extend(is_new.then(|| (game_hint(session), theme::TEXT)));
    } else if !in_menu && status.frame.seconds < HINT_SECONDS {
        lines.push((hint(session), theme::TEXT));
    } else if !(in_menu || status.is_looking || session.is_orbiting())
        && session.tour_progress().is_none()
    {
        lines.push(("Click to look around".to_owned(), theme::MUTED));
    }
    let mut bottom = free.center_bottom() - vec2(0.0, theme::MARGIN);
    for (text, colour) in lines.into_iter().rev() {
        let card = card(context, bottom, free.width(), &text, colour);
        bottom.y = card.top() - 4.0;
    }

    if status.frame.mode == Mode::Split {
        let reference = format!("Reference, {} samples", status.stats.reference_samples);
        for (third, text) in [(0.5, "Noisy"), (1.5, "Filtered"), (2.5, &reference)] {
            let place = window.left_top() + vec2(window.width() * third / 3.0, 44.0);
            if free.contains(place) {
                card(context, place, window.width() / 3.0, text, theme::TEXT);
            }
        }
    }
    bottom.y
}

fn compiling((done, total): (usize, usize)) -> String {
    format!("Compiling shaders, {done} of {total}")
}

fn activities(session: &Session, status: &Status) -> impl Iterator<Item = (String, Color32)> {
    let samples = status.stats.reference_samples;
    let ongoing = [
        status.compiling.map(compiling),
        session.is_busy().then(|| "Loading\u{2026}".to_owned()),
        session.world.is_editing().then(|| "Building\u{2026}".to_owned()),
        session.job.as_ref().map(|job| job.label()),
        (status.frame.mode == Mode::Reference).then(|| format!("Reference, {samples} samples")),
        session.tour_progress().map(|(time, length)| format!("Tour, {time:.0} of {length:.0} s")),
    ];
    let recording = [
        session.recorded_seconds().map(|seconds| format!("Recording, {seconds:.0} s")),
        status.captured_frames.map(|frames| format!("Capturing, {frames} frames")),
    ];
    let ongoing = ongoing.into_iter().flatten().map(|text| (text, theme::MUTED));
    ongoing.chain(recording.into_iter().flatten().map(|text| (text, theme::ALERT)))
}

fn hint(session: &Session) -> String {
    let keys = &session.settings.keys;
    let go = [keys.forward, keys.left, keys.back, keys.right].map(|key| key.name()).join(" ");
    let [up, down, walk, build, photo, menu] =
        [keys.up, keys.down, keys.walk, keys.build, keys.photo, keys.menu].map(|key| key.name());
    let moving = if session.is_orbiting() {
        format!("Drag orbits{GAP}right-drag pans{GAP}wheel zooms{GAP}{} flies", keys.orbit.name())
    } else if session.is_walking() {
        format!("{go} walk{GAP}{up} jumps{GAP}{walk} flies")
    } else {
        format!("{go} fly{GAP}{up} rises{GAP}{down} sinks{GAP}{walk} walks")
    };
    let game = keys.game.name();
    format!(
        "{moving}\n{build} builds{GAP}{photo} photographs{GAP}{game} fights{GAP}{menu} opens the menu"
    )
}

fn game_hint(session: &Session) -> String {
    let keys = &session.settings.keys;
    let [run, game] = [keys.boost, keys.game].map(|key| key.name());
    format!("Left swings the axe{GAP}{run} runs{GAP}{game} leaves the game")
}

/// What is in hand, and on a second line how to use it.
pub fn tool_help(session: &Session) -> String {
    let (builder, keys, brush) =
        (&session.builder, &session.settings.keys, &session.settings.brush);
    let [turn, undo, export] = [keys.turn, keys.undo, keys.export].map(|key| key.name());
    let block = block_name(session);
    match builder.tool {
        Tool::Block => format!(
            "{block}{GAP}wheel chooses{GAP}middle picks\nLeft removes{GAP}right places{GAP}{undo} undoes"
        ),
        Tool::Brush => format!(
            "{block} {}, radius {:.1}\nLeft subtracts{GAP}right {}s{GAP}{turn} turns{GAP}{undo} undoes",
            brush.shape, brush.radius, brush.operation
        ),
        Tool::Stamp => builder.stamp.as_ref().map_or_else(
            || "Drop a .vox file on the window, or name one in the menu".to_owned(),
            |stamp| {
                format!("{}\nRight stamps{GAP}left or {turn} turns{GAP}{undo} undoes", stamp.name)
            },
        ),
        Tool::Figure => {
            let figure =
                if builder.figure == MarkerKind::Start { "The start" } else { "A skeleton" };
            let game = keys.game.name();
            format!(
                "{figure}{GAP}{turn} chooses{GAP}{game} fights\nLeft removes{GAP}right places{GAP}{undo} undoes"
            )
        }
        Tool::Select => {
            let size = builder.selected().map(|region| region.size());
            let size = size.map(|size| format!("{} by {} by {}", size.x, size.y, size.z));
            let size = size.unwrap_or_else(|| "Nothing is selected".to_owned());
            format!("{size}\nLeft and right set the corners{GAP}{export} exports")
        }
    }
}

pub fn block_name(session: &Session) -> String {
    match session.scene().blocks()[usize::from(session.builder.block)].label() {
        "" => "Stamped colour".to_owned(),
        name => theme::title(name),
    }
}

/// Paints text on a card above `bottom`, and returns where.
fn card(context: &Context, bottom: Pos2, room: f32, text: &str, colour: Color32) -> Rect {
    let padding = vec2(12.0, 6.0);
    let painter = context.layer_painter(LayerId::new(Order::Middle, Id::new("hud")));
    let width = (room - 2.0 * (theme::MARGIN + padding.x)).max(80.0);
    let text = painter.layout(text.to_owned(), FontId::proportional(14.0), colour, width);
    let card = Align2::CENTER_BOTTOM.anchor_size(bottom, text.size() + 2.0 * padding);
    painter.rect_filled(card, 6, theme::PANEL);
    painter.galley(card.min + padding, text, colour);
    card
}
