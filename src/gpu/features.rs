//! The extensions and features that a device is opened with.

use ash::{ext, khr, vk};

use super::selection::{Candidate, PRESENT_WAIT_EXTENSIONS, REQUIRED_EXTENSIONS};
use super::{DeviceKind, Instance};
use crate::Result;

pub(super) fn create_device(
    instance: &Instance,
    candidate: &Candidate,
    kind: DeviceKind,
    presents: bool,
) -> Result<ash::Device> {
    let mut extensions = REQUIRED_EXTENSIONS.map(|name| name.as_ptr()).to_vec();
    extensions.extend(presents.then_some(khr::swapchain::NAME.as_ptr()));
    extensions.extend(candidate.has_ray_query.then_some(khr::ray_query::NAME.as_ptr()));
    extensions.extend(candidate.has_memory_budget.then_some(ext::memory_budget::NAME.as_ptr()));
    if candidate.has_present_wait {
        extensions.extend(PRESENT_WAIT_EXTENSIONS.map(|name| name.as_ptr()));
    }

    let core10 = vk::PhysicalDeviceFeatures::default().shader_storage_image_extended_formats(true);
    let mut core12 = vk::PhysicalDeviceVulkan12Features::default()
        .buffer_device_address(true)
        // For `warmer.rs`. Every driver with ray tracing has it.
        .descriptor_binding_partially_bound(kind == DeviceKind::Cpu)
        .scalar_block_layout(true)
        .timeline_semaphore(true);
    let mut core13 = vk::PhysicalDeviceVulkan13Features::default()
        .synchronization2(true)
        .dynamic_rendering(true)
        // Transient images are placed before they exist, by the alignment of their description.
        .maintenance4(true);
    let mut structures =
        vk::PhysicalDeviceAccelerationStructureFeaturesKHR::default().acceleration_structure(true);
    let mut pipelines =
        vk::PhysicalDeviceRayTracingPipelineFeaturesKHR::default().ray_tracing_pipeline(true);
    let mut queries = vk::PhysicalDeviceRayQueryFeaturesKHR::default().ray_query(true);
    let mut present_ids = vk::PhysicalDevicePresentIdFeaturesKHR::default().present_id(true);
    let mut present_waits = vk::PhysicalDevicePresentWaitFeaturesKHR::default().present_wait(true);
    let queues = [vk::DeviceQueueCreateInfo::default()
        .queue_family_index(candidate.queue_family)
        .queue_priorities(&[1.0])];
    let mut info = vk::DeviceCreateInfo::default()
        .queue_create_infos(&queues)
        .enabled_extension_names(&extensions)
        .enabled_features(&core10)
        .push_next(&mut core12)
        .push_next(&mut core13)
        .push_next(&mut structures)
        .push_next(&mut pipelines);
    if candidate.has_ray_query {
        info = info.push_next(&mut queries);
    }
    if candidate.has_present_wait {
        info = info.push_next(&mut present_ids).push_next(&mut present_waits);
    }
    // SAFETY: `selection` has checked every extension and feature named here.
    Ok(unsafe { instance.raw.create_device(candidate.physical, &info, None) }?)
}
