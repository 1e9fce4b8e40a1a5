//! The page of places, tours and captures.

use std::path::PathBuf;

use egui::Ui;

use super::Menu;
use crate::app::overlay::controls::{buttons, path_field};
use crate::app::overlay::{Status, theme};
use crate::app::{Action, Session};

impl Menu {
    pub(super) fn explore(
        &mut self,
        ui: &mut Ui,
        session: &Session,
        status: &Status,
        actions: &mut Vec<Action>,
    ) {
        let keys = &session.settings.keys;
        theme::caption(ui, "Go to");
        let spots = session.scene().offer().spots;
        if !spots.is_empty() {
            let spots =
                spots.iter().map(|&spot| (theme::title(&spot.to_string()), Action::GoTo(spot)));
            let anew =
                session.scene().is_pinned().then(|| ("New landscape".into(), Action::Open(None)));
            actions.extend(buttons(ui, 3, spots.chain(anew), |_| false));
        } else {
            let whole = session.scene().offer().whole;
            let frame_it =
                (if whole { "The whole model" } else { "The start" }, Action::FrameScene);
            actions.extend(buttons(
                ui,
                2,
                [frame_it, ("The landscape", Action::Open(None))],
                |_| false,
            ));
        }
        let open = path_field(ui, &mut self.scene_path, "A model, a world or a tour", "Open");
        actions.extend(open.map(|path| Action::Open(Some(path))));
        ui.label(theme::muted("Or drop the file on the window.").small());

        if !session.installation.worlds.is_empty() {
            theme::caption(ui, "Minecraft worlds");
            let entry = |path: &PathBuf| {
                let name = path.file_name().unwrap_or_default().display().to_string();
                (name, Action::Open(Some(path.clone())))
            };
            let worlds = session.installation.worlds.iter().map(entry);
            actions.extend(buttons(ui, 1, worlds, |_| false));
        }

        theme::caption(ui, &format!("Move ({})", keys.walk.name()));
        let (walks, orbits) = (session.is_walking(), session.is_orbiting());
        let to_flight = if orbits { Action::ToggleOrbiting } else { Action::ToggleWalking };
        let ways = [
            ("Fly", (to_flight, !walks && !orbits)),
            ("Walk", (Action::ToggleWalking, walks)),
            ("Orbit", (Action::ToggleOrbiting, orbits)),
        ];
        let count = 2 + u8::from(session.scene().offer().whole);
        let chosen = buttons(ui, count, ways.into_iter().take(count.into()), |way| way.1);
        actions.extend(chosen.filter(|way| !way.1).map(|way| way.0));

        theme::caption(ui, "Tours");
        let (is_playing, is_recording) =
            (session.tour_progress().is_some(), session.recorded_seconds().is_some());
        let play = if is_playing { "Stop the tour" } else { "Play the showcase" };
        let play = (is_playing || !spots.is_empty()).then(|| (play.into(), Action::ToggleTour));
        let record =
            format!("{} ({})", if is_recording { "Save" } else { "Record" }, keys.record.name());
        let intro = (!is_playing).then(|| ("Play the intro".into(), Action::PlayIntro));
        let tours = intro.into_iter().chain(play).chain([(record, Action::ToggleRecording)]);
        actions.extend(buttons(ui, 2, tours, |_| false));

        theme::caption(ui, "Tools");
        let capture =
            if status.captured_frames.is_some() { "Save capture" } else { "Capture timings" };
        let tools = [
            ("Screenshot", keys.screenshot, Action::Screenshot),
            ("Full screen", keys.full_screen, Action::ToggleFullScreen),
            ("Show timings", keys.timings, Action::ToggleTimings),
            (capture, keys.capture, Action::ToggleCapture),
        ];
        let tools = tools.map(|(label, key, action)| (format!("{label} ({})", key.name()), action));
        actions.extend(buttons(ui, 2, tools, |_| false));
    }
}
