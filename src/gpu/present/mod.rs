//! Showing a picture and its overlay in a window.
//!
//! The swapchain is used only as a colour attachment, the one use that every driver must allow.

mod choices;
#[cfg(windows)]
mod cursor;
mod painter;
mod surface;
mod swapchain;

use std::sync::Arc;

use ash::vk;
#[cfg(windows)]
pub use cursor::free_cursor;
pub use painter::Drawing;
use painter::Painter;
use surface::Surface;
use swapchain::{Swapchain, Target};
use winit::window::Window;

use super::device::lock;
use super::{Device, FRAMES_IN_FLIGHT, Image, Instance};
use crate::Result;

/// With vsync, the frames between the user's input and the screen, with the one being made.
const MOST_QUEUED: u32 = 2;

/// What one frame in flight uses.
#[derive(Clone, Copy, Default)]
struct Slot {
    commands: vk::CommandBuffer,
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
            slot.commands = unsafe { raw.allocate_command_buffers(&info) }?[0];
        }
        Ok(presenter)
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.device
    }

    /// Does all the waiting that the next frame needs, for the device and for the display, so that
    /// input read after this is as fresh as it can be. Returns `false` if the display kept every
    /// image for too long, as it may while the window is hidden.
    pub fn await_turn(&mut self, vsync: bool) -> Result<bool> {
        // After a setback there is nothing to wait for: `present` rebuilds what is needed.
        let outcome = self.next_target(vsync).map(|target| target.is_some());
        outcome.or_else(|setback| self.survive(setback).map(|()| true))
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
        self.try_present(picture, &overlay, vsync).or_else(|setback| self.survive(setback))
    }

    fn survive(&mut self, setback: Setback) -> Result<()> {
        match setback {
            Setback::OutOfDate => self.swapchain.iter_mut().for_each(Swapchain::mark_stale),
            Setback::SurfaceLost => (self.swapchain, self.surface) = (None, None),
            Setback::Fatal(error) => return Err(error),
        }
        Ok(())
    }

    fn slot(&self) -> usize {
        self.frames as usize % FRAMES_IN_FLIGHT
    }

    /// Waits for the frame's slot and for an image. Asking again before presenting costs nothing.
    fn next_target(&mut self, vsync: bool) -> Result<Option<Target>, Setback> {
        self.device.wait(self.slots[self.slot()].serial)?;
        self.refresh_swapchain(vsync)?;
        let Some(swapchain) = &mut self.swapchain else { return Ok(None) };
        if vsync {
            swapchain.await_short_queue()?;
        }
        Ok(swapchain.acquire()?)
    }

    fn try_present(
        &mut self,
        picture: Option<&Image>,
        overlay: &Drawing,
        vsync: bool,
    ) -> Result<(), Setback> {
        let (target, slot) = (self.next_target(vsync)?, self.slot());
        let Some((target, swapchain)) = target.zip(self.swapchain.as_mut()) else { return Ok(()) };
        let commands = self.slots[slot].commands;

        // SAFETY: the slot's last submission has finished, so its commands may be replaced.
        unsafe { self.painter.record(commands, slot, &target, picture, overlay) }?;
        let drawn = vk::SemaphoreSubmitInfo::default()
            .semaphore(target.drawn)
            .stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS);
        self.slots[slot].serial = self.device.submit(commands, &[], &[drawn])?;
        self.frames += 1;

        // On Wayland this holds the next redraw back until the compositor asks for a frame.
        if vsync {
            self.window.pre_present_notify();
        }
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
        unsafe { self.device.raw.destroy_command_pool(self.pool, None) };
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
