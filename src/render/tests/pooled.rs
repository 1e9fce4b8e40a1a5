//! Renderers that tests hand on to each other, since loading pipelines takes longer than most tests.

use std::ops::{Deref, DerefMut};
use std::sync::Mutex;

use crate::{DeviceOptions, Renderer, Scene};

static IDLE: Mutex<Vec<Renderer>> = Mutex::new(Vec::new());

/// A new renderer on a device that no other test is using, with validation on. When dropped, it
/// fails its test if validation has found anything.
pub struct PooledRenderer(Option<Renderer>);

impl PooledRenderer {
    pub fn new(scene: Scene) -> Self {
        let idle = IDLE.lock().unwrap().pop();
        Self(Some(match idle {
            Some(idle) => idle.reused_for(scene),
            None => Renderer::new(scene, &DeviceOptions { device: None, validate: true }).unwrap(),
        }))
    }
}

impl Drop for PooledRenderer {
    fn drop(&mut self) {
        // The device of a failed test may count errors that the next has not caused.
        if let Some(mut renderer) = self.0.take().filter(|_| !std::thread::panicking()) {
            renderer.finish().unwrap();
            let idle = renderer.reused_for(Scene::empty());
            IDLE.lock().unwrap().push(idle);
        }
    }
}

impl Deref for PooledRenderer {
    type Target = Renderer;

    fn deref(&self) -> &Renderer {
        self.0.as_ref().expect("only `drop` takes it")
    }
}

impl DerefMut for PooledRenderer {
    fn deref_mut(&mut self) -> &mut Renderer {
        self.0.as_mut().expect("only `drop` takes it")
    }
}
