//! Taking the mouse for looking around, and giving it back.

use winit::window::{CursorGrabMode, Window};

#[derive(Default)]
pub struct Pointer {
    is_captured: bool,
}

impl Pointer {
    pub fn is_captured(&self) -> bool {
        self.is_captured
    }

    pub fn capture(&mut self, window: &Window) {
        // X11 cannot lock the cursor and macOS cannot confine it. Motion is read raw either way.
        let grab = |mode| window.set_cursor_grab(mode).is_ok();
        self.is_captured = grab(CursorGrabMode::Locked) || grab(CursorGrabMode::Confined);
        window.set_cursor_visible(!self.is_captured);
    }

    pub fn release(&mut self, window: &Window) {
        // A window that has lost its grab has nothing to give back.
        let _ = window.set_cursor_grab(CursorGrabMode::None);
        window.set_cursor_visible(true);
        self.is_captured = false;
    }
}
