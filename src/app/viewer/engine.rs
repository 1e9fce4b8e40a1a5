//! The renderer, which draws a frame that needs new shaders on another thread.
//!
//! Compiling them can take a CPU device most of a minute, and a desktop offers to kill a window
//! that is silent for so long.

use std::thread::JoinHandle;

use crate::Result;
use crate::render::{Frame, Renderer};

pub struct Engine {
    /// `None` while `compiling` has it.
    renderer: Option<Renderer>,
    compiling: Option<JoinHandle<(Renderer, Result<()>)>>,
    outcome: Result<()>,
}

impl Engine {
    pub fn new(renderer: Renderer) -> Self {
        Self { renderer: Some(renderer), compiling: None, outcome: Ok(()) }
    }

    pub fn is_compiling(&self) -> bool {
        self.compiling.as_ref().is_some_and(|thread| !thread.is_finished())
    }

    /// Starts drawing `frame`. [`Self::take_outcome`] tells how that went.
    pub fn compile_for(&mut self, frame: Frame) {
        let mut renderer = self.take_renderer();
        self.compiling = Some(std::thread::spawn(move || {
            // Some drivers compile only once the frame has been submitted.
            let drawn = renderer.render(&frame).and_then(|()| renderer.finish());
            (renderer, drawn)
        }));
    }

    /// Waits for any frame that compiles shaders, and fails once if that did.
    pub fn take_outcome(&mut self) -> Result<()> {
        self.renderer();
        std::mem::replace(&mut self.outcome, Ok(()))
    }

    /// Waits for any frame that compiles shaders.
    pub fn renderer(&mut self) -> &mut Renderer {
        let renderer = self.take_renderer();
        self.renderer.insert(renderer)
    }

    fn take_renderer(&mut self) -> Renderer {
        let Some(thread) = self.compiling.take() else {
            return self.renderer.take().expect("only the thread takes the renderer away");
        };
        let (renderer, outcome) =
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        self.outcome = outcome;
        renderer
    }
}
