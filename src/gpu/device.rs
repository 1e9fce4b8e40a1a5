//! The logical device: its queue, its timeline, its memory and the deferred destruction of objects.

use std::collections::VecDeque;
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use ash::prelude::VkResult;
use ash::{ext, khr, vk};
use gpu_allocator::vulkan::{
    Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc,
};
use gpu_allocator::{AllocationError, AllocationSizes, MemoryLocation};

use super::faults::Faults;
use super::features::create_device;
use super::layout::Limits;
use super::{DeviceInfo, DeviceKind, Instance, selection};
use crate::{Error, ErrorKind, Result};

type Destructor = Box<dyn FnOnce(&Device) + Send>;

/// A ray-tracing device with one queue.
pub struct Device {
    pub(super) raw: ash::Device,
    pub(super) physical: vk::PhysicalDevice,
    pub(super) queue_family: u32,
    pub(super) queue: Mutex<vk::Queue>,
    pub(super) structures: khr::acceleration_structure::Device,
    pub(super) ray_pipelines: khr::ray_tracing_pipeline::Device,
    pub(super) labels: Option<ext::debug_utils::Device>,
    pub(super) present_waiter: Option<khr::present_wait::Device>,
    pub(super) limits: Limits,
    pub(super) faults: Faults,
    /// The submission that a loss is counted from, as a window shows its progress for any time.
    pub(super) first_graph: OnceLock<u64>,
    pub(super) instance: Arc<Instance>,
    info: DeviceInfo,
    pub(super) has_memory_budget: bool,
    allocator: ManuallyDrop<Mutex<Allocator>>,
    allocated: AtomicU64,
    timeline: OnceLock<VkResult<vk::Semaphore>>,
    submitted: AtomicU64,
    /// The latest submission that has been waited for.
    finished: AtomicU64,
    /// Dropped objects, each with the submission that must finish before it is destroyed.
    graveyard: Mutex<VecDeque<(u64, Destructor)>>,
}

impl Device {
    /// Opens the device that `wanted` names, or the best one; with a `surface`, one that shows it.
    pub fn open(
        instance: Arc<Instance>,
        wanted: Option<&str>,
        surface: Option<vk::SurfaceKHR>,
    ) -> Result<Arc<Self>> {
        let (reports, candidates) = selection::survey(&instance, surface)?;
        let index = selection::choose(&reports, wanted)?;
        let candidate = &candidates[index];
        let raw = create_device(&instance, candidate, reports[index].info.kind, surface.is_some())?;

        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: raw.clone(),
            physical_device: candidate.physical,
            debug_settings: Default::default(),
            buffer_device_address: true,
            allocation_sizes: AllocationSizes::new(64 << 20, 32 << 20),
        })?;
        // SAFETY: the device was made with this queue.
        let queue = unsafe { raw.get_device_queue(candidate.queue_family, 0) };
        Ok(Arc::new(Self {
            physical: candidate.physical,
            queue_family: candidate.queue_family,
            queue: Mutex::new(queue),
            structures: khr::acceleration_structure::Device::new(&instance.raw, &raw),
            ray_pipelines: khr::ray_tracing_pipeline::Device::new(&instance.raw, &raw),
            labels: instance.has_labels.then(|| ext::debug_utils::Device::new(&instance.raw, &raw)),
            present_waiter: candidate
                .has_present_wait
                .then(|| khr::present_wait::Device::new(&instance.raw, &raw)),
            limits: Limits::of(&instance, candidate),
            faults: Faults::from_environment(),
            first_graph: OnceLock::new(),
            info: reports[index].info.clone(),
            has_memory_budget: candidate.has_memory_budget,
            allocator: ManuallyDrop::new(Mutex::new(allocator)),
            allocated: AtomicU64::new(0),
            timeline: OnceLock::new(),
            submitted: AtomicU64::new(0),
            finished: AtomicU64::new(0),
            graveyard: Mutex::default(),
            instance,
            raw,
        }))
    }

    /// Opens the device that `wanted` names, or the best one, without a display.
    pub fn headless(wanted: Option<&str>, validate: bool) -> Result<Arc<Self>> {
        Self::open(Instance::new(validate, &[])?, wanted, None)
    }

    /// The same physical device with a queue of its own, and without validation or faults.
    pub(super) fn open_again(&self) -> Result<Arc<Self>> {
        let mut twin = Self::headless(Some(&self.info.name), false)?;
        Arc::get_mut(&mut twin).expect("the device is new").faults = Faults::default();
        Ok(twin)
    }

    /// Sets the faults that `VOXRAY_FAULT` would.
    #[cfg(test)]
    pub fn inject(&mut self, faults: &str) {
        self.faults = Faults::parse(faults);
    }

    /// Makes a software driver take the paths that are written for GPUs.
    #[cfg(all(test, feature = "bench"))]
    pub fn pose_as_gpu(&mut self) {
        self.info.kind = DeviceKind::Discrete;
    }

    pub fn info(&self) -> &DeviceInfo {
        &self.info
    }

    /// Whether each pass marks that it has started, so that a lost device can name the last one.
    pub(super) fn leaves_trail(&self) -> bool {
        static IS_ASKED_FOR: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
            std::env::var_os("VOXRAY_TRAIL").is_some_and(|it| it != "0")
        });
        *IS_ASKED_FOR || self.faults.lost_after.is_some()
    }

    /// Whether the driver puts compiling off until a pipeline is first used, as lavapipe does.
    pub(super) fn compiles_at_dispatch(&self) -> bool {
        self.info.kind == DeviceKind::Cpu
    }

    /// Among which a software driver splits a dispatch; 1 on a GPU.
    pub fn threads(&self) -> u32 {
        static CORES: std::sync::LazyLock<u32> = std::sync::LazyLock::new(|| {
            std::thread::available_parallelism().map_or(1, |cores| cores.get() as u32)
        });
        if self.info.kind == DeviceKind::Cpu { *CORES } else { 1 }
    }

    /// Bytes in buffers and images, with those that await destruction.
    pub fn allocated_bytes(&self) -> u64 {
        self.allocated.load(Ordering::Relaxed)
    }

    /// Fails if the validation layer has reported anything so far.
    pub fn check_validation(&self) -> Result<()> {
        self.instance.check_validation()
    }

    /// Made on first use: a null device, which only compiles shaders, has no semaphores.
    fn timeline(&self) -> VkResult<vk::Semaphore> {
        *self.timeline.get_or_init(|| {
            let mut kind =
                vk::SemaphoreTypeCreateInfo::default().semaphore_type(vk::SemaphoreType::TIMELINE);
            let info = vk::SemaphoreCreateInfo::default().push_next(&mut kind);
            // SAFETY: the device was made with timeline semaphores.
            unsafe { self.raw.create_semaphore(&info, None) }
        })
    }

    /// Submits finished commands and returns their place on the timeline.
    pub(super) fn submit(
        &self,
        commands: vk::CommandBuffer,
        waits: &[vk::SemaphoreSubmitInfo],
        signals: &[vk::SemaphoreSubmitInfo],
    ) -> Result<u64> {
        let queue = lock(&self.queue);
        let serial = self.next_serial();
        let count = self.first_graph.get().map_or(0, |first| serial + 1 - first);
        if self.faults.lost_after.is_some_and(|last| count > last) {
            return Err(vk::Result::ERROR_DEVICE_LOST.into());
        }
        let finished = vk::SemaphoreSubmitInfo::default()
            .semaphore(self.timeline()?)
            .value(serial)
            .stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS);
        let signals = [signals, &[finished]].concat();
        let commands = [vk::CommandBufferSubmitInfo::default().command_buffer(commands)];
        let submission = vk::SubmitInfo2::default()
            .wait_semaphore_infos(waits)
            .command_buffer_infos(&commands)
            .signal_semaphore_infos(&signals);
        // SAFETY: the lock gives sole use of the queue; what the commands use is destroyed only
        // through `destroy_later`.
        unsafe { self.raw.queue_submit2(*queue, &[submission], vk::Fence::null()) }?;
        self.submitted.store(serial, Ordering::Relaxed);
        Ok(serial)
    }

    /// Blocks until the submission `serial` has finished.
    pub(super) fn wait(&self, serial: u64) -> Result<()> {
        let (semaphores, values) = ([self.timeline()?], [serial]);
        let info = vk::SemaphoreWaitInfo::default().semaphores(&semaphores).values(&values);
        // SAFETY: the semaphore lives as long as the device.
        unsafe { self.raw.wait_semaphores(&info, u64::MAX) }?;
        self.finished.fetch_max(serial, Ordering::Relaxed);
        Ok(())
    }

    /// The place on the timeline of the submission being recorded.
    pub(super) fn next_serial(&self) -> u64 {
        self.submitted.load(Ordering::Relaxed) + 1
    }

    /// Whether the submission `serial`, or a later one, has been waited for.
    pub(super) fn has_finished(&self, serial: u64) -> bool {
        serial <= self.finished.load(Ordering::Relaxed)
    }

    /// Runs `destroy` once the submission being recorded, and so all earlier ones, has finished.
    pub(super) fn destroy_later(&self, destroy: impl FnOnce(&Self) + Send + 'static) {
        lock(&self.graveyard).push_back((self.next_serial(), Box::new(destroy)));
    }

    /// Destroys up to `most` of the objects that no submission after `finished` can use.
    pub(super) fn collect_garbage(&self, finished: u64, most: usize) {
        for _ in 0..most {
            let next = lock(&self.graveyard).pop_front_if(|(serial, _)| *serial <= finished);
            let Some((_, destroy)) = next else { break };
            destroy(self);
        }
    }

    /// Memory counts as short only once all that frames in flight have dropped is freed.
    pub(super) fn allocate(
        &self,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Allocation> {
        match self.try_allocate(requirements, location, linear) {
            Err(error) if error.kind() == ErrorKind::OutOfMemory => {
                let submitted = self.submitted.load(Ordering::Relaxed);
                self.wait(submitted)?;
                self.collect_garbage(submitted, usize::MAX);
                self.try_allocate(requirements, location, linear)
            }
            other => other,
        }
    }

    fn try_allocate(
        &self,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Allocation> {
        let total = self.allocated_bytes() + requirements.size;
        if self.faults.memory_limit.is_some_and(|limit| total > limit) {
            return Err(AllocationError::OutOfMemory.into());
        }
        let allocation = lock(&self.allocator).allocate(&AllocationCreateDesc {
            name: "",
            requirements,
            location,
            linear,
            allocation_scheme: AllocationScheme::GpuAllocatorManaged,
        })?;
        self.allocated.fetch_add(allocation.size(), Ordering::Relaxed);
        Ok(allocation)
    }

    pub(super) fn free(&self, allocation: Allocation) {
        self.allocated.fetch_sub(allocation.size(), Ordering::Relaxed);
        // Freeing fails only for memory of another allocator.
        let _ = lock(&self.allocator).free(allocation);
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: every object holds an `Arc` of the device, so all are in the graveyard; once the
        // device is idle or lost, nothing uses them.
        unsafe {
            if let Some(Ok(timeline)) = self.timeline.get() {
                let _ = self.raw.device_wait_idle();
                self.raw.destroy_semaphore(*timeline, None);
            }
            self.collect_garbage(u64::MAX, usize::MAX);
            ManuallyDrop::drop(&mut self.allocator);
            self.raw.destroy_device(None);
        }
    }
}

impl From<AllocationError> for Error {
    fn from(error: AllocationError) -> Self {
        match error {
            AllocationError::OutOfMemory => vk::Result::ERROR_OUT_OF_DEVICE_MEMORY.into(),
            // The allocator passes this one on as text.
            AllocationError::Internal(text) if text.contains("OUT_OF_HOST_MEMORY") => {
                vk::Result::ERROR_OUT_OF_HOST_MEMORY.into()
            }
            other => Self::new(ErrorKind::Internal, format!("cannot allocate memory: {other}")),
        }
    }
}

/// No lock here guards an invariant that a panic could break.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
