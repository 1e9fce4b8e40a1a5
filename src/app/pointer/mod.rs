//! Taking the mouse for looking around, and giving it back.

mod reports;

use glam::{DVec2, UVec2};
use reports::Reports;
use winit::window::{CursorGrabMode, Window};

/// An absolute pointer ends at the window's sides, so within this share of the width from them the
/// camera keeps turning, by this many counts a second.
const EDGE: f64 = 0.04;
const EDGE_SPEED: f64 = 750.0;

#[derive(Default)]
pub struct Pointer {
    grab: Option<CursorGrabMode>,
    reports: Reports,
    /// Where the cursor is, in pixels, while that turns the camera.
    cursor: Option<DVec2>,
}

impl Pointer {
    pub fn is_captured(&self) -> bool {
        self.grab.is_some()
    }

    pub fn capture(&mut self, window: &Window) {
        // X11 cannot lock the cursor and macOS cannot confine it. Windows would lock it wherever it
        // is, even over another window, but holds a confined and hidden one in the middle.
        let modes = [CursorGrabMode::Locked, CursorGrabMode::Confined];
        let mut modes = modes.into_iter().skip(usize::from(cfg!(windows)));
        self.grab = modes.find(|mode| window.set_cursor_grab(*mode).is_ok());
        self.cursor = None;
        window.set_cursor_visible(!self.hides_cursor());
    }

    pub fn release(&mut self, window: &Window) {
        // A window that has lost its grab has nothing to give back.
        let _ = window.set_cursor_grab(CursorGrabMode::None);
        // winit lifts its confinement only while the window is still the active one, which it need
        // not be by the time it hears that the focus has gone.
        #[cfg(windows)]
        if self.is_captured() {
            let _ = winsafe::ClipCursor(None);
        }
        window.set_cursor_visible(true);
        (self.grab, self.cursor) = (None, None);
    }

    /// Call this after the overlay, since egui shows the cursor whenever it sets its shape.
    pub fn update_cursor(&self, window: &Window) {
        if self.is_captured() {
            window.set_cursor_visible(!self.hides_cursor());
        }
    }

    /// The counts to turn by for a raw report of the device.
    pub fn device_moved(&mut self, report: DVec2) -> Option<DVec2> {
        let motion = self.reports.read(report);
        self.cursor = self.cursor.filter(|_| self.follows_cursor());
        // Wayland and macOS, which lock, turn positions into motion themselves.
        self.grab.map(|grab| if grab == CursorGrabMode::Locked { report } else { motion })
    }

    /// The counts to turn by for a new place of the cursor.
    pub fn cursor_moved(&mut self, place: DVec2) -> Option<DVec2> {
        let now = self.follows_cursor().then_some(place);
        let before = std::mem::replace(&mut self.cursor, now);
        Some(now? - before?)
    }

    /// The counts to turn by in a frame of `seconds`, apart from any movement.
    pub fn advance(&mut self, seconds: f64, window: UVec2) -> Option<DVec2> {
        self.reports.end_frame(seconds);
        let across = self.cursor?.x / f64::from(window.x) - 0.5;
        (across.abs() > 0.5 - EDGE).then(|| DVec2::X * across.signum() * EDGE_SPEED * seconds)
    }

    /// The units of absolute reports are unknown, but the cursor follows them in pixels.
    fn follows_cursor(&self) -> bool {
        self.grab == Some(CursorGrabMode::Confined) && self.reports.are_positions()
    }

    /// A cursor that is followed must be free to move, which on Windows a hidden one is not.
    fn hides_cursor(&self) -> bool {
        self.is_captured() && !self.follows_cursor()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WINDOW: UVec2 = UVec2::new(1000, 500);

    /// The turn as a pointer of Windows, which reports 65,536 units a screen, visits `columns`.
    fn sweep(pointer: &mut Pointer, columns: impl Iterator<Item = u32>) -> DVec2 {
        let turns = columns.flat_map(|column| {
            let place = DVec2::new(column.into(), 250.0);
            [pointer.device_moved(place * 34.0), pointer.cursor_moved(place)]
        });
        turns.flatten().sum()
    }

    fn confined() -> Pointer {
        Pointer { grab: Some(CursorGrabMode::Confined), ..Pointer::default() }
    }

    #[test]
    fn an_absolute_pointer_turns_by_its_pixels_and_on_at_the_sides() {
        let mut pointer = confined();
        assert_eq!(sweep(&mut pointer, 500..=600), DVec2::new(100.0, 0.0));
        assert!(pointer.advance(0.1, WINDOW).is_none() && !pointer.hides_cursor());
        assert_eq!(sweep(&mut pointer, (1..600).rev()), DVec2::new(-599.0, 0.0));
        assert_eq!(pointer.advance(0.1, WINDOW), Some(DVec2::new(-75.0, 0.0)));
    }

    #[test]
    fn a_mouse_takes_over_again_and_its_cursor_counts_for_nothing() {
        let mut pointer = confined();
        sweep(&mut pointer, 990..999);
        assert_eq!(pointer.device_moved(DVec2::new(-3.0, 1.0)), Some(DVec2::new(-3.0, 1.0)));
        assert!(pointer.advance(0.1, WINDOW).is_none() && pointer.hides_cursor());
        assert_eq!([995.0, 990.0].map(|x| pointer.cursor_moved(DVec2::splat(x))), [None; 2]);
    }

    #[test]
    fn a_free_pointer_turns_nothing() {
        let mut pointer = Pointer::default();
        assert_eq!(sweep(&mut pointer, 900..999), DVec2::ZERO);
        assert_eq!([pointer.advance(0.1, WINDOW), pointer.device_moved(DVec2::ONE)], [None; 2]);
    }
}
