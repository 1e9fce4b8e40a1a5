//! The Vulkan loader, the instance and the validation layer.

use std::ffi::{CStr, c_char, c_void};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use ash::{ext, vk};

use crate::{Error, ErrorKind, Result};

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

pub(super) const DRIVER_ADVICE: &str = "install or update the driver of your GPU; without a \
    ray-tracing GPU, install Mesa 24.1 or newer, whose lavapipe traces rays on the CPU";

/// A Vulkan 1.3 instance.
pub struct Instance {
    pub(super) entry: ash::Entry,
    pub(super) raw: ash::Instance,
    /// Whether passes can be labelled for debuggers and profilers.
    pub(super) has_labels: bool,
    messenger: Option<(ext::debug_utils::Instance, vk::DebugUtilsMessengerEXT)>,
    /// Boxed because the layer's callback holds its address.
    errors: Box<AtomicUsize>,
}

impl Instance {
    /// Loads Vulkan. `extra_extensions` are those that a window surface needs.
    pub fn new(validate: bool, extra_extensions: &[*const c_char]) -> Result<Arc<Self>> {
        // SAFETY: the system's Vulkan loader is trusted, and `entry` outlives all made from it.
        let entry = unsafe { ash::Entry::load() }.map_err(|error| {
            unsupported(format!("Vulkan is not installed ({error}); {DRIVER_ADVICE}"))
        })?;
        // SAFETY: these queries have no preconditions.
        let (layers, offered) = unsafe {
            let layers = entry.enumerate_instance_layer_properties()?;
            (layers, entry.enumerate_instance_extension_properties(None)?)
        };
        if validate && !layers.iter().any(|it| it.layer_name_as_c_str() == Ok(VALIDATION_LAYER)) {
            return Err(unsupported(
                "the Vulkan validation layer is not installed; install the Vulkan SDK or the \
                 package vulkan-validationlayers, or leave out --validate",
            ));
        }
        let has_labels = validate
            || offered.iter().any(|it| it.extension_name_as_c_str() == Ok(ext::debug_utils::NAME));

        let mut extensions = extra_extensions.to_vec();
        extensions.extend(has_labels.then_some(ext::debug_utils::NAME.as_ptr()));
        extensions.extend(validate.then_some(ext::validation_features::NAME.as_ptr()));
        let layers = Vec::from_iter(validate.then_some(VALIDATION_LAYER.as_ptr()));
        let application = vk::ApplicationInfo::default()
            .application_name(c"voxray")
            .api_version(vk::API_VERSION_1_3);
        let checks = [vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION];
        let mut checks = vk::ValidationFeaturesEXT::default().enabled_validation_features(&checks);
        let mut info = vk::InstanceCreateInfo::default()
            .application_info(&application)
            .enabled_layer_names(&layers)
            .enabled_extension_names(&extensions);
        if validate {
            info = info.push_next(&mut checks);
        }
        // SAFETY: everything `info` points to outlives the call.
        let raw = unsafe { entry.create_instance(&info, None) }.map_err(|error| {
            unsupported(format!("no usable Vulkan driver was found ({error:?}); {DRIVER_ADVICE}"))
        })?;

        let mut instance = Self { entry, raw, has_labels, messenger: None, errors: Box::default() };
        if validate {
            instance.listen()?;
        }
        Ok(Arc::new(instance))
    }

    fn listen(&mut self) -> Result<()> {
        let loader = ext::debug_utils::Instance::new(&self.entry, &self.raw);
        let info = vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(vk::DebugUtilsMessageSeverityFlagsEXT::ERROR)
            .message_type(vk::DebugUtilsMessageTypeFlagsEXT::VALIDATION)
            .pfn_user_callback(Some(report))
            .user_data(std::ptr::from_ref(&*self.errors).cast_mut().cast());
        // SAFETY: the counter is boxed and outlives the messenger, which `drop` destroys first.
        let messenger = unsafe { loader.create_debug_utils_messenger(&info, None) }?;
        self.messenger = Some((loader, messenger));
        Ok(())
    }

    /// Fails if the validation layer has reported anything so far.
    pub fn check_validation(&self) -> Result<()> {
        match self.errors.load(Ordering::Relaxed) {
            0 => Ok(()),
            count => Err(Error::new(
                ErrorKind::Validation,
                format!("Vulkan validation reported {count} error(s), printed above"),
            )),
        }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: devices and surfaces hold an `Arc` of the instance, so none is left.
        unsafe {
            if let Some((loader, messenger)) = &self.messenger {
                loader.destroy_debug_utils_messenger(*messenger, None);
            }
            self.raw.destroy_instance(None);
        }
    }
}

pub(super) fn unsupported(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Unsupported, message)
}

unsafe extern "system" fn report(
    _severity: vk::DebugUtilsMessageSeverityFlagsEXT,
    _kind: vk::DebugUtilsMessageTypeFlagsEXT,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    errors: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer passes valid data, and `errors` is the counter given in `listen`.
    let (message, errors) = unsafe { ((*data).message_as_c_str(), &*errors.cast::<AtomicUsize>()) };
    errors.fetch_add(1, Ordering::Relaxed);
    eprintln!("validation: {}", message.unwrap_or_default().to_string_lossy());
    vk::FALSE
}
