//! What is drawn over the picture: the menu, the timings and short notices.

mod controls;
mod hud;
mod menu;
mod theme;
mod timings;

use menu::Menu;
use timings::Timings;
use winit::event::WindowEvent;
use winit::window::Window;

use super::{Action, Session};
use crate::gpu::{DeviceInfo, Drawing};
use crate::render::{Frame, FrameTimings, Stats};
use crate::settings::Field;

/// What the overlay shows that the session does not know.
pub struct Status<'a> {
    pub device: &'a DeviceInfo,
    pub stats: Stats,
    /// The frame as the renderer got it, after dynamic resolution.
    pub frame: &'a Frame,
    /// The next frame may stall while the driver compiles shaders.
    pub is_compiling: bool,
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
            // The font atlas is this wide, and is uploaded whole whenever it changes.
            Some(max_image_size.min(2048) as usize),
        );
        Self { context, input, menu: None, timings: Timings::default(), shows_timings: false }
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

    pub fn is_menu_open(&self) -> bool {
        self.menu.is_some()
    }

    pub fn toggle_timings(&mut self) {
        self.shows_timings ^= true;
    }

    pub fn is_typing(&self) -> bool {
        self.is_menu_open() && self.context.egui_wants_keyboard_input()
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
            hud::show(ui.ctx(), free, session, status, self.menu.is_some());
            if self.shows_timings {
                self.timings.show(ui.ctx(), status);
            }
        });
        self.input.handle_platform_output(window, output.platform_output);
        if status.is_looking {
            // egui shows the cursor again whenever it sets its shape.
            window.set_cursor_visible(false);
        }
        let drawing = Drawing {
            primitives: self.context.tessellate(output.shapes, output.pixels_per_point),
            textures: output.textures_delta,
            pixels_per_point: output.pixels_per_point,
        };
        (drawing, actions)
    }
}
