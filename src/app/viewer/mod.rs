//! The open window with its device.

mod actions;
mod drawing;
mod events;
mod outputs;
mod tuning;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use glam::UVec2;
use tuning::Tuning;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event_loop::ActiveEventLoop;
use winit::keyboard::ModifiersState;
use winit::window::Window;

use super::keyboard::Keyboard;
use super::memory::Memory;
use super::orbit::Drag;
use super::overlay::{Overlay, Painter};
use super::pointer::Pointer;
use super::resolution::Resolution;
use super::{Action, Launch, Session};
use crate::game::Speaker;
use crate::studio::Capture;
use crate::{DeviceKind, DeviceOptions, Error, ErrorKind, Frame, Presenter, Renderer, Result};

pub struct Viewer {
    session: Session,
    presenter: Presenter<Arc<Window>>,
    renderer: Renderer,
    /// The frames whose timings are yet to come, and whether those will tell the passes apart.
    untimed: VecDeque<(Frame, bool)>,
    /// For the renderers of photographs.
    device_options: DeviceOptions,
    overlay: Overlay,
    painter: Painter,
    window: Arc<Window>,
    title: String,
    /// Notches of the mouse wheel that have not yet added up to a whole one.
    wheel: f64,
    keyboard: Keyboard,
    modifiers: ModifiersState,
    pointer: Pointer,
    drag: Drag,
    was_orbiting: bool,
    resolution: Resolution,
    tuning: Tuning,
    memory: Memory,
    /// Open while the game is heard.
    speaker: Option<Speaker>,
    /// The frame on the screen.
    shown: Option<Frame>,
    shown_at: Instant,
    moved_at: Option<Instant>,
    /// When the display was last asked for its refresh rate.
    display_asked_at: Option<Instant>,
    /// What `--timings` asked for.
    whole_capture: Option<(Capture, PathBuf)>,
    /// What the capture key started.
    capture: Option<Capture>,
    has_had_focus: bool,
    is_occluded: bool,
    is_destroyed: bool,
}

impl Viewer {
    pub fn open(event_loop: &ActiveEventLoop, launch: Launch) -> Result<Self> {
        let Launch { mut session, usual_size, .. } = launch;
        let size: Size = match launch.size {
            Some(size) => PhysicalSize::new(size.x, size.y).into(),
            None => LogicalSize::new(usual_size.x, usual_size.y).into(),
        };
        let attributes = Window::default_attributes().with_title(title(&session));
        // By this name a desktop finds its entry, and so the icon.
        #[cfg(target_os = "linux")]
        let attributes = winit::platform::wayland::WindowAttributesExtWayland::with_name(
            attributes, "voxray", "voxray",
        );
        // The window stays small and hidden until the device has accepted its size.
        let window = event_loop.create_window(attributes.with_visible(false)).map_err(|cause| {
            Error::new(ErrorKind::Unsupported, format!("cannot open a window: {cause}"))
        })?;
        let window = Arc::new(window);
        let (scene, first_size) = (session.scene().clone(), pixels(&window));
        let (mut renderer, presenter) =
            Renderer::with_window(scene, window.clone(), first_size, &launch.device)?;
        renderer.keep_going(true);
        session.keep_within(renderer.device());
        renderer.check(&session.frame(usual_size))?;
        renderer.check_room(session.scene(), &session.settings)?;
        let _ = window.request_inner_size(size);
        window.set_visible(true);

        let device = &renderer.device().clone();
        let is_cpu = device.kind == DeviceKind::Cpu;
        if is_cpu {
            let name = &device.name;
            session.notices.warn(format!("Rendering on the CPU with {name}, at low resolution."));
        }
        // Without a surface to satisfy, another device might be found the best.
        let device_options = DeviceOptions {
            device: launch.device.device.clone().or(Some(device.name.clone())),
            ..launch.device
        };
        Ok(Self {
            overlay: Overlay::new(&window, device.max_image_size),
            painter: Painter::default(),
            whole_capture: launch.timings.map(|path| (Capture::new(device, usual_size), path)),
            tuning: Tuning::new(device),
            device_options,
            title: title(&session),
            wheel: 0.0,
            session,
            renderer,
            untimed: VecDeque::new(),
            presenter,
            window,
            keyboard: Keyboard::default(),
            modifiers: ModifiersState::empty(),
            pointer: Pointer::default(),
            drag: Drag::default(),
            was_orbiting: false,
            resolution: Resolution::new(is_cpu),
            memory: Memory::new(launch.remembered),
            speaker: None,
            shown: None,
            shown_at: Instant::now(),
            moved_at: None,
            display_asked_at: None,
            capture: None,
            has_had_focus: false,
            is_occluded: false,
            is_destroyed: false,
        })
    }

    pub fn is_closing(&self) -> bool {
        self.is_destroyed || self.session.has_quit()
    }

    /// Does what must go on while the window is hidden, too.
    pub fn poll(&mut self) {
        if !self.is_closing() {
            self.session.poll();
        }
        if let Err(error) = self.memory.poll() {
            self.session.notices.warn(format!("The settings were not saved: {error}"));
        }
        if let Err(error) = self.tuning.poll() {
            self.session.notices.warn(untuned(error));
        }
        if self.session.question.is_some() && self.pointer.is_captured() {
            self.keyboard.release_all();
            self.pointer.release(&self.window);
        }
        self.follow_orbiting();
        if self.title != title(&self.session) {
            self.title = title(&self.session);
            self.window.set_title(&self.title);
        }
    }
}

/// The size of a window's inside.
fn pixels(window: &Window) -> UVec2 {
    <[u32; 2]>::from(window.inner_size()).into()
}

fn untuned(error: Error) -> String {
    format!("The fastest way to draw will be sought again at the next start: {error}")
}

fn title(session: &Session) -> String {
    let name = session.world.path.as_ref().and_then(|path| path.file_name());
    name.map_or_else(|| "voxray".to_owned(), |name| format!("{} - voxray", name.display()))
}
