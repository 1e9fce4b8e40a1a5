//! The renderer, which draws every frame on a thread of its own.
//!
//! Any pass may need a new pipeline in any frame. Compiling can take a CPU device most of a minute,
//! and a desktop offers to kill a window that is silent for so long. So the window lends the
//! renderer out for each frame, and stops waiting for it if the driver turns out to be compiling.

use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use crate::Result;
use crate::gpu::Device;
use crate::render::{Frame, FrameTimings, Renderer};

/// How long the window waits for a frame that compiles, before it goes back to its events.
const PATIENCE: Duration = Duration::from_millis(50);

/// What the thread borrows: the renderer, and the frames whose timings that has yet to give, with
/// `None` for a rehearsal.
struct Loan {
    renderer: Renderer,
    untimed: VecDeque<Option<Frame>>,
}

type Answer = std::thread::Result<(Box<Loan>, Result<()>)>;

pub struct Engine {
    device: Arc<Device>,
    /// `None` while the thread has it.
    loan: Option<Box<Loan>>,
    orders: Sender<(Box<Loan>, Frame)>,
    answers: Receiver<Answer>,
    outcome: Result<()>,
}

impl Engine {
    /// `device` is the renderer's.
    pub fn new(renderer: Renderer, device: Arc<Device>) -> Self {
        let (orders, inbox) = mpsc::channel::<(Box<Loan>, Frame)>();
        let (outbox, answers) = mpsc::channel();
        // The thread must not be the one to destroy the device, perhaps while the process ends.
        let weak = Arc::downgrade(&device);
        std::thread::spawn(move || {
            for (mut loan, frame) in inbox {
                let _ = outbox.send(panic::catch_unwind(AssertUnwindSafe(|| {
                    let outcome = loan.draw(frame, &weak.upgrade().expect("the renderer has it"));
                    (loan, outcome)
                })));
            }
        });
        let loan = Some(Box::new(Loan { renderer, untimed: VecDeque::new() }));
        Self { device, loan, orders, answers, outcome: Ok(()) }
    }

    /// Draws `frame`, or leaves it [compiling](Self::is_compiling). [`Self::take_outcome`] tells
    /// how that went.
    pub fn draw(&mut self, frame: Frame) {
        let (loan, compilations) = (self.take_loan(), self.device.compilations());
        self.orders.send((loan, frame)).expect("the thread outlives the engine");
        loop {
            self.take_back_within(PATIENCE);
            if self.loan.is_some() || self.device.compilations() != compilations {
                return;
            }
        }
    }

    pub fn is_compiling(&mut self) -> bool {
        self.take_back_within(Duration::ZERO);
        self.loan.is_none()
    }

    /// Waits for any frame that compiles shaders, and fails once if the last frame did.
    pub fn take_outcome(&mut self) -> Result<()> {
        self.renderer();
        std::mem::replace(&mut self.outcome, Ok(()))
    }

    /// Waits for any frame that compiles shaders. Drawing is for [`Self::draw`] alone.
    pub fn renderer(&mut self) -> &mut Renderer {
        &mut self.loan().renderer
    }

    /// The frames that have finished since the last call, with their times.
    pub fn take_timings(&mut self) -> Vec<(Frame, FrameTimings)> {
        let Loan { renderer, untimed } = self.loan();
        let pair = |timings| Some((untimed.pop_front().flatten()?, timings));
        renderer.take_timings().into_iter().filter_map(pair).collect()
    }

    fn loan(&mut self) -> &mut Loan {
        let loan = self.take_loan();
        self.loan.insert(loan)
    }

    fn take_loan(&mut self) -> Box<Loan> {
        self.take_back_within(Duration::MAX);
        self.loan.take().expect("the thread answers every order")
    }

    fn take_back_within(&mut self, patience: Duration) {
        if self.loan.is_none()
            && let Ok(answer) = self.answers.recv_timeout(patience)
        {
            let (loan, outcome) = answer.unwrap_or_else(|panic| panic::resume_unwind(panic));
            (self.loan, self.outcome) = (Some(loan), outcome);
        }
    }
}

impl Loan {
    fn draw(&mut self, frame: Frame, device: &Device) -> Result<()> {
        let compilations = device.compilations();
        if self.renderer.must_compile_for(&frame)
            && let Some(rehearsal) = across_the_water(&self.renderer, &frame)
        {
            self.renderer.render_what_is_there(&rehearsal)?;
            self.untimed.push_back(None);
            self.renderer.restart();
        }
        self.renderer.render_what_is_there(&frame)?;
        self.untimed.push_back(Some(frame));
        // Some drivers compile only once the frame has been submitted.
        if device.compilations() == compilations { Ok(()) } else { self.renderer.finish() }
    }
}

/// `frame` from the other side of the water's surface, if there is water. Other passes run there,
/// and drawing them once while the window pauses anyway spares the first dive a pause of its own.
pub fn across_the_water(renderer: &Renderer, frame: &Frame) -> Option<Frame> {
    renderer.features(frame).water.then(|| Frame { swaps_medium: true, ..frame.clone() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::Instance;
    use crate::{Camera, Scene, Settings, View};

    fn open() -> (Engine, Frame) {
        let device = Device::open(Instance::new(true, &[]).unwrap(), None, None).unwrap();
        let renderer = Renderer::on_device(device.clone(), Scene::procedural()).unwrap();
        let camera = Camera::look_at([0.0, 90.0, 0.0], [9.0, 85.0, 0.0]).unwrap();
        let mut frame = Frame::new(camera, [16, 9], Settings::default());
        // All air below its sea level is water, wherever the eye is.
        (frame.settings.terrain.version, frame.settings.world.radius) = (1, 1);
        let mut engine = Engine::new(renderer, device);
        engine.renderer().load(&frame, |_, _| {}).unwrap();
        (engine, frame)
    }

    /// Returns how many pipelines that took.
    fn draw(engine: &mut Engine, frame: &Frame) -> u64 {
        let before = engine.device.compilations();
        engine.draw(frame.clone());
        engine.take_outcome().unwrap();
        engine.device.compilations() - before
    }

    #[test]
    fn neither_diving_nor_surfacing_compiles_and_rehearsals_are_not_timed() {
        for heights in [[90.0, 50.0], [50.0, 90.0]] {
            let (mut engine, mut frame) = open();
            let compiled = heights.map(|height| {
                frame.camera.eye.y = height;
                (0..3).map(|_| draw(&mut engine, &frame)).collect::<Vec<_>>()
            });
            assert!(compiled[0][0] > 0 && compiled[1] == [0; 3], "{compiled:?}");
            engine.renderer().finish().unwrap();
            let timed = engine.take_timings();
            assert_eq!(timed.len(), 6);
            for (frame, timings) in timed {
                assert_eq!(timings.pass_ms("shafts") > 0.0, frame.camera.eye.y == 50.0);
            }
        }
    }

    #[test]
    fn only_a_frame_that_compiles_is_left_to_the_thread() {
        let (mut engine, mut frame) = open();
        for view in [View::Final, View::Albedo] {
            frame.view = view;
            assert!(draw(&mut engine, &frame) > 0);
            draw(&mut engine, &frame);
            // Far longer than the window's patience on a CPU device.
            for _ in 0..4 {
                engine.draw(Frame { size: [320, 180].into(), ..frame.clone() });
                assert!(engine.loan.is_some());
            }
        }
        engine.renderer().finish().unwrap();
    }
}
