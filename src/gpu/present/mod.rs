//! Showing a picture and its overlay in a window.
//!
//! The swapchain is used only as a colour attachment, the one use that every driver must allow.

mod batch;
mod choices;
mod overlay;
mod painter;
mod pipeline;
mod surface;
mod swapchain;
mod textures;

use std::sync::Arc;

use ash::vk;
use glam::UVec2;
pub use overlay::{Filter, OverlayMesh, OverlayTexture, OverlayVertex};
use painter::Painter;
use pipeline::Stages;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use surface::Surface;
use swapchain::{Swapchain, Target};
use textures::Textures;

use super::device::lock;
use super::{Device, FRAMES_IN_FLIGHT, Image, Instance};
use crate::Result;

/// With vsync, the frames between the user's input and the screen, with the one being made.
const MOST_QUEUED: u32 = 2;
/// More than a frame's overlay drops, and few enough to take no time to speak of.
const DESTRUCTIONS_PER_FRAME: usize = 64;

/// What one frame in flight uses.
#[derive(Clone, Copy, Default)]
struct Slot {
    commands: vk::CommandBuffer,
    /// The slot's last submission.
    serial: u64,
}

/// A window with its surface and swapchain, and a device that can draw to them.
pub struct Screen<W> {
    /// Of the window, in pixels.
    pub size: UVec2,
    pub vsync: bool,
    // Fields drop in this order, each before what it was made from.
    painter: Painter,
    swapchain: Option<Swapchain>,
    surface: Option<Surface>,
    device: Arc<Device>,
    window: W,
    pool: vk::CommandPool,
    slots: [Slot; FRAMES_IN_FLIGHT],
    next_slot: usize,
    /// Those that have been presented.
    frames: u64,
}

impl<W: HasWindowHandle + HasDisplayHandle> Screen<W> {
    /// Opens the device that `wanted` names, or the best one that can show `window`.
    pub fn new(
        window: W,
        size: UVec2,
        stages: Stages,
        wanted: Option<&str>,
        validate: bool,
    ) -> Result<Self> {
        let instance = Instance::new(validate, Surface::extensions(&window)?)?;
        // SAFETY: as a variable and as a field, the surface is dropped before the window.
        let surface = unsafe { Surface::new(&instance, &window) }?;
        let device = Device::open(instance, wanted, Some(surface.raw))?;
        let painter = Painter::new(&device, stages, surface.format(&device)?)?;
        let info = vk::CommandPoolCreateInfo::default()
            .flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER)
            .queue_family_index(device.queue_family);
        // SAFETY: the device was opened with this queue family.
        let pool = unsafe { device.raw.create_command_pool(&info, None) }?;
        let mut screen = Self {
            size,
            vsync: true,
            painter,
            swapchain: None,
            surface: Some(surface),
            device,
            window,
            pool,
            slots: Default::default(),
            next_slot: 0,
            frames: 0,
        };
        let info =
            vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
        for slot in &mut screen.slots {
            // SAFETY: the pool is alive, and `drop` destroys what is made here.
            slot.commands = unsafe { screen.device.raw.allocate_command_buffers(&info) }?[0];
        }
        Ok(screen)
    }

    pub fn window(&self) -> &W {
        &self.window
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.device
    }

    pub fn textures(&mut self) -> &mut Textures {
        &mut self.painter.textures
    }

    /// Waits for the device and for the display. Returns `false` if there is no image to draw to.
    pub fn await_turn(&mut self) -> Result<bool> {
        // After a setback there is nothing to wait for: `present` rebuilds what is needed.
        let outcome = self.next_target().map(|target| target.is_some());
        outcome.or_else(|setback| self.survive(setback).map(|()| true))
    }

    /// Shows `picture` under `overlay`, and calls `notify` just before. The picture holds sRGB
    /// values, is in `GENERAL` layout and is visible to fragment shaders. No graph may be recording
    /// on the device, as what that drops must outlive its own submission.
    ///
    /// While the surface is out of date, lost or without area, the frame is dropped, and the next
    /// call rebuilds what is needed.
    pub fn present(
        &mut self,
        picture: Option<&Image>,
        overlay: &[OverlayMesh],
        notify: impl FnOnce(&W),
    ) -> Result<()> {
        self.painter.check(overlay)?;
        let target = self.next_target().or_else(|setback| self.survive(setback).map(|()| None))?;
        // Without a target the uploads are still made, or they would pile up behind a hidden window.
        if target.is_some() || self.painter.textures.has_uploads() {
            self.submit(target, picture, overlay)?;
        }
        let Some((target, swapchain)) = target.zip(self.swapchain.as_mut()) else { return Ok(()) };
        notify(&self.window);
        let mut shown = swapchain.present(&target);
        self.frames += 1;
        if self.device.faults.surface_lost_after == Some(self.frames) {
            shown = Err(vk::Result::ERROR_SURFACE_LOST_KHR);
        }
        shown.or_else(|result| self.survive(result.into()))
    }

    fn submit(
        &mut self,
        target: Option<Target>,
        picture: Option<&Image>,
        overlay: &[OverlayMesh],
    ) -> Result<()> {
        let (slot, painter) = (self.next_slot, &mut self.painter);
        let Slot { commands, serial } = self.slots[slot];
        // A renderer does this too, but it may be idle while the overlay goes on.
        self.device.collect_garbage(serial, DESTRUCTIONS_PER_FRAME);
        // SAFETY: `next_target` has waited for the slot, `present` has checked the overlay, and the
        // commands are submitted at once.
        unsafe {
            let painting = target.map(|target| painter.prepare(slot, target, picture, overlay));
            painter.record(commands, painting.transpose()?.as_ref())?;
        }
        let drawn = target.map(|target| {
            vk::SemaphoreSubmitInfo::default()
                .semaphore(target.drawn)
                .stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS)
        });
        self.slots[slot].serial = self.device.submit(commands, &[], drawn.as_slice())?;
        self.next_slot = (slot + 1) % FRAMES_IN_FLIGHT;
        Ok(())
    }

    fn survive(&mut self, setback: Setback) -> Result<()> {
        match setback {
            Setback::OutOfDate => self.swapchain.iter_mut().for_each(Swapchain::mark_stale),
            Setback::SurfaceLost => (self.swapchain, self.surface) = (None, None),
            Setback::Fatal(error) => return Err(error),
        }
        Ok(())
    }

    /// Waits for the frame's slot and for an image. Asking again before presenting costs nothing.
    fn next_target(&mut self) -> Result<Option<Target>, Setback> {
        self.device.wait(self.slots[self.next_slot].serial)?;
        if self.size.min_element() == 0 {
            return Ok(None);
        }
        self.refresh_swapchain()?;
        let Some(swapchain) = &mut self.swapchain else { return Ok(None) };
        if self.vsync {
            swapchain.await_short_queue()?;
        }
        Ok(swapchain.acquire()?)
    }

    fn refresh_swapchain(&mut self) -> Result<(), Setback> {
        let (size, vsync) = (vk::Extent2D { width: self.size.x, height: self.size.y }, self.vsync);
        if self.swapchain.as_ref().is_some_and(|swapchain| swapchain.suits(size, vsync)) {
            return Ok(());
        }
        let surface = match &mut self.surface {
            Some(surface) => surface,
            lost => {
                // SAFETY: as a variable and as a field, the surface is dropped before the window.
                let surface = unsafe { Surface::new(&self.device.instance, &self.window) }?;
                self.painter.set_format(surface.format(&self.device)?)?;
                lost.insert(surface)
            }
        };
        let (old, format) = (self.swapchain.take(), self.painter.format());
        self.swapchain = Swapchain::new(&self.device, surface, format, size, vsync, old)?;
        Ok(())
    }
}

impl<W> Drop for Screen<W> {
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
