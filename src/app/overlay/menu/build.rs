//! The page of tools and blocks.

use egui::{DragValue, Ui};

use super::Menu;
use crate::app::builder::{Builder, Tool};
use crate::app::overlay::controls::{self, buttons, path_field};
use crate::app::overlay::{hud, theme};
use crate::app::{Action, Session};
use crate::settings::{BrushOperation, BrushShape, Field};
use crate::{MAX_COORDINATE, MarkerKind};

impl Menu {
    pub(super) fn build(&mut self, ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
        let (keys, builder) = (&session.settings.keys, &session.builder);
        let tools = [
            ("Block", keys.block_tool, Tool::Block),
            ("Brush", keys.brush_tool, Tool::Brush),
            ("Stamp", keys.stamp_tool, Tool::Stamp),
            ("Select", keys.select_tool, Tool::Select),
            ("Figures", keys.figure_tool, Tool::Figure),
        ];
        let tools = tools.map(|(name, key, tool)| (format!("{name} ({})", key.name()), tool));
        let tool = builder.is_active.then_some(builder.tool);
        theme::caption(ui, "Tool");
        actions.extend(buttons(ui, 3, tools, |it| Some(*it) == tool).map(|chosen| {
            if Some(chosen) == tool { Action::ToggleBuilding } else { Action::Choose(chosen) }
        }));
        let history = [("Undo", keys.undo, Action::Undo), ("Redo", keys.redo, Action::Redo)];
        let history = history.map(|(name, key, it)| (format!("{name} ({})", key.name()), it));
        actions.extend(buttons(ui, 2, history, |_| false));
        let help = tool.map_or("Choose a tool to build.".to_owned(), |_| hud::tool_help(session));
        ui.label(theme::muted(help).small());

        match tool {
            None => {}
            Some(Tool::Block) => self.picker.show(ui, session),
            Some(Tool::Brush) => {
                self.brush(ui, session);
                self.picker.show(ui, session);
            }
            Some(Tool::Stamp) => {
                theme::caption(ui, "Model");
                let path = path_field(ui, &mut self.stamp_path, "castle.vox", "Load");
                actions.extend(path.map(Action::LoadStamp));
            }
            Some(Tool::Select) => selection(ui, session, actions),
            Some(Tool::Figure) => figures(ui, session),
        }

        theme::caption(ui, "World");
        if let Some(path) = session.world.path.as_ref().filter(|_| session.world.is_kept()) {
            ui.label(theme::muted(format!("Saved automatically to {}", path.display())).small());
        } else {
            ui.label(theme::muted("Name a file, and your edits are saved as you build.").small());
            let path = path_field(ui, &mut self.world_path, "my.voxray", "Keep");
            actions.extend(path.map(Action::KeepAs));
        }
        self.group(ui, "build", &session.settings, |_| true);
    }

    fn brush(&mut self, ui: &mut Ui, session: &Session) {
        let brush = &session.settings.brush;
        let applies = |field: &Field| match field.name {
            "height" | "length" => matches!(brush.shape, BrushShape::Box | BrushShape::Ellipsoid),
            "tube" => brush.shape == BrushShape::Torus,
            "blend" => brush.operation == BrushOperation::Blend,
            "noise_size" => brush.noise > 0.0,
            _ => true,
        };
        theme::caption(ui, "Brush");
        self.group(ui, "brush", &session.settings, applies);
    }
}

fn figures(ui: &mut Ui, session: &mut Session) {
    theme::caption(ui, "Place");
    let (kinds, chosen) = (
        [("A skeleton", MarkerKind::Enemy), ("The start", MarkerKind::Start)],
        &mut session.builder.figure,
    );
    *chosen = buttons(ui, 2, kinds, |kind| kind == chosen).unwrap_or(*chosen);
}

fn selection(ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
    let Builder { selection: Some(corners), .. } = &mut session.builder else { return };
    theme::caption(ui, "Region");
    for (label, corner) in ["From", "To"].into_iter().zip(&mut *corners) {
        controls::row(ui, label, "X, Y and Z of a corner's cell.", |ui| {
            for coordinate in corner.as_mut() {
                ui.add(DragValue::new(coordinate).range(-MAX_COORDINATE..=MAX_COORDINATE));
            }
        });
    }
    let export = format!("Export .vox ({})", session.settings.keys.export.name());
    match buttons(ui, 2, [("Up to the sky".to_owned(), false), (export, true)], |_| false) {
        Some(true) => actions.push(Action::Export),
        Some(false) => {
            let higher = usize::from(corners[1].y >= corners[0].y);
            corners[higher].y = session.world.scene().bounds().max.y;
        }
        None => {}
    }
}
