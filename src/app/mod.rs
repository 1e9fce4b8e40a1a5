//! The window: input, the overlay, and the loop that drives the renderer.
//!
//! [`Session`] is what the user is doing and knows nothing of windows or devices. [`Viewer`] owns
//! those: it turns events into [`Action`]s and each frame into a picture with its overlay.

mod action;
mod autosave;
mod builder;
mod clocks;
mod editing;
mod flight;
mod job;
mod keyboard;
mod memory;
mod notices;
mod orbit;
mod overlay;
mod overrides;
mod playback;
mod pointer;
mod refusals;
mod resolution;
mod round;
mod saver;
mod saving;
mod session;
mod task;
mod viewer;
mod walk;
mod watch;
mod world;

use std::panic;
use std::path::PathBuf;
use std::time::Duration;

use action::Action;
use glam::UVec2;
pub(crate) use session::{Installation, Opened, Session};
use viewer::Viewer;
use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::WindowId;

use crate::error::panic_text;
use crate::{DeviceOptions, Error, ErrorKind, Remembered, Result};

/// How often a hidden window checks whether it should save or quit.
const IDLE_POLL: Duration = Duration::from_millis(100);

/// How the window starts.
pub(crate) struct Launch {
    pub session: Session,
    /// The size in pixels that the user asked for.
    pub size: Option<UVec2>,
    /// Otherwise this, times the display's scale factor.
    pub usual_size: UVec2,
    pub device: DeviceOptions,
    /// Where to keep changes of settings.
    pub remembered: Option<Remembered>,
    /// Where to save the timings of every frame at the end.
    pub timings: Option<PathBuf>,
    pub should_quit: fn() -> bool,
}

/// Opens the window and returns when it has closed.
pub(crate) fn run(launch: Launch) -> Result<()> {
    let event_loop = connect()?;
    let should_quit = launch.should_quit;
    let mut shell = Shell { launch: Some(launch), viewer: None, outcome: Ok(()), should_quit };
    let ended = event_loop.run_app(&mut shell);
    let lost = |cause| Error::new(ErrorKind::Unsupported, format!("the display failed: {cause}"));
    shell.outcome.and(ended.map_err(lost))
}

fn connect() -> Result<EventLoop<()>> {
    // winit panics when a library of the window system is missing. No other thread runs yet.
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let connected = panic::catch_unwind(EventLoop::new);
    panic::set_hook(hook);
    let cause = match connected {
        Ok(Ok(event_loop)) => return Ok(event_loop),
        Ok(Err(error)) => error.to_string(),
        Err(panic) => panic_text(&*panic).to_owned(),
    };
    // The message may start with a place in winit's source, which tells the user nothing.
    let cause = cause.split_once(".rs:").map_or(&*cause, |(_, rest)| rest);
    let cause = cause.trim_start_matches(|c: char| c.is_ascii_digit() || c == ':');
    let why = format!(
        "cannot open a display ({}); start voxray from a desktop, or make a picture without one: \
         voxray render -o picture.png",
        cause.trim().trim_end_matches('.')
    );
    Err(Error::new(ErrorKind::Unsupported, why))
}

struct Shell {
    launch: Option<Launch>,
    viewer: Option<Viewer>,
    outcome: Result<()>,
    should_quit: fn() -> bool,
}

impl Shell {
    fn fail(&mut self, event_loop: &ActiveEventLoop, error: Error) {
        if self.outcome.is_ok() {
            self.outcome = Err(error);
        }
        event_loop.exit();
    }
}

impl ApplicationHandler for Shell {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        match self.launch.take().map(|launch| Viewer::open(event_loop, launch)) {
            Some(Ok(viewer)) => self.viewer = Some(viewer),
            Some(Err(error)) => self.fail(event_loop, error),
            None => {}
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(viewer) = self.viewer.as_mut().filter(|_| !event_loop.exiting()) else { return };
        if let Err(error) = viewer.handle(event) {
            self.fail(event_loop, error);
        }
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let (Some(viewer), DeviceEvent::MouseMotion { delta }) = (&mut self.viewer, event) {
            viewer.mouse_moved(delta.into());
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let Some(viewer) = &mut self.viewer else { return };
        viewer.poll();
        if viewer.is_closing() || (self.should_quit)() {
            event_loop.exit();
        } else if let Err(error) = viewer.request_frame() {
            self.fail(event_loop, error);
        }
        event_loop.set_control_flow(ControlFlow::wait_duration(IDLE_POLL));
    }

    // The surface must go before the connection to the display does.
    fn exiting(&mut self, event_loop: &ActiveEventLoop) {
        if let Some(Err(error)) = self.viewer.take().map(Viewer::close) {
            self.fail(event_loop, error);
        }
    }
}
