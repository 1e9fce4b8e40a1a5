//! A window as Vulkan sees it.

use std::ffi::c_char;
use std::sync::Arc;

use ash::{khr, vk};
use raw_window_handle::{HandleError, HasDisplayHandle, HasWindowHandle};

use crate::gpu::instance::unsupported;
use crate::gpu::{Device, Instance};
use crate::{Error, Result};

/// The picture is already encoded as sRGB, so the format must not encode it again.
const FORMATS: [vk::Format; 4] = [
    vk::Format::B8G8R8A8_UNORM,
    vk::Format::R8G8B8A8_UNORM,
    vk::Format::A2B10G10R10_UNORM_PACK32,
    vk::Format::A2R10G10B10_UNORM_PACK32,
];
pub const COLOUR_SPACE: vk::ColorSpaceKHR = vk::ColorSpaceKHR::SRGB_NONLINEAR;

pub struct Surface {
    pub raw: vk::SurfaceKHR,
    pub loader: khr::surface::Instance,
    _instance: Arc<Instance>,
}

impl Surface {
    /// The instance extensions that a surface for `window` needs.
    pub fn extensions(window: &impl HasDisplayHandle) -> Result<&'static [*const c_char]> {
        let display = window.display_handle().map_err(no_handle)?;
        ash_window::enumerate_required_extensions(display.as_raw())
            .map_err(|_| unsupported("Vulkan cannot draw to the windows of this window system"))
    }

    /// # Safety
    ///
    /// `window` outlives the surface.
    pub unsafe fn new(
        instance: &Arc<Instance>,
        window: &(impl HasWindowHandle + HasDisplayHandle),
    ) -> Result<Self> {
        let display = window.display_handle().map_err(no_handle)?.as_raw();
        let handle = window.window_handle().map_err(no_handle)?.as_raw();
        let (entry, raw) = (&instance.entry, &instance.raw);
        Ok(Self {
            // SAFETY: the instance has the extensions above, and the window outlives the surface.
            raw: unsafe { ash_window::create_surface(entry, raw, display, handle, None) }?,
            loader: khr::surface::Instance::new(entry, raw),
            _instance: instance.clone(),
        })
    }

    /// The format in which `device` draws to this surface.
    pub fn format(&self, device: &Device) -> Result<vk::Format> {
        let (loader, physical, family) = (&self.loader, device.physical, device.queue_family);
        // SAFETY: both come from one instance, and formats are asked only of a supported surface.
        let offered = unsafe {
            match loader.get_physical_device_surface_support(physical, family, self.raw)? {
                true => loader.get_physical_device_surface_formats(physical, self.raw)?,
                false => Vec::new(),
            }
        };
        let is_offered = |&format: &_| {
            offered.contains(&vk::SurfaceFormatKHR { format, color_space: COLOUR_SPACE })
        };
        FORMATS.into_iter().find(is_offered).ok_or_else(|| {
            let name = &device.info().name;
            unsupported(format!("{name} cannot draw to this window; choose another with --device"))
        })
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        // SAFETY: the screen drops a swapchain before its surface.
        unsafe { self.loader.destroy_surface(self.raw, None) };
    }
}

fn no_handle(cause: HandleError) -> Error {
    unsupported(format!("the window system cannot be used with Vulkan: {cause}"))
}
