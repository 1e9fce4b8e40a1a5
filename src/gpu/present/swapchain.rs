//! The images that a window shows in turn.

use std::sync::Arc;

use ash::prelude::VkResult;
use ash::{khr, vk};

use super::surface::{COLOUR_SPACE, Surface};
use crate::gpu::Device;
use crate::gpu::device::lock;

/// A hidden window may get no image for as long as it likes; events must still be answered.
const ACQUIRE_TIMEOUT_NS: u64 = 250_000_000;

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
            .min_image_count(image_count(&limits))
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
            made_for,
            has_been_optimal: false,
            device: device.clone(),
        };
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

    /// The next image, which may be drawn to once `acquired` is signalled; `None` if none is free.
    pub fn acquire(&mut self, acquired: vk::Semaphore) -> VkResult<Option<Target>> {
        let fence = vk::Fence::null();
        // SAFETY: the submission that last waited for `acquired` has finished.
        match unsafe {
            self.loader.acquire_next_image(self.raw, ACQUIRE_TIMEOUT_NS, acquired, fence)
        } {
            // A suboptimal image must be presented all the same, which reports it again.
            Ok((index, _)) => Ok(Some(self.targets[index as usize])),
            Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => Ok(None),
            Err(error) => Err(error),
        }
    }

    pub fn present(&mut self, target: &Target) -> VkResult<()> {
        let (waits, swapchains, indices) = ([target.drawn], [self.raw], [target.index]);
        let info = vk::PresentInfoKHR::default()
            .wait_semaphores(&waits)
            .swapchains(&swapchains)
            .image_indices(&indices);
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
        // SAFETY: the queue is idle, so nothing uses these any more.
        unsafe {
            for target in &self.targets {
                self.device.raw.destroy_image_view(target.view, None);
                self.device.raw.destroy_semaphore(target.drawn, None);
            }
            self.loader.destroy_swapchain(self.raw, None);
        }
    }
}

/// The surface dictates its size, except on Wayland, where it takes that of the swapchain.
fn extent(limits: &vk::SurfaceCapabilitiesKHR, window: vk::Extent2D) -> Option<vk::Extent2D> {
    let (least, most) = (limits.min_image_extent, limits.max_image_extent);
    let extent = match limits.current_extent.width {
        u32::MAX => vk::Extent2D {
            width: window.width.max(least.width).min(most.width),
            height: window.height.max(least.height).min(most.height),
        },
        _ => limits.current_extent,
    };
    (extent.width > 0 && extent.height > 0).then_some(extent)
}

/// One more than the driver keeps for itself. A maximum of 0 means that there is none.
fn image_count(limits: &vk::SurfaceCapabilitiesKHR) -> u32 {
    let most = if limits.max_image_count == 0 { u32::MAX } else { limits.max_image_count };
    (limits.min_image_count + 1).min(most)
}

/// On a rotated display, the compositor turns the picture where it can.
fn transform(limits: &vk::SurfaceCapabilitiesKHR) -> vk::SurfaceTransformFlagsKHR {
    let none = vk::SurfaceTransformFlagsKHR::IDENTITY;
    if limits.supported_transforms.contains(none) { none } else { limits.current_transform }
}

/// The lowest supported bit, which is `OPAQUE` where that is offered.
fn composite_alpha(limits: &vk::SurfaceCapabilitiesKHR) -> vk::CompositeAlphaFlagsKHR {
    let supported = limits.supported_composite_alpha.as_raw();
    vk::CompositeAlphaFlagsKHR::from_raw(supported & supported.wrapping_neg())
}

/// Only FIFO is certain to exist.
fn present_mode(offered: &[vk::PresentModeKHR], vsync: bool) -> vk::PresentModeKHR {
    [vk::PresentModeKHR::MAILBOX, vk::PresentModeKHR::IMMEDIATE]
        .into_iter()
        .find(|mode| !vsync && offered.contains(mode))
        .unwrap_or(vk::PresentModeKHR::FIFO)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn size(width: u32, height: u32) -> vk::Extent2D {
        vk::Extent2D { width, height }
    }

    #[test]
    fn the_extent_follows_each_window_system() {
        let with = |current, least, most| {
            let limits = vk::SurfaceCapabilitiesKHR::default().current_extent(current);
            extent(&limits.min_image_extent(least).max_image_extent(most), size(5000, 600))
        };
        let (fixed, minimised, free) = (size(800, 500), size(0, 0), size(u32::MAX, u32::MAX));
        assert_eq!(with(fixed, fixed, fixed), Some(fixed));
        assert_eq!(with(minimised, minimised, minimised), None);
        assert_eq!(with(free, size(1, 1), size(4096, 4096)), Some(size(4096, 600)));
    }

    #[test]
    fn only_what_the_surface_offers_is_asked_for() {
        use vk::{CompositeAlphaFlagsKHR as Alpha, PresentModeKHR as Mode};
        let limits = vk::SurfaceCapabilitiesKHR::default().min_image_count(3);
        assert_eq!([0, 3, 8].map(|most| image_count(&limits.max_image_count(most))), [4, 3, 4]);
        let alpha = |offered| composite_alpha(&limits.supported_composite_alpha(offered));
        assert_eq!(alpha(Alpha::OPAQUE | Alpha::INHERIT), Alpha::OPAQUE);
        assert_eq!(alpha(Alpha::INHERIT), Alpha::INHERIT);
        assert_eq!(present_mode(&[Mode::FIFO], false), Mode::FIFO);
        assert_eq!(present_mode(&[Mode::FIFO, Mode::IMMEDIATE], false), Mode::IMMEDIATE);
        assert_eq!(present_mode(&[Mode::FIFO, Mode::MAILBOX], true), Mode::FIFO);
    }
}
