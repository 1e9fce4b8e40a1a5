//! The page of tools and blocks.

use egui::{Color32, DragValue, Mesh, Rect, Rgba, Sense, Stroke, StrokeKind, Ui, vec2};
use glam::{Vec2, Vec3};

use super::Menu;
use crate::MarkerKind;
use crate::app::builder::{Builder, Tool};
use crate::app::overlay::controls::{self, buttons, path_field};
use crate::app::overlay::{hud, theme};
use crate::app::{Action, Session};
use crate::camera::MAX_COORDINATE;
use crate::cells::blocks::palette;
use crate::cells::form::Facet;
use crate::cells::{Block, Surface};
use crate::settings::{BrushOperation, BrushShape, Field};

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
    if let Some(form) = &block.form {
        painter.rect_filled(place, 3, Color32::from_gray(96));
        painter.add(portrait(&form.facets, place));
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

/// A shape seen from above a corner, by the painter's algorithm.
fn portrait(facets: &[Facet], place: Rect) -> Mesh {
    let [right, up, towards] =
        [[-0.5, 0.0, -0.866], [-0.433, 0.866, 0.25], [0.75, 0.5, -0.433]].map(Vec3::from);
    let mut patches = Vec::new();
    for facet in facets.iter().filter(|facet| facet.presence.rolls.start == 0) {
        let ([corner, down, across], [start, below, beside]) = (facet.outline, facet.on_sprite);
        let (sprite, light) = (facet.paint.sprite(), 0.75 + 0.5 * facet.normal().dot(up));
        let side = if sprite.is_some() { 12 } else { 1 };
        for index in 0..side * side {
            let share = |[x, y]: [f32; 2]| {
                (Vec2::new((index % side) as f32 + x, (index / side) as f32 + y)) / side as f32
            };
            let middle = share([0.5; 2]);
            let texel =
                sprite.map(|sprite| sprite.at(start + below * middle.x + beside * middle.y));
            let colour = texel.as_ref().map_or(facet.mean.albedo, |texel| texel.colour) * light;
            let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(share);
            let corners = corners.map(|at| corner + down * at.x + across * at.y - 0.5);
            patches
                .extend(texel.is_none_or(|texel| texel.alpha > 0.5).then_some((corners, colour)));
        }
    }
    let depth = |corners: &[Vec3; 4]| corners.iter().sum::<Vec3>().dot(towards);
    patches.sort_by(|one, other| depth(&one.0).total_cmp(&depth(&other.0)));
    let mut mesh = Mesh::default();
    for (corners, colour) in patches {
        let first = mesh.vertices.len() as u32;
        for corner in corners {
            let offset = vec2(corner.dot(right), -corner.dot(up)) * 0.66 * place.width();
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
