//! From the window system's events to actions.

use glam::DVec2;
use winit::event::{ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{KeyCode, PhysicalKey};

use super::{Action, Viewer};
use crate::Result;
use crate::app::builder::{Button, Tool};
use crate::app::keyboard::{key_at, rebind};
use crate::app::orbit::Gesture;
use crate::app::session::Answer;

/// One notch of the mouse wheel multiplies the flying speed by this.
const WHEEL_FACTOR: f64 = 1.25;
/// Touchpads scroll in pixels.
const PIXELS_PER_NOTCH: f64 = 40.0;

impl Viewer {
    pub fn handle(&mut self, event: WindowEvent) -> Result<()> {
        self.overlay.handle(&self.window, &event);
        let is_in_world = !self.overlay.is_menu_open() && self.session.question.is_none();
        let can_drag = self.session.is_orbiting() && !self.overlay.covers(self.drag.cursor);
        match event {
            WindowEvent::RedrawRequested if !self.is_closing() => self.draw()?,
            WindowEvent::CloseRequested => {
                self.act(Action::Quit);
                if self.session.question.is_some() {
                    self.window.set_minimized(false);
                }
            }
            WindowEvent::Destroyed => self.is_destroyed = true,
            WindowEvent::DroppedFile(path) => self.session.receive_dropped(path, self.aspect()),
            WindowEvent::Occluded(is_occluded) => self.is_occluded = is_occluded,
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            // Synthetic presses are keys that were already down when the focus came, as in Alt+Tab.
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } => self.key(&event),
            WindowEvent::Focused(false) => {
                self.keyboard.release_all();
                self.drag.release();
                self.pointer.release(&self.window);
            }
            // Later the focus may come from a click on the title bar, which must stay draggable.
            WindowEvent::Focused(true) if !self.has_had_focus => {
                self.has_had_focus = true;
                self.take_mouse();
            }
            WindowEvent::CursorMoved { position, .. } => {
                let cursor = DVec2::new(position.x, position.y);
                let counts = self.pointer.cursor_moved(cursor);
                self.turn(counts);
                let gesture = self.drag.move_to(cursor, self.window.inner_size().height.max(1));
                gesture.into_iter().for_each(|gesture| self.session.drag(gesture));
            }
            WindowEvent::MouseInput { state: ElementState::Released, .. } => self.drag.release(),
            WindowEvent::MouseInput { button, .. } if can_drag => {
                self.drag.press(button != MouseButton::Left || self.modifiers.alt_key());
            }
            WindowEvent::MouseInput { state: ElementState::Pressed, button, .. } if is_in_world => {
                self.click(button);
            }
            WindowEvent::MouseWheel { delta, .. } if is_in_world || can_drag => {
                self.scroll(match delta {
                    MouseScrollDelta::LineDelta(_, lines) => lines.into(),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / PIXELS_PER_NOTCH,
                });
            }
            _ => {}
        }
        Ok(())
    }

    /// For looking around. An orbit needs the cursor.
    pub(super) fn take_mouse(&mut self) {
        if !self.session.is_orbiting() {
            self.pointer.capture(&self.window);
        }
    }

    /// Frees the mouse when an orbit starts, and takes it when the user leaves one.
    pub(super) fn follow_orbiting(&mut self) {
        let is_orbiting = self.session.is_orbiting();
        let was_orbiting = std::mem::replace(&mut self.was_orbiting, is_orbiting);
        if is_orbiting && self.pointer.is_captured() {
            self.pointer.release(&self.window);
        } else if was_orbiting && !self.overlay.is_menu_open() && self.window.has_focus() {
            self.take_mouse();
        }
    }

    pub fn mouse_moved(&mut self, report: DVec2) {
        let counts = self.pointer.device_moved(report);
        self.turn(counts);
    }

    pub(super) fn turn(&mut self, counts: Option<DVec2>) {
        // Turning blindly would lose the first view.
        if let Some(counts) = counts.filter(|_| self.shown.is_some()) {
            self.session.look(counts);
        }
    }

    fn key(&mut self, event: &KeyEvent) {
        let PhysicalKey::Code(code) = event.physical_key else { return };
        let key = key_at(code);
        if !event.state.is_pressed() {
            return key.into_iter().for_each(|key| self.keyboard.release(key));
        }
        // Quitting goes by the letter: on a French keyboard the place of Q moves left.
        let is_q = match event.logical_key.to_text().filter(|letter| letter.is_ascii()) {
            Some(letter) => letter.eq_ignore_ascii_case("q"),
            None => code == KeyCode::KeyQ,
        };
        if is_q && self.modifiers.control_key() {
            return self.act(Action::Quit);
        }
        if self.session.question.is_some() {
            return match code {
                KeyCode::Enter | KeyCode::NumpadEnter if !event.repeat => {
                    self.act(Action::Answer(Answer::Keep))
                }
                KeyCode::Escape => self.act(Action::Answer(Answer::Stay)),
                _ => {}
            };
        }
        if event.repeat || self.overlay.is_typing() {
            return;
        }
        if let Some(field) = self.overlay.take_key_request() {
            let changes = key.map(|key| rebind(field, key, &self.session.settings));
            return self.act(Action::Set(changes.unwrap_or_default()));
        }
        if code == KeyCode::Escape {
            self.act(Action::ToggleMenu);
        } else if let Some(key) = key {
            self.keyboard.press(key);
            if let Some(action) = Action::bound_to(key, &self.session.settings.keys) {
                self.act(action);
            }
        }
    }

    /// The first click takes the mouse, and only later ones use a tool.
    fn click(&mut self, button: MouseButton) {
        match button {
            _ if !self.pointer.is_captured() => self.take_mouse(),
            MouseButton::Left => self.session.click(Button::Left),
            MouseButton::Middle => self.session.click(Button::Middle),
            MouseButton::Right => self.session.click(Button::Right),
            _ => {}
        }
    }

    fn scroll(&mut self, notches: f64) {
        let builder = &self.session.builder;
        if self.session.is_orbiting() {
            self.session.drag(Gesture::Zoom(notches));
        } else if builder.is_active
            && matches!(builder.tool, Tool::Block | Tool::Brush)
            && !self.session.is_photographing()
        {
            self.wheel += notches;
            self.session.builder.cycle_block(-self.wheel as i32);
            self.wheel = self.wheel.fract();
        } else {
            self.scale("controls.speed", WHEEL_FACTOR.powf(notches));
        }
    }
}
