//! The one call to Windows that winit does not make.

/// Lets the cursor roam the whole desktop. winit lifts its confinement only while the window is
/// still the active one, which it need not be by the time it hears that the focus has gone.
pub fn free_cursor() {
    #[link(name = "user32")]
    unsafe extern "system" {
        fn ClipCursor(rectangle: *const std::ffi::c_void) -> i32;
    }
    // SAFETY: a null rectangle is the documented way to say "anywhere".
    unsafe { ClipCursor(std::ptr::null()) };
}
