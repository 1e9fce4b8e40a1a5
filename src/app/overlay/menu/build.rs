//! The page of tools and blocks.

use egui::{Color32, DragValue, Mesh, Rect, Rgba, Sense, Stroke, StrokeKind, Ui, vec2};
use glam::{Vec2, Vec3};

use super::Menu;
use crate::app::builder::{Builder, Tool};
use crate::app::overlay::controls::{self, buttons, path_field};
use crate::app::overlay::{hud, theme};
use crate::app::{Action, Session};
use crate::settings::{BrushOperation, BrushShape, Field};
use crate::{Block, MAX_COORDINATE, MarkerKind, Surface, palette};

const SWATCH: f32 = 27.0;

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
            Some(Tool::Block) => blocks(ui, session),
            Some(Tool::Brush) => {
                self.brush(ui, session);
                blocks(ui, session);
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

fn blocks(ui: &mut Ui, session: &mut Session) {
    theme::caption(ui, &format!("Block: {}", hud::block_name(session)));
    let table = session.scene().blocks();
    ui.horizontal_wrapped(|ui| {
        for id in palette() {
            if swatch(ui, &table[usize::from(id)], id == session.builder.block) {
                session.builder.block = id;
            }
        }
    });
}

/// Lamps are round and glass is hollow. Returns whether it was clicked.
fn swatch(ui: &mut Ui, block: &Block, is_chosen: bool) -> bool {
    let (place, response) = ui.allocate_exact_size(vec2(SWATCH, SWATCH), Sense::click());
    let paint = |colour: Vec3| Color32::from(Rgba::from_rgb(colour.x, colour.y, colour.z));
    let (painter, colour) = (ui.painter(), paint(block.mean_top_colour()));
    if let Some(patches) = block.icon() {
        painter.rect_filled(place, 3, Color32::from_gray(96));
        painter.add(portrait(patches, place));
    } else if block.emission != Vec3::ZERO {
        let glow = paint(block.emission / block.emission.max_element());
        painter.circle_filled(place.center(), SWATCH / 2.0, glow);
    } else if block.surface == Surface::Glass {
        let fill = colour.gamma_multiply(0.3);
        painter.rect(place, 3, fill, Stroke::new(2.0, colour), StrokeKind::Inside);
    } else {
        painter.rect_filled(place, 3, colour);
    }
    if is_chosen {
        let stroke = Stroke::new(2.0, Color32::WHITE);
        painter.rect_stroke(place.expand(1.0), 4, stroke, StrokeKind::Outside);
    }
    response.on_hover_text(theme::title(block.kind())).clicked()
}

fn portrait(patches: Vec<([Vec2; 4], Vec3)>, place: Rect) -> Mesh {
    let mut mesh = Mesh::default();
    for (corners, colour) in patches {
        let first = mesh.vertices.len() as u32;
        for corner in corners {
            let offset = vec2(corner.x, corner.y) * place.width();
            mesh.colored_vertex(
                place.center() + offset,
                Rgba::from_rgb(colour.x, colour.y, colour.z).into(),
            );
        }
        mesh.add_triangle(first, first + 1, first + 2);
        mesh.add_triangle(first, first + 2, first + 3);
    }
    mesh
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
