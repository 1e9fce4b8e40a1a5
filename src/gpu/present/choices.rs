//! What to ask of a surface, from what it offers. Nothing here touches a device.

use ash::vk;

use super::MOST_QUEUED;

/// The surface dictates its size, except on Wayland, where it takes that of the swapchain.
pub fn extent(limits: &vk::SurfaceCapabilitiesKHR, window: vk::Extent2D) -> Option<vk::Extent2D> {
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

/// With vsync, every image but the one on the screen can hold a frame that waits its turn, so
/// more images mean more lag. Without, one more than the driver keeps for itself avoids all waits.
pub fn image_count(limits: &vk::SurfaceCapabilitiesKHR, vsync: bool) -> u32 {
    let least = limits.min_image_count;
    // A maximum of 0 means that there is none.
    let most = if limits.max_image_count == 0 { u32::MAX } else { limits.max_image_count };
    (if vsync { MOST_QUEUED + 1 } else { least + 1 }).max(least).min(most)
}

/// On a rotated display, the compositor turns the picture where it can.
pub fn transform(limits: &vk::SurfaceCapabilitiesKHR) -> vk::SurfaceTransformFlagsKHR {
    let none = vk::SurfaceTransformFlagsKHR::IDENTITY;
    if limits.supported_transforms.contains(none) { none } else { limits.current_transform }
}

/// The lowest supported bit, which is `OPAQUE` where that is offered.
pub fn composite_alpha(limits: &vk::SurfaceCapabilitiesKHR) -> vk::CompositeAlphaFlagsKHR {
    let supported = limits.supported_composite_alpha.as_raw();
    vk::CompositeAlphaFlagsKHR::from_raw(supported & supported.wrapping_neg())
}

/// Only FIFO is certain to exist.
pub fn present_mode(offered: &[vk::PresentModeKHR], vsync: bool) -> vk::PresentModeKHR {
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
    fn vsync_takes_three_images_where_the_surface_allows() {
        let count = |(least, most)| {
            let limits = vk::SurfaceCapabilitiesKHR::default().min_image_count(least);
            image_count(&limits.max_image_count(most), true)
        };
        assert_eq!([(2, 8), (3, 0), (4, 0), (1, 2)].map(count), [3, 3, 4, 2]);
    }

    #[test]
    fn only_what_the_surface_offers_is_asked_for() {
        use vk::{CompositeAlphaFlagsKHR as Alpha, PresentModeKHR as Mode};
        let limits = vk::SurfaceCapabilitiesKHR::default().min_image_count(3);
        let counts = [0, 3, 8].map(|most| image_count(&limits.max_image_count(most), false));
        assert_eq!(counts, [4, 3, 4]);
        let alpha = |offered| composite_alpha(&limits.supported_composite_alpha(offered));
        assert_eq!(alpha(Alpha::OPAQUE | Alpha::INHERIT), Alpha::OPAQUE);
        assert_eq!(alpha(Alpha::INHERIT), Alpha::INHERIT);
        assert_eq!(present_mode(&[Mode::FIFO], false), Mode::FIFO);
        assert_eq!(present_mode(&[Mode::FIFO, Mode::IMMEDIATE], false), Mode::IMMEDIATE);
        assert_eq!(present_mode(&[Mode::FIFO, Mode::MAILBOX], true), Mode::FIFO);
    }
}
