//! Showing a picture and its overlay in a window.
//!
//! The swapchain is used only as a colour attachment, the one use that every driver must allow.

mod painter;
mod surface;
mod swapchain;

use std::sync::Arc;

use ash::vk;
pub use painter::Drawing;
use painter::Painter;
use surface::Surface;
use swapchain::Swapchain;
use winit::window::Window;

use super::device::lock;
use super::{Device, FRAMES_IN_FLIGHT, Image, Instance};
use crate::Result;

/// What one frame in flight uses.
#[derive(Clone, Copy, Default)]
struct Slot {
    commands: vk::CommandBuffer,
    /// Signalled when the swapchain's image may be drawn to.
    acquired: vk::Semaphore,
    /// The slot's last submission.
    serial: u64,
}

/// A window's surface and swapchain, with a device that can draw to them.
pub struct Presenter {
    // Fields drop in this order, each before what it was made from.
    painter: Painter,
    swapchain: Option<Swapchain>,
    surface: Option<Surface>,
    window: Arc<Window>,
    device: Arc<Device>,
    pool: vk::CommandPool,
    slots: [Slot; FRAMES_IN_FLIGHT],
    frames: u64,
}

impl Presenter {
    /// Opens the device that `wanted` names, or the best one that can show `window`.
    pub fn new(window: Arc<Window>, wanted: Option<&str>, validate: bool) -> Result<Self> {
        let instance = Instance::new(validate, Surface::extensions(&window)?)?;
        let surface = Surface::new(&instance, &window)?;
        let device = Device::open(instance, wanted, Some(surface.raw))?;
        let painter = Painter::new(&device, surface.format(&device)?)?;
        let info = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER)
            .queue_family_index(device.queue_family);
        // SAFETY: the device was opened with this queue family.
        let pool = unsafe { device.raw.create_command_pool(&info, None) }?;
        let (surface, slots) = (Some(surface), Default::default());
        let mut presenter =
            Self { painter, swapchain: None, surface, window, device, pool, slots, frames: 0 };
        let info =
            vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
        for slot in &mut presenter.slots {
            let raw = &presenter.device.raw;
            // SAFETY: the pool is alive, and `drop` destroys what is made here.
            unsafe {
                slot.commands = raw.allocate_command_buffers(&info)?[0];
                slot.acquired = raw.create_semaphore(&Default::default(), None)?;
            }
        }
        Ok(presenter)
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.device
    }

    /// Shows `picture`, stretched over the window, under `overlay`. The picture holds sRGB values,
    /// is in `GENERAL` layout and is visible to fragment shaders.
    ///
    /// While the surface is out of date, lost or without area, the frame is dropped, and the next
    /// call rebuilds what is needed.
    pub fn present(
        &mut self,
        picture: Option<&Image>,
        mut overlay: Drawing,
        vsync: bool,
    ) -> Result<()> {
        self.painter.update_textures(&mut overlay, self.pool)?;
        let slot = self.frames as usize % FRAMES_IN_FLIGHT;
        self.device.wait(self.slots[slot].serial)?;
        match self.try_present(slot, picture, &overlay, vsync) {
            Ok(()) => {}
            Err(Setback::OutOfDate) => self.swapchain.iter_mut().for_each(Swapchain::mark_stale),
            Err(Setback::SurfaceLost) => (self.swapchain, self.surface) = (None, None),
            Err(Setback::Fatal(error)) => return Err(error),
        }
        Ok(())
    }

    fn try_present(
        &mut self,
        slot: usize,
        picture: Option<&Image>,
        overlay: &Drawing,
        vsync: bool,
    ) -> Result<(), Setback> {
        self.refresh_swapchain(vsync)?;
        let Some(swapchain) = &mut self.swapchain else { return Ok(()) };
        let Slot { commands, acquired, .. } = self.slots[slot];
        let Some(target) = swapchain.acquire(acquired)? else { return Ok(()) };

        // SAFETY: the slot's last submission has finished, so its commands may be replaced.
        unsafe { self.painter.record(commands, slot, &target, picture, overlay) }?;
        let at = |semaphore, stage| {
            [vk::SemaphoreSubmitInfo::default().semaphore(semaphore).stage_mask(stage)]
        };
        let waits = at(acquired, vk::PipelineStageFlags2::COLOR_ATTACHMENT_OUTPUT);
        let signals = at(target.drawn, vk::PipelineStageFlags2::ALL_COMMANDS);
        self.slots[slot].serial = self.device.submit(commands, &waits, &signals)?;
        self.frames += 1;

        self.window.pre_present_notify();
        swapchain.present(&target)?;
        if self.device.faults.surface_lost_after == Some(self.frames) {
            return Err(vk::Result::ERROR_SURFACE_LOST_KHR.into());
        }
        Ok(())
    }

    fn refresh_swapchain(&mut self, vsync: bool) -> Result<(), Setback> {
        let size = self.window.inner_size();
        let size = vk::Extent2D { width: size.width, height: size.height };
        if self.swapchain.as_ref().is_some_and(|swapchain| swapchain.suits(size, vsync)) {
            return Ok(());
        }
        let surface = match &mut self.surface {
            Some(surface) => surface,
            lost => {
                let surface = Surface::new(&self.device.instance, &self.window)?;
                self.painter.set_format(surface.format(&self.device)?)?;
                lost.insert(surface)
            }
        };
        let (old, format) = (self.swapchain.take(), self.painter.format());
        self.swapchain = Swapchain::new(&self.device, surface, format, size, vsync, old)?;
        Ok(())
    }
}

impl Drop for Presenter {
    fn drop(&mut self) {
        wait_for_queue(&self.device);
        // SAFETY: the queue is idle, so nothing uses these any more.
        unsafe {
            for slot in &self.slots {
                self.device.raw.destroy_semaphore(slot.acquired, None);
            }
            self.device.raw.destroy_command_pool(self.pool, None);
        }
    }
}

/// Why a frame was not shown.
enum Setback {
    OutOfDate,
    SurfaceLost,
    Fatal(crate::Error),
}

impl From<vk::Result> for Setback {
    fn from(result: vk::Result) -> Self {
        match result {
            vk::Result::ERROR_OUT_OF_DATE_KHR => Self::OutOfDate,
            vk::Result::ERROR_SURFACE_LOST_KHR => Self::SurfaceLost,
            other => Self::Fatal(other.into()),
        }
    }
}

impl From<crate::Error> for Setback {
    fn from(error: crate::Error) -> Self {
        Self::Fatal(error)
    }
}

/// Waits for presentation too, which the timeline does not cover. Only for rare events.
fn wait_for_queue(device: &Device) {
    // SAFETY: the lock gives sole use of the queue. A lost device uses nothing any more, and the
    // next submission reports it.
    let _ = unsafe { device.raw.queue_wait_idle(*lock(&device.queue)) };
}
