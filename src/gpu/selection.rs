//! What voxray needs of a device, and which device it takes.

use std::ffi::CStr;
use std::fmt;

use ash::{ext, khr, vk};

use super::faults::Faults;
use super::instance::{DRIVER_ADVICE, Instance, unsupported};
use crate::Result;

pub(super) const REQUIRED_EXTENSIONS: [&CStr; 3] = [
    khr::acceleration_structure::NAME,
    khr::ray_tracing_pipeline::NAME,
    khr::deferred_host_operations::NAME,
];

pub(super) const PRESENT_WAIT_EXTENSIONS: [&CStr; 2] =
    [khr::present_id::NAME, khr::present_wait::NAME];

/// The class of a device, from the most to the least preferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum DeviceKind {
    /// A graphics card.
    Discrete,
    /// A GPU that shares memory with the processor.
    Integrated,
    /// A GPU seen through a virtual machine.
    Virtual,
    /// None of the others.
    Other,
    /// A software driver, such as lavapipe.
    Cpu,
}

impl fmt::Display for DeviceKind {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&format!("{self:?}").to_lowercase())
    }
}

/// A Vulkan device as a user knows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// The name that the driver reports.
    pub name: String,
    /// The class of the device.
    pub kind: DeviceKind,
    /// The largest width or height of a picture.
    pub max_image_size: u32,
    /// Whether `render.tracing` may be `query`. Every usable device has ray-tracing pipelines.
    pub has_ray_queries: bool,
    /// Without them, every pass seems to take no time.
    pub has_timestamps: bool,
    /// The driver's name and version, for people.
    pub driver: String,
    /// Vulkan's numbers for the vendor, the device and the driver's version.
    pub driver_id: [u32; 3],
}

#[cfg(test)]
impl DeviceInfo {
    /// An imaginary device with pipelines alone.
    pub(crate) fn named(name: &str, kind: DeviceKind) -> Self {
        Self {
            name: name.into(),
            kind,
            max_image_size: 4096,
            has_ray_queries: false,
            has_timestamps: true,
            driver: String::new(),
            driver_id: [0; 3],
        }
    }
}

/// A device that Vulkan lists, whether or not voxray can use it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ListedDevice {
    /// What it is.
    pub info: DeviceInfo,
    /// What the device lacks; empty if voxray can use it.
    pub missing: Vec<String>,
    /// Whether a renderer without a window takes it unless another is named.
    pub chosen: bool,
}

/// What is needed to open a device.
pub(super) struct Candidate {
    pub physical: vk::PhysicalDevice,
    pub queue_family: u32,
    pub timestamp_bits: u32,
    pub has_ray_query: bool,
    pub has_memory_budget: bool,
    /// Whether the host can wait for a frame to reach the surface's screen.
    pub has_present_wait: bool,
}

/// Every device, in the order by which [`DeviceOptions`](crate::DeviceOptions) numbers them.
pub fn list_devices() -> Result<Vec<ListedDevice>> {
    let (mut reports, _) = survey(&*Instance::new(false, &[])?, None)?;
    if let Ok(index) = choose(&reports, None) {
        reports[index].chosen = true;
    }
    Ok(reports)
}

/// The index of the device that `wanted` names by number or by part of its name, or of the best.
pub(super) fn choose(reports: &[ListedDevice], wanted: Option<&str>) -> Result<usize> {
    let number = wanted.and_then(|wanted| wanted.parse::<usize>().ok());
    let number = number.filter(|&number| number < reports.len().max(100));
    let named = |(index, report): &(usize, &ListedDevice)| match (number, wanted) {
        (Some(number), _) => number == *index,
        (None, Some(part)) => report.info.name.to_lowercase().contains(&part.to_lowercase()),
        (None, None) => true,
    };
    let matches = || reports.iter().enumerate().filter(named);
    let usable = matches().filter(|(_, report)| report.missing.is_empty());
    if let Some((index, _)) = usable.min_by_key(|(_, report)| report.info.kind) {
        return Ok(index);
    }
    let lacks =
        |(_, it): (_, &ListedDevice)| format!("{} lacks {}", it.info.name, it.missing.join(", "));
    let faults = matches().map(lacks).collect::<Vec<_>>().join("; ");
    Err(unsupported(match wanted {
        Some(wanted) if faults.is_empty() => {
            format!("no Vulkan device matches \"{wanted}\"; `voxray devices` lists them")
        }
        Some(_) => format!("{faults}; `voxray devices` lists the others"),
        None if faults.is_empty() => format!("Vulkan lists no device; {DRIVER_ADVICE}"),
        None => format!("no Vulkan device can trace rays: {faults}; {DRIVER_ADVICE}"),
    }))
}

pub(super) fn survey(
    instance: &Instance,
    surface: Option<vk::SurfaceKHR>,
) -> Result<(Vec<ListedDevice>, Vec<Candidate>)> {
    // SAFETY: the instance is alive.
    let devices = match unsafe { instance.raw.enumerate_physical_devices() } {
        // The loader's answer when drivers are installed but none finds its hardware.
        Err(vk::Result::ERROR_INITIALIZATION_FAILED) => Vec::new(),
        other => other?,
    };
    Ok(devices.into_iter().map(|physical| examine(instance, physical, surface)).unzip())
}

fn examine(
    instance: &Instance,
    physical: vk::PhysicalDevice,
    surface: Option<vk::SurfaceKHR>,
) -> (ListedDevice, Candidate) {
    let raw = &instance.raw;
    // SAFETY: `physical` comes from this instance.
    let (properties, extensions, families) = unsafe {
        (
            raw.get_physical_device_properties(physical),
            // One broken driver must not hide the devices of the others.
            raw.enumerate_device_extension_properties(physical).unwrap_or_default(),
            raw.get_physical_device_queue_family_properties(physical),
        )
    };
    let offers = |name: &CStr| extensions.iter().any(|it| it.extension_name_as_c_str() == Ok(name));
    let needed = REQUIRED_EXTENSIONS.into_iter().chain(surface.map(|_| khr::swapchain::NAME));
    let mut missing: Vec<String> =
        needed.filter(|name| !offers(name)).map(|name| name.to_string_lossy().into()).collect();

    let mut driver = vk::PhysicalDeviceDriverProperties::default();
    if properties.api_version >= vk::API_VERSION_1_2 {
        let mut query = vk::PhysicalDeviceProperties2::default().push_next(&mut driver);
        // SAFETY: driver properties are core in Vulkan 1.2.
        unsafe { raw.get_physical_device_properties2(physical, &mut query) };
    }
    if properties.api_version < vk::API_VERSION_1_3 {
        missing.push("Vulkan 1.3".into());
    } else if missing.is_empty() {
        missing.extend(missing_features(instance, physical));
    }

    let surfaces = khr::surface::Instance::new(&instance.entry, raw);
    let serves = |(index, family): &(u32, &vk::QueueFamilyProperties)| {
        family.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE)
            && surface.is_none_or(|surface| {
                // SAFETY: a surface exists only if the instance has the surface extension.
                unsafe { surfaces.get_physical_device_surface_support(physical, *index, surface) }
                    .unwrap_or(false)
            })
    };
    let family = (0..).zip(&families).find(serves);
    if family.is_none() {
        missing.push("a graphics queue that can draw to this display".into());
    }

    let text = |text: Option<&CStr>| text.unwrap_or_default().to_string_lossy().into_owned();
    let kind = match properties.device_type {
        vk::PhysicalDeviceType::DISCRETE_GPU => DeviceKind::Discrete,
        vk::PhysicalDeviceType::INTEGRATED_GPU => DeviceKind::Integrated,
        vk::PhysicalDeviceType::VIRTUAL_GPU => DeviceKind::Virtual,
        vk::PhysicalDeviceType::CPU => DeviceKind::Cpu,
        _ => DeviceKind::Other,
    };
    let name = text(properties.device_name_as_c_str().ok());
    // The extension guarantees its one feature.
    let has_ray_queries =
        offers(khr::ray_query::NAME) && !Faults::from_environment().hides_ray_queries;
    let driver = [driver.driver_name_as_c_str(), driver.driver_info_as_c_str()];
    let timestamp_bits = family.map_or(0, |(_, family)| family.timestamp_valid_bits);
    let info = DeviceInfo {
        name,
        kind,
        max_image_size: properties.limits.max_image_dimension2_d,
        has_ray_queries,
        has_timestamps: timestamp_bits > 0,
        driver: driver.map(|part| text(part.ok())).join(" "),
        driver_id: [properties.vendor_id, properties.device_id, properties.driver_version],
    };
    let candidate = Candidate {
        physical,
        queue_family: family.map_or(0, |(index, _)| index),
        timestamp_bits,
        has_ray_query: has_ray_queries,
        has_memory_budget: offers(ext::memory_budget::NAME),
        has_present_wait: surface.is_some()
            && missing.is_empty()
            && PRESENT_WAIT_EXTENSIONS.into_iter().all(offers)
            && has_present_wait_features(instance, physical),
    };
    (ListedDevice { info, missing, chosen: false }, candidate)
}

/// The features that `create_device` enables and Vulkan 1.3 does not guarantee.
fn missing_features(instance: &Instance, physical: vk::PhysicalDevice) -> Vec<String> {
    let mut core = vk::PhysicalDeviceVulkan12Features::default();
    let mut structures = vk::PhysicalDeviceAccelerationStructureFeaturesKHR::default();
    let mut pipelines = vk::PhysicalDeviceRayTracingPipelineFeaturesKHR::default();
    let mut query = vk::PhysicalDeviceFeatures2::default()
        .push_next(&mut core)
        .push_next(&mut structures)
        .push_next(&mut pipelines);
    // SAFETY: the caller has checked the version and extensions of every struct in the chain.
    unsafe { instance.raw.get_physical_device_features2(physical, &mut query) };
    let has_formats = query.features.shader_storage_image_extended_formats;
    [
        ("shaderStorageImageExtendedFormats", has_formats),
        ("scalarBlockLayout", core.scalar_block_layout),
        ("accelerationStructure", structures.acceleration_structure),
        ("rayTracingPipeline", pipelines.ray_tracing_pipeline),
    ]
    .into_iter()
    .filter(|(_, present)| *present == vk::FALSE)
    .map(|(name, _)| name.into())
    .collect()
}

fn has_present_wait_features(instance: &Instance, physical: vk::PhysicalDevice) -> bool {
    let mut ids = vk::PhysicalDevicePresentIdFeaturesKHR::default();
    let mut waits = vk::PhysicalDevicePresentWaitFeaturesKHR::default();
    let mut query =
        vk::PhysicalDeviceFeatures2::default().push_next(&mut ids).push_next(&mut waits);
    // SAFETY: the caller has checked the version and both extensions.
    unsafe { instance.raw.get_physical_device_features2(physical, &mut query) };
    ids.present_id == vk::TRUE && waits.present_wait == vk::TRUE
}

#[cfg(test)]
mod tests {
    use super::*;

    fn report(name: &str, kind: DeviceKind, traces: bool) -> ListedDevice {
        let missing = Vec::from_iter((!traces).then(|| "VK_KHR_ray_tracing_pipeline".into()));
        ListedDevice { info: DeviceInfo::named(name, kind), missing, chosen: false }
    }

    fn hybrid_laptop() -> Vec<ListedDevice> {
        vec![
            report("llvmpipe", DeviceKind::Cpu, true),
            report("Intel UHD Graphics", DeviceKind::Integrated, false),
            report("AMD Radeon 780M", DeviceKind::Integrated, true),
            report("NVIDIA GeForce RTX 4060", DeviceKind::Discrete, true),
        ]
    }

    #[test]
    fn a_card_beats_an_integrated_gpu_which_beats_the_cpu() {
        let devices = hybrid_laptop();
        assert_eq!(choose(&devices, None).unwrap(), 3);
        assert_eq!(choose(&devices[..3], None).unwrap(), 2);
        assert_eq!(choose(&devices[..2], None).unwrap(), 0);
    }

    #[test]
    fn a_device_is_named_by_number_or_by_part_of_its_name() {
        let devices = hybrid_laptop();
        assert_eq!(choose(&devices, Some("0")).unwrap(), 0);
        assert_eq!(choose(&devices, Some("radeon")).unwrap(), 2);
        assert_eq!(choose(&devices, Some("4060")).unwrap(), 3);
        assert!(choose(&devices, Some("7")).unwrap_err().to_string().contains("no Vulkan device"));
    }

    #[test]
    fn a_refusal_names_what_the_device_lacks() {
        let devices = hybrid_laptop();
        for error in [choose(&devices, Some("intel")), choose(&devices[1..2], None)] {
            let message = error.unwrap_err().to_string();
            assert!(message.contains("Intel UHD Graphics lacks VK_KHR_ray_tracing_pipeline"));
        }
    }
}
