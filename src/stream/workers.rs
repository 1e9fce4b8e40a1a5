//! Background threads that do urgent work first and skip work that nobody waits for.

use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread;

use crate::error::panic_text;
use crate::{Error, ErrorKind, Result};

/// Which queue a job joins. Each is served in order, and an earlier one is emptied first.
#[derive(Clone, Copy)]
pub enum Priority {
    Edit,
    Chunk,
    Horizon,
}

type Queues = [VecDeque<Box<dyn FnOnce() + Send>>; 3];

/// A pool of threads.
#[derive(Clone)]
pub struct Workers {
    pool: Result<Arc<rayon::ThreadPool>>,
    queues: Arc<Mutex<Queues>>,
}

impl Workers {
    /// If the threads cannot start, every task fails with the reason.
    pub fn new(threads: usize) -> Self {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let builder = builder.thread_name(|index| format!("world {index}"));
        #[cfg(target_os = "linux")]
        let builder = builder.start_handler(|_| yield_to_the_frame_thread());
        let pool = builder.build();
        let pool = pool.map(Arc::new).map_err(|cause| {
            Error::new(ErrorKind::Io, format!("cannot start the world's workers: {cause}"))
        });
        Self { pool, queues: Arc::default() }
    }

    /// The pool of the process. One core is left to the frame thread, which workers would
    /// otherwise hold up for milliseconds at a time.
    pub fn shared() -> Self {
        static SHARED: LazyLock<Workers> = LazyLock::new(|| {
            let cores = thread::available_parallelism().map_or(1, usize::from);
            Workers::new((cores - 1).clamp(1, 12))
        });
        SHARED.clone()
    }

    pub fn start<T: Send + 'static>(
        &self,
        priority: Priority,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Task<T> {
        let (sender, receiver) = mpsc::sync_channel(1);
        let task = Task { receiver, wanted: Arc::new(()) };
        // A send fails only when the task was dropped, and then nobody wants the result.
        let pool = match &self.pool {
            Ok(pool) => pool,
            Err(error) => {
                sender.send(Err(error.clone())).ok();
                return task;
            }
        };
        let wanted = Arc::downgrade(&task.wanted);
        lock(&self.queues)[priority as usize].push_back(Box::new(move || {
            if wanted.strong_count() > 0 {
                sender.send(catch_panic(work)).ok();
            }
        }));
        // rayon has no priorities, so it is only told that there is one more job to pick.
        let queues = Arc::clone(&self.queues);
        pool.spawn(move || {
            let job = lock(&queues).iter_mut().find_map(VecDeque::pop_front);
            if let Some(job) = job {
                job();
            }
        });
        task
    }
}

/// Linux often runs a woken thread at once, on the core of the thread that woke it. Handing out a
/// job would then cost the frame thread a whole time slice. A batch thread waits its turn.
#[cfg(target_os = "linux")]
fn yield_to_the_frame_thread() {
    use thread_priority::{
        NormalThreadSchedulePolicy, ThreadPriority, ThreadSchedulePolicy,
        set_thread_priority_and_policy, thread_native_id,
    };
    // A niceness of 5.
    let below_normal = 35.try_into().map_or(ThreadPriority::Min, ThreadPriority::Crossplatform);
    let batch = ThreadSchedulePolicy::Normal(NormalThreadSchedulePolicy::Batch);
    // Where this is refused, frames are only less even.
    let _ = set_thread_priority_and_policy(thread_native_id(), below_normal, batch);
}

fn lock(queues: &Mutex<Queues>) -> MutexGuard<'_, Queues> {
    queues.lock().unwrap_or_else(PoisonError::into_inner)
}

fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| failure(panic_text(&*payload)))
}

fn failure(cause: &str) -> Error {
    let message = format!("a world worker failed: {cause}; please report this as a bug");
    Error::new(ErrorKind::Internal, message)
}

/// Whether to wait for a result that is not ready.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    Poll,
    Wait,
}

/// A result on its way. Dropping the task cancels the work, unless that has begun.
pub struct Task<T> {
    receiver: mpsc::Receiver<Result<T>>,
    wanted: Arc<()>,
}

impl<T> Task<T> {
    /// The result, which can be taken once. A panic in the work arrives as an error.
    pub fn take(&self, patience: Patience) -> Option<Result<T>> {
        let received = match patience {
            Patience::Wait => self.receiver.recv().ok(),
            Patience::Poll => match self.receiver.try_recv() {
                Err(mpsc::TryRecvError::Empty) => return None,
                received => received.ok(),
            },
        };
        Some(received.unwrap_or_else(|| Err(failure("its result was lost"))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_an_error_and_no_hang() {
        let workers = Workers::new(1);
        let task: Task<()> = workers.start(Priority::Chunk, || panic!("a fault on purpose"));
        let error = task.take(Patience::Wait).unwrap().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Internal);
        assert!(error.to_string().contains("a fault on purpose"));
    }

    #[test]
    fn chunks_go_first_and_dropped_tasks_never_run() {
        let workers = Workers::new(1);
        let (open, gate) = mpsc::channel();
        let (log, order) = mpsc::channel();
        let _blocker = workers.start(Priority::Chunk, move || gate.recv());
        let start = |priority, name| {
            let log = log.clone();
            workers.start(priority, move || log.send(name).unwrap())
        };
        let horizon = start(Priority::Horizon, "horizon");
        drop(start(Priority::Chunk, "dropped"));
        let _chunk = start(Priority::Chunk, "chunk");
        assert!(horizon.take(Patience::Poll).is_none());
        open.send(()).unwrap();
        horizon.take(Patience::Wait).unwrap().unwrap();
        assert_eq!(order.try_iter().collect::<Vec<_>>(), ["chunk", "horizon"]);
    }
}
