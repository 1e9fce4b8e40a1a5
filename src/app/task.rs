//! Work that would stall frames, on a thread of its own.

use std::thread::JoinHandle;

use crate::{Error, ErrorKind, Result};

pub struct Task<T> {
    /// What a message calls the work, such as "saving".
    name: &'static str,
    thread: JoinHandle<Result<T>>,
}

impl<T: Send + 'static> Task<T> {
    pub fn start(name: &'static str, work: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        Self { name, thread: std::thread::spawn(work) }
    }

    pub fn is_finished(&self) -> bool {
        self.thread.is_finished()
    }

    /// A panic becomes an error, which the window survives.
    pub fn wait(self) -> Result<T> {
        let crashed =
            || Error::new(ErrorKind::Internal, format!("{} failed; see the terminal", self.name));
        self.thread.join().unwrap_or_else(|_| Err(crashed()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_reported_by_the_name_of_the_work() {
        let error = Task::<()>::start("saving", || panic!("on purpose")).wait().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Internal);
        assert!(error.to_string().starts_with("saving failed"));
    }
}
