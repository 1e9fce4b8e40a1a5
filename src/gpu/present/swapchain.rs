//! The images that a window shows in turn.

use std::sync::Arc;

use ash::prelude::VkResult;
use ash::{khr, vk};

use super::MOST_QUEUED;
use super::choices::{composite_alpha, extent, image_count, present_mode, transform};
use super::surface::{COLOUR_SPACE, Surface};
use crate::gpu::Device;
use crate::gpu::device::lock;

/// A hidden window may get no image for as long as it likes; events must still be answered.
const PATIENCE_NS: u64 = 250_000_000;

pub const WHOLE_IMAGE: vk::ImageSubresourceRange = vk::ImageSubresourceRange {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    base_mip_level: 0,
    level_count: 1,
    base_array_layer: 0,
    layer_count: 1,
};

/// One image of the swapchain.
#[derive(Clone, Copy, Default)]
pub struct Target {
    pub image: vk::Image,
    pub view: vk::ImageView,
    pub extent: vk::Extent2D,
    /// One for each image, since only acquiring it again proves that its last wait is over.
    pub drawn: vk::Semaphore,
    index: u32,
}

pub struct Swapchain {
    raw: vk::SwapchainKHR,
    loader: khr::swapchain::Device,
    targets: Vec<Target>,
    /// The image that has been acquired and not yet presented.
    held: Option<Target>,
    /// Signalled once the display has let go of `held`. With a semaphore only the device would
    /// wait for that, and the host would run further ahead.
    released: vk::Fence,
    /// The id of the last frame presented; they count from 1.
    presented: u64,
    /// The last wait for a frame to be shown ran out of time.
    is_stalled: bool,
    /// The window size and vsync that it was made for; `None` once the driver wants a new one.
    made_for: Option<(vk::Extent2D, bool)>,
    has_been_optimal: bool,
    device: Arc<Device>,
}

impl Swapchain {
    /// `None` while the window has no area.
    pub fn new(
        device: &Arc<Device>,
        surface: &Surface,
        format: vk::Format,
        window: vk::Extent2D,
        vsync: bool,
        old: Option<Self>,
    ) -> VkResult<Option<Self>> {
        let (queries, physical) = (&surface.loader, device.physical);
        // SAFETY: the device supports the surface, as `Surface::format` has checked.
        let (limits, modes) = unsafe {
            (
                queries.get_physical_device_surface_capabilities(physical, surface.raw)?,
                queries.get_physical_device_surface_present_modes(physical, surface.raw)?,
            )
        };
        let Some(extent) = extent(&limits, window) else { return Ok(None) };
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(surface.raw)
            .min_image_count(image_count(&limits, vsync))
            .image_format(format)
            .image_color_space(COLOUR_SPACE)
            .image_extent(extent)
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
            .pre_transform(transform(&limits))
            .composite_alpha(composite_alpha(&limits))
            .present_mode(present_mode(&modes, vsync))
            .clipped(true)
            .old_swapchain(old.as_ref().map_or_else(Default::default, |old| old.raw));
        let loader = khr::swapchain::Device::new(&device.instance.raw, &device.raw);
        // SAFETY: every value is one that the surface has just offered.
        let raw = unsafe { loader.create_swapchain(&info, None) }?;
        let made_for = Some((window, vsync));
        let mut swapchain = Self {
            raw,
            loader,
            targets: Vec::new(),
            held: None,
            released: vk::Fence::null(),
            presented: 0,
            is_stalled: false,
            made_for,
            has_been_optimal: false,
            device: device.clone(),
        };
        // SAFETY: a fence needs nothing, and `drop` destroys it.
        swapchain.released = unsafe { device.raw.create_fence(&Default::default(), None) }?;
        swapchain.make_targets(format, extent)?;
        Ok(Some(swapchain))
    }

    fn make_targets(&mut self, format: vk::Format, extent: vk::Extent2D) -> VkResult<()> {
        // SAFETY: the swapchain is alive.
        let images = unsafe { self.loader.get_swapchain_images(self.raw) }?;
        for (index, image) in (0..).zip(images) {
            let target =
                self.targets.push_mut(Target { image, extent, index, ..Target::default() });
            let info = vk::ImageViewCreateInfo::default()
                .image(image)
                .view_type(vk::ImageViewType::TYPE_2D)
                .format(format)
                .subresource_range(WHOLE_IMAGE);
            // SAFETY: the view has the image's own format, and `drop` destroys both objects.
            unsafe {
                target.view = self.device.raw.create_image_view(&info, None)?;
                target.drawn = self.device.raw.create_semaphore(&Default::default(), None)?;
            }
        }
        Ok(())
    }

    pub fn suits(&self, window: vk::Extent2D, vsync: bool) -> bool {
        self.made_for == Some((window, vsync))
    }

    pub fn mark_stale(&mut self) {
        self.made_for = None;
    }

    /// Waits until fewer than [`MOST_QUEUED`] frames are on their way to the screen, where the
    /// driver can tell. Drivers may make more images than were asked for.
    pub fn await_short_queue(&mut self) -> VkResult<()> {
        let id = (self.presented + 1).saturating_sub(MOST_QUEUED.into());
        let Some(waiter) = self.device.present_waiter.as_ref().filter(|_| id > 0) else {
            return Ok(());
        };
        // A window system that stops reporting must not slow every frame.
        let patience = if self.is_stalled { 0 } else { PATIENCE_NS };
        // SAFETY: the swapchain is not retired, and a frame with this id has been presented.
        let outcome = unsafe { waiter.wait_for_present(self.raw, id, patience) };
        self.is_stalled = outcome == Err(vk::Result::TIMEOUT);
        match outcome {
            Err(vk::Result::TIMEOUT | vk::Result::SUBOPTIMAL_KHR) => Ok(()),
            other => other,
        }
    }

    /// An image that may be drawn to at once, the same until it is presented; `None` if none
    /// came free in time.
    pub fn acquire(&mut self) -> VkResult<Option<Target>> {
        match self.hold_image().and_then(|()| self.await_release()) {
            Ok(()) => Ok(self.held),
            Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn hold_image(&mut self) -> VkResult<()> {
        if self.held.is_none() {
            let (fence, no_semaphore) = (self.released, vk::Semaphore::null());
            // SAFETY: an image is presented only after its fence was signalled, so none is pending.
            // A suboptimal image must be presented all the same, which reports it again.
            let (index, _) = unsafe {
                self.device.raw.reset_fences(&[fence])?;
                self.loader.acquire_next_image(self.raw, PATIENCE_NS, no_semaphore, fence)
            }?;
            self.held = Some(self.targets[index as usize]);
        }
        Ok(())
    }

    fn await_release(&self) -> VkResult<()> {
        // SAFETY: the fence lives as long as the swapchain.
        unsafe { self.device.raw.wait_for_fences(&[self.released], true, PATIENCE_NS) }
    }

    pub fn present(&mut self, target: &Target) -> VkResult<()> {
        self.held = None;
        self.presented += 1;
        let (waits, swapchains, indices) = ([target.drawn], [self.raw], [target.index]);
        let ids = [self.presented];
        let mut ids = vk::PresentIdKHR::default().present_ids(&ids);
        let mut info = vk::PresentInfoKHR::default()
            .wait_semaphores(&waits)
            .swapchains(&swapchains)
            .image_indices(&indices);
        if self.device.present_waiter.is_some() {
            info = info.push_next(&mut ids);
        }
        // SAFETY: the lock gives sole use of the queue, and the image's drawing is submitted.
        let is_suboptimal = unsafe { self.loader.queue_present(*lock(&self.device.queue), &info) }?;
        self.has_been_optimal |= !is_suboptimal;
        // If it was so from the start, a new one would be no better.
        if is_suboptimal && self.has_been_optimal {
            self.mark_stale();
        }
        Ok(())
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        super::wait_for_queue(&self.device);
        let is_pending = self.held.is_some() && self.await_release() == Err(vk::Result::TIMEOUT);
        // SAFETY: the queue is idle, so nothing uses these any more. A fence that the display may
        // yet signal is left alone.
        unsafe {
            if !is_pending {
                self.device.raw.destroy_fence(self.released, None);
            }
            for target in &self.targets {
                self.device.raw.destroy_image_view(target.view, None);
                self.device.raw.destroy_semaphore(target.drawn, None);
            }
            self.loader.destroy_swapchain(self.raw, None);
        }
    }
}
