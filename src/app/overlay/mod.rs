//! What is drawn over the picture: the menu, the timings, guides and short notices.

mod columns;
mod controls;
mod game;
mod guides;
mod hud;
mod menu;
mod painting;
mod question;
mod theme;
mod timeline;
mod timings;

use menu::Menu;
use painting::Drawing;
pub use painting::Painter;
use timings::Timings;
use winit::event::WindowEvent;
use winit::window::Window;

use super::{Action, Session};
use crate::settings::Field;
use crate::{DeviceInfo, Frame, FrameTimings, Stats};

/// With less width than this beside the menu, cards lie over the menu too.
const LEAST_ROOM: f32 = 160.0;
/// The width in which most notices take one line.
const NOTICE_ROOM: f32 = 400.0;

/// What the overlay shows that the session does not know.
pub struct Status<'a> {
    pub device: &'a DeviceInfo,
    pub stats: Stats,
    /// The frame as the renderer got it, after dynamic resolution.
    pub frame: &'a Frame,
    /// What dynamic resolution aims for.
    pub target_fps: f64,
    /// Of the shaders that what the user has asked for still lacks: those done, and their total.
    pub compiling: Option<(usize, usize)>,
    /// There is no picture until they are.
    pub is_blank: bool,
    pub captured_frames: Option<usize>,
    /// Whether the mouse turns the camera.
    pub is_looking: bool,
}

pub struct Overlay {
    context: egui::Context,
    input: egui_winit::State,
    menu: Option<Menu>,
    timings: Timings,
    shows_timings: bool,
    is_asking: bool,
    /// What the menu and the timeline leave of the window.
    picture: egui::Rect,
}

impl Overlay {
    pub fn new(window: &Window, max_image_size: u32) -> Self {
        let context = egui::Context::default();
        theme::apply(&context);
        context.options_mut(|options| options.zoom_with_keyboard = false);
        let input = egui_winit::State::new(
            context.clone(),
            egui::ViewportId::ROOT,
            window,
            Some(window.scale_factor() as f32),
            None,
            // The font atlas is this wide, and is uploaded whole whenever it grows.
            Some(max_image_size.min(2048) as usize),
        );
        Self {
            context,
            input,
            menu: None,
            timings: Timings::default(),
            shows_timings: false,
            is_asking: false,
            picture: egui::Rect::EVERYTHING,
        }
    }

    pub fn handle(&mut self, window: &Window, event: &WindowEvent) {
        // Outside a text field, keys fly: Space must not also press a button.
        if self.is_typing() || !matches!(event, WindowEvent::KeyboardInput { .. }) {
            let _ = self.input.on_window_event(window, event);
        }
    }

    /// Returns whether the menu is now open.
    pub fn toggle_menu(&mut self) -> bool {
        self.menu = self.menu.is_none().then(Menu::default);
        self.is_menu_open()
    }

    pub fn open_photo_page(&mut self) {
        self.menu = Some(Menu::at_photo_page());
    }

    pub fn close_menu(&mut self) {
        self.menu = None;
    }

    pub fn is_menu_open(&self) -> bool {
        self.menu.is_some()
    }

    pub fn toggle_timings(&mut self) {
        self.shows_timings ^= true;
    }

    pub fn shows_timings(&self) -> bool {
        self.shows_timings
    }

    pub fn is_typing(&self) -> bool {
        (self.is_menu_open() || self.is_asking) && self.context.egui_wants_keyboard_input()
    }

    /// Whether a click at this pixel is meant for the overlay.
    pub fn covers(&self, pixel: glam::DVec2) -> bool {
        let point = pixel.as_vec2() / self.context.pixels_per_point();
        self.is_asking || !self.picture.contains(egui::pos2(point.x, point.y))
    }

    /// The binding that waits for the next key.
    pub fn take_key_request(&mut self) -> Option<&'static Field> {
        self.menu.as_mut()?.key_request.take()
    }

    pub fn add_timings(&mut self, timings: FrameTimings) {
        self.timings.add(timings);
    }

    /// Lays out one frame, and returns it with what the user asked for.
    pub fn run(
        &mut self,
        window: &Window,
        session: &mut Session,
        status: &Status,
    ) -> (Drawing, Vec<Action>) {
        // A slider that rescaled itself while held would run away from the mouse.
        if !self.context.input(|input| input.pointer.any_down()) {
            self.context.set_zoom_factor(session.settings.window.menu_scale);
        }
        let mut actions = Vec::new();
        let output = self.context.run_ui(self.input.take_egui_input(window), |ui| {
            if let Some(menu) = &mut self.menu {
                menu.show(ui, session, status, &mut actions);
            }
            let free = ui.available_rect_before_wrap();
            if self.menu.is_some() && session.is_photographing() {
                actions.extend(focus_click(ui, free));
            }
            guides::show(ui.ctx(), free, session, status.is_looking);
            game::show(ui.ctx(), free, session);
            self.is_asking = session.question.is_some();
            if let Some(question) = &mut session.question {
                return actions.extend(question::show(ui.ctx(), question).map(Action::Answer));
            }
            let timeline = timeline::show(ui.ctx(), free, session);
            self.picture = timeline.map_or(free, |taken| free.with_max_y(taken.top()));
            let timings = self.shows_timings.then_some(&self.timings);
            show_cards(ui.ctx(), self.picture, timings, session, status, self.menu.is_some());
        });
        self.input.handle_platform_output(window, output.platform_output);
        let drawing = Drawing {
            primitives: self.context.tessellate(output.shapes, output.pixels_per_point),
            textures: output.textures_delta,
            pixels_per_point: output.pixels_per_point,
        };
        (drawing, actions)
    }
}

/// Notices lie beside the timings if there is room, and otherwise the timings keep above them.
fn show_cards(
    context: &egui::Context,
    free: egui::Rect,
    timings: Option<&Timings>,
    session: &mut Session,
    status: &Status,
    in_menu: bool,
) {
    let free = if free.width() < LEAST_ROOM { context.content_rect() } else { free };
    let columns = timings.map(|timings| timings.columns(free));
    let beside =
        columns.filter(|it| !it.is_shrunk() && it.card.left() - free.left() >= NOTICE_ROOM);
    let room = beside.map_or(free, |it| free.with_max_x(it.card.left()));
    let top = hud::show(context, room, session, status, in_menu);
    if let Some(timings) = timings {
        let above = || timings.columns(free.with_max_y(top + theme::MARGIN));
        timings.show(context, beside.unwrap_or_else(above), status);
    }
}

fn focus_click(ui: &egui::Ui, picture: egui::Rect) -> Option<Action> {
    let response = ui.interact(picture, egui::Id::new("viewfinder"), egui::Sense::click());
    let response = response.on_hover_cursor(egui::CursorIcon::Crosshair);
    let place = response.interact_pointer_pos().filter(|_| response.clicked())?;
    let window = ui.ctx().content_rect();
    let offset = (place - window.center()) / (window.height() / 2.0);
    Some(Action::Focus(glam::Vec2::new(offset.x, -offset.y).as_dvec2()))
}
