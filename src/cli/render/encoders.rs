//! The threads that compress and write frames while the next ones are traced.

use std::collections::VecDeque;
use std::panic::resume_unwind;
use std::thread::{self, JoinHandle};

use crate::Result;

/// The memory that the frames in their hands may take together.
const MOST_BYTES: u64 = 512 << 20;

pub struct Encoders {
    /// A thread for each frame, the oldest first.
    running: VecDeque<JoinHandle<Result<()>>>,
    most: usize,
}

impl Encoders {
    /// For up to `threads` frames at a time, of which each takes `bytes`. With one thread, the
    /// frames keep their order.
    pub fn new(threads: usize, bytes: u64) -> Self {
        Self { running: VecDeque::new(), most: threads.min((MOST_BYTES / bytes.max(1)) as usize) }
    }

    /// Waits until there is room, and fails if an earlier frame has.
    pub fn start(&mut self, encode: impl FnOnce() -> Result<()> + Send + 'static) -> Result<()> {
        if self.most == 0 {
            return encode();
        }
        while self.running.len() >= self.most
            || self.running.front().is_some_and(JoinHandle::is_finished)
        {
            self.running.pop_front().map_or(Ok(()), join)?;
        }
        self.running.push_back(thread::spawn(encode));
        Ok(())
    }

    /// Waits for every frame, even after one has failed, and gives the first failure.
    pub fn finish(&mut self) -> Result<()> {
        let outcomes: Vec<_> = self.running.drain(..).map(join).collect();
        outcomes.into_iter().collect()
    }
}

fn join(thread: JoinHandle<Result<()>>) -> Result<()> {
    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
    use std::sync::{Arc, Barrier};
    use std::time::Duration;

    use super::*;
    use crate::Error;

    #[test]
    fn frames_are_encoded_beside_each_other_and_beside_the_caller() {
        let (mut encoders, meeting) = (Encoders::new(3, 1), Arc::new(Barrier::new(4)));
        for meeting in [(); 3].map(|()| meeting.clone()) {
            let meet = move || {
                meeting.wait();
                Ok(())
            };
            encoders.start(meet).unwrap();
        }
        meeting.wait();
        assert!(encoders.finish().is_ok());
    }

    #[test]
    fn the_frames_in_hand_are_bounded_by_threads_and_by_memory() {
        for (threads, bytes, most) in [(1, 1, 1), (8, MOST_BYTES / 2, 2), (8, MOST_BYTES + 1, 0)] {
            let (mut encoders, done) =
                (Encoders::new(threads, bytes), Arc::<AtomicUsize>::default());
            for started in 1..=6 {
                let count = done.clone();
                let encode = move || {
                    thread::sleep(Duration::from_millis(5));
                    count.fetch_add(1, SeqCst);
                    Ok(())
                };
                encoders.start(encode).unwrap();
                assert!(started - done.load(SeqCst) <= most);
            }
            encoders.finish().unwrap();
            assert_eq!(done.load(SeqCst), 6);
        }
    }

    #[test]
    fn a_failure_stops_later_frames_and_the_last_one_is_not_lost() {
        let mut encoders = Encoders::new(1, 1);
        let fail = |why: &'static str| move || Err(Error::usage(why));
        encoders.start(fail("first")).unwrap();
        assert_eq!(encoders.start(fail("never run")).unwrap_err().to_string(), "first");
        encoders.start(fail("last")).unwrap();
        assert_eq!(encoders.finish().unwrap_err().to_string(), "last");
    }
}
