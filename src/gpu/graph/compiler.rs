//! Compiles many pipelines at once, on all cores or in the background.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use super::warmer::Warmer;
use crate::gpu::device::lock;
use crate::gpu::pipeline::Pipeline;
use crate::gpu::pipeline_cache::PipelineCache;
use crate::gpu::{Device, Program};
use crate::{Error, ErrorKind, Result};

/// The largest few shaders take longer than all the rest, so more threads would only take memory.
const MOST_THREADS: usize = 8;

/// Gets the pipelines that are done and their total, on any thread, and stops the work by failing.
pub type OnCompile = Arc<dyn Fn(usize, usize) -> Result<()> + Send + Sync>;

/// The pipelines that have been compiled, and the batch that is under way.
pub struct Compiler {
    cache: Arc<PipelineCache>,
    ready: HashMap<usize, Pipeline>,
    background: Option<Batch>,
    /// Watches the batches that are waited for.
    pub on_compile: OnCompile,
}

#[derive(Clone, Copy, PartialEq)]
enum Pace {
    Awaited,
    /// In the background, on all cores.
    Urgent,
    /// In the background, on half of them.
    Idle,
}

struct Batch {
    done: Arc<AtomicUsize>,
    total: usize,
    is_cancelled: Arc<AtomicBool>,
    thread: JoinHandle<Result<Vec<Pipeline>>>,
}

impl Compiler {
    pub(super) fn new(device: &Arc<Device>) -> Result<Self> {
        Ok(Self {
            cache: Arc::new(PipelineCache::new(device)?),
            ready: HashMap::new(),
            background: None,
            on_compile: Arc::new(|_, _| Ok(())),
        })
    }

    /// Compiles those of `programs` that are missing, and waits for them.
    pub fn compile(&mut self, programs: &[Program]) -> Result<()> {
        if !self.has(programs) {
            if self.cache.device.faults.forbids_stalls {
                let name = self.missing(programs)[0].shader.name;
                return Err(Error::new(ErrorKind::Internal, format!("a frame waits for {name}")));
            }
            self.take_in_background()?;
            let compiled =
                compile(&self.cache, self.missing(programs), Pace::Awaited, &self.on_compile)?;
            self.take_in(compiled);
        }
        Ok(())
    }

    /// Sees to it that `programs` are compiled in the background, and never waits. While any is
    /// missing, it returns how many of the running batch are done, and their total. What is not
    /// `urgent` leaves half of the cores alone.
    pub fn request(
        &mut self,
        programs: &[Program],
        urgent: bool,
    ) -> Result<Option<(usize, usize)>> {
        if self.background.as_ref().is_some_and(|batch| batch.thread.is_finished()) {
            self.take_in_background()?;
        }
        if self.has(programs) {
            return Ok(None);
        }
        let (cache, missing) = (self.cache.clone(), self.missing(programs));
        let pace = if urgent { Pace::Urgent } else { Pace::Idle };
        let batch = self.background.get_or_insert_with(|| Batch::start(cache, missing, pace));
        Ok(Some((batch.done.load(Relaxed), batch.total)))
    }

    pub fn is_busy(&self) -> bool {
        self.background.as_ref().is_some_and(|batch| !batch.thread.is_finished())
    }

    /// The number of pipelines, which never falls.
    #[cfg(all(test, feature = "bench"))]
    pub fn count(&self) -> usize {
        self.ready.len()
    }

    pub(super) fn pipeline(&mut self, program: Program) -> &mut Pipeline {
        self.ready.get_mut(&program.key()).expect("a pass is compiled before it is recorded")
    }

    /// A graph that has failed may never have filled them.
    pub(super) fn forget_binding_tables(&mut self) {
        self.ready.values_mut().for_each(|pipeline| pipeline.table = None);
    }

    fn has(&self, programs: &[Program]) -> bool {
        programs.iter().all(|program| self.ready.contains_key(&program.key()))
    }

    /// Each once, and the largest first, so that all threads end at about the same time.
    fn missing(&self, programs: &[Program]) -> Vec<Program> {
        let mut missing = programs.to_vec();
        missing.retain(|program| !self.ready.contains_key(&program.key()));
        missing.sort_by_key(|program| (Reverse(program.shader.spirv.len()), program.key()));
        missing.dedup_by_key(|program| program.key());
        missing
    }

    fn take_in_background(&mut self) -> Result<()> {
        if let Some(batch) = self.background.take() {
            self.take_in(joined(batch.thread.join())?);
        }
        Ok(())
    }

    fn take_in(&mut self, compiled: Vec<Pipeline>) {
        self.ready.extend(compiled.into_iter().map(|it| (it.program.key(), it)));
    }
}

/// A driver may crash if the process ends while it compiles.
impl Drop for Compiler {
    fn drop(&mut self) {
        if let Some(batch) = self.background.take() {
            batch.is_cancelled.store(true, Relaxed);
            let _ = batch.thread.join();
        }
    }
}

impl Batch {
    fn start(cache: Arc<PipelineCache>, programs: Vec<Program>, pace: Pace) -> Self {
        let (done, is_cancelled) = (Arc::<AtomicUsize>::default(), Arc::<AtomicBool>::default());
        let (counted, stops, total) = (done.clone(), is_cancelled.clone(), programs.len());
        let on_compile: OnCompile = Arc::new(move |done, _| {
            counted.store(done, Relaxed);
            match stops.load(Relaxed) {
                true => Err(Error::new(ErrorKind::Internal, "compiling was cancelled")),
                false => Ok(()),
            }
        });
        let thread = thread::spawn(move || compile(&cache, programs, pace, &on_compile));
        Self { done, total, is_cancelled, thread }
    }
}

fn compile(
    cache: &PipelineCache,
    programs: Vec<Program>,
    pace: Pace,
    on_compile: &OnCompile,
) -> Result<Vec<Pipeline>> {
    let (total, device) = (programs.len(), &cache.device);
    let cores = thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS);
    let threads = if pace == Pace::Idle { cores.div_ceil(2) } else { cores };
    let (waiting, compiled) = (Mutex::new(programs.into_iter()), Mutex::new(Vec::new()));
    let work = || {
        let mut warmer = Warmer::new(device, pace == Pace::Awaited);
        while let Some(program) = { lock(&waiting).next() } {
            on_compile(lock(&compiled).len(), total)?;
            warmer.warm(program)?;
            let pipeline = Pipeline::compile(device, cache.raw, program)?;
            lock(&compiled).push(pipeline);
        }
        Ok(())
    };
    let outcome: Result<()> = thread::scope(|scope| {
        let workers: Vec<_> = (0..threads.min(total)).map(|_| scope.spawn(work)).collect();
        workers.into_iter().try_for_each(|worker| joined(worker.join()))
    });
    // Now, so that what is done outlives a run that is killed.
    cache.save();
    outcome.and_then(|()| on_compile(total, total))?;
    Ok(std::mem::take(&mut lock(&compiled)))
}

fn joined<T>(outcome: thread::Result<T>) -> T {
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
