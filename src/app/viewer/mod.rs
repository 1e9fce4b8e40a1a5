//! The open window with its device.

mod actions;
mod engine;
mod events;
mod outputs;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use engine::Engine;
use glam::UVec2;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event_loop::ActiveEventLoop;
use winit::keyboard::ModifiersState;
use winit::window::Window;

use super::job::JobKind;
use super::keyboard::Keyboard;
use super::memory::Memory;
use super::overlay::{Overlay, Status};
use super::pointer::Pointer;
use super::resolution::Resolution;
use super::{Action, Launch, Session};
use crate::files::Capture;
use crate::gpu::{DeviceKind, Presenter};
use crate::render::{DeviceOptions, Frame, Mode, Renderer};
use crate::{Error, ErrorKind, Projection, Result};

/// After a longer stall, in seconds, the world does not leap ahead.
const LONGEST_STEP: f64 = 0.5;
/// A camera that has been still for less than this is taken to be between two movements.
const PAUSE: Duration = Duration::from_millis(800);
/// The pause between frames that show nothing new.
const YIELD: Duration = Duration::from_millis(30);

pub struct Viewer {
    session: Session,
    // Declared before the renderer, so that it has stopped reading the picture when that goes.
    presenter: Presenter,
    engine: Engine,
    /// For the renderers of photographs.
    device_options: DeviceOptions,
    overlay: Overlay,
    window: Arc<Window>,
    title: String,
    /// Notches of the mouse wheel that have not yet added up to a whole one.
    wheel: f64,
    keyboard: Keyboard,
    modifiers: ModifiersState,
    pointer: Pointer,
    resolution: Resolution,
    memory: Memory,
    /// The frame on the screen.
    shown: Option<Frame>,
    shown_at: Instant,
    moved_at: Option<Instant>,
    /// What `--timings` asked for.
    whole_capture: Option<(Capture, PathBuf)>,
    /// What the capture key started.
    capture: Option<Capture>,
    /// The size at which the window has just said that shaders will be compiled.
    announced_at_size: Option<UVec2>,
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
        // The window stays small and hidden until the device has accepted its size.
        let window = event_loop.create_window(attributes.with_visible(false)).map_err(|cause| {
            Error::new(ErrorKind::Unsupported, format!("cannot open a window: {cause}"))
        })?;
        let window = Arc::new(window);
        let device = &launch.device;
        let presenter = Presenter::new(window.clone(), device.device.as_deref(), device.validate)?;
        let renderer = Renderer::on_device(presenter.device().clone(), session.scene.clone())?;
        renderer.check(&session.frame(usual_size))?;
        let _ = window.request_inner_size(size);
        window.set_visible(true);

        let device = &renderer.device().clone();
        let is_cpu = device.kind == DeviceKind::Cpu;
        if is_cpu {
            let name = &device.name;
            session.notices.warn(format!("Rendering on the CPU with {name}, at low resolution."));
        }
        Ok(Self {
            overlay: Overlay::new(&window, device.max_image_size),
            whole_capture: launch.timings.map(|path| (Capture::new(device, usual_size), path)),
            // Without a surface to satisfy, another device might be found the best.
            device_options: DeviceOptions {
                device: launch.device.device.clone().or(Some(device.name.clone())),
                ..launch.device
            },
            title: title(&session),
            wheel: 0.0,
            session,
            presenter,
            engine: Engine::new(renderer),
            window,
            keyboard: Keyboard::default(),
            modifiers: ModifiersState::empty(),
            pointer: Pointer::default(),
            resolution: Resolution::new(is_cpu),
            memory: Memory::new(launch.remembered),
            shown: None,
            shown_at: Instant::now(),
            moved_at: None,
            capture: None,
            announced_at_size: None,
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
        if self.session.question.is_some() && self.pointer.is_captured() {
            self.keyboard.release_all();
            self.pointer.release(&self.window);
        }
        if self.title != title(&self.session) {
            self.title = title(&self.session);
            self.window.set_title(&self.title);
        }
    }

    pub fn request_frame(&self) {
        if self.visible_size().is_some() && !self.engine.is_compiling() {
            self.window.request_redraw();
        }
    }

    /// The window's size in pixels, unless nothing of it can be seen.
    fn visible_size(&self) -> Option<UVec2> {
        let size = UVec2::from(<[u32; 2]>::from(self.window.inner_size()));
        let is_hidden = self.is_occluded || self.window.is_minimized() == Some(true);
        (size.min_element() > 0 && !is_hidden).then_some(size)
    }

    fn draw(&mut self) -> Result<()> {
        // A CPU device compiles in its one queue, so presenting would wait for it.
        let size = self.visible_size().filter(|_| !self.engine.is_compiling());
        let Some(window_size) = size else { return Ok(()) };
        self.engine.take_outcome()?;
        let now = Instant::now();
        let seconds = (now - std::mem::replace(&mut self.shown_at, now)).as_secs_f64();
        let steering = self.keyboard.take_steering(&self.session.settings.keys);
        self.session.advance(seconds.min(LONGEST_STEP), steering);
        if let Some(scene) = self.session.take_new_scene() {
            self.engine.renderer().set_scene(scene);
        }

        let frame = self.next_frame(window_size);
        let is_compiling = self.engine.renderer().must_compile_for(&frame);
        if is_compiling {
            // The window says so first, and again if a change of size has wiped that away.
            if self.announced_at_size.replace(window_size) == Some(window_size) {
                (self.announced_at_size, self.shown) = (None, Some(frame.clone()));
                self.engine.compile_for(frame);
                return Ok(());
            }
        } else if !self.yields_to_photograph(&frame) {
            self.engine.renderer().render(&frame)?;
            self.shown = Some(frame.clone());
        }
        let renderer = self.engine.renderer();
        let status = Status {
            device: renderer.device(),
            stats: renderer.stats(),
            frame: &frame,
            is_compiling,
            captured_frames: self.capture.as_ref().map(|capture| capture.frames.len()),
            is_looking: self.pointer.is_captured(),
        };
        let (drawing, actions) = self.overlay.run(&self.window, &mut self.session, &status);
        let vsync = frame.settings.window.vsync;
        if let Err(error) = self.presenter.present(renderer.output(), drawing, vsync) {
            // The renderer fails on a lost device too, and it can name the last pass.
            let is_lost = error.kind() == ErrorKind::DeviceLost;
            return if is_lost { renderer.render(&frame).and(Err(error)) } else { Err(error) };
        }

        self.collect_timings(seconds);
        actions.into_iter().for_each(|action| self.act(action));
        Ok(())
    }

    /// A still viewfinder leaves the device to the photograph that is being traced.
    fn yields_to_photograph(&self, frame: &Frame) -> bool {
        let is_tracing =
            self.session.job.as_ref().is_some_and(|job| job.kind == JobKind::Photograph);
        let yields =
            is_tracing && self.session.is_photographing() && self.shown.as_ref() == Some(frame);
        if yields {
            std::thread::sleep(YIELD);
        }
        yields
    }

    fn next_frame(&mut self, window_size: UVec2) -> Frame {
        let limit = UVec2::splat(self.presenter.device().info().max_image_size);
        if self.shown.as_ref().is_some_and(|shown| shown.camera != self.session.camera) {
            self.moved_at = Some(Instant::now());
        }
        let is_moving = self.moved_at.is_some_and(|at| at.elapsed() < PAUSE);
        let (size, scale) =
            self.resolution.choose(window_size.min(limit), &self.session.settings, is_moving);
        let mut frame = self.session.frame(size);
        frame.settings.render.scale = scale;
        if frame.camera.projection == Projection::Cubemap {
            frame.size = UVec2::new(6, 1) * (size.x / 6).max(1);
        }
        frame
    }

    fn collect_timings(&mut self, seconds: f64) {
        for timings in self.engine.renderer().take_timings() {
            // A change of resolution would restart the reference.
            if self.session.mode == Mode::RealTime
                && !self.session.is_photographing()
                && self.session.settings.window.dynamic_resolution
            {
                // A device without timestamps reports 0.
                let time = if timings.gpu_ms > 0.0 { timings.gpu_ms } else { seconds * 1e3 };
                self.resolution.observe(time, &self.session.settings);
            }
            let whole = self.whole_capture.as_mut().map(|(capture, _)| capture);
            for capture in whole.into_iter().chain(&mut self.capture) {
                capture.size = self.shown.as_ref().map_or(capture.size, |frame| frame.size);
                capture.frames.push(timings.clone());
            }
            self.overlay.add_timings(timings);
        }
    }
}

fn title(session: &Session) -> String {
    let name = session.scene_path.as_ref().and_then(|path| path.file_name());
    name.map_or_else(|| "voxray".to_owned(), |name| format!("{} - voxray", name.display()))
}
