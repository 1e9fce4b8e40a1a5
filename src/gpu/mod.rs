//! Safe owners of Vulkan objects. All `unsafe` lives here, and nothing here knows about voxels.
//!
//! Three invariants make the rest of the crate safe:
//!
//! - There is one queue, and every submission advances one timeline ([`Device::submit`]).
//! - Dropping an object only queues it; it is destroyed once every submission that could have
//!   used it has finished.
//! - Work is recorded through a [`Graph`], which derives barriers from what each pass declares.

mod accel;
mod budget;
mod buffer;
mod device;
mod faults;
mod features;
mod graph;
mod image;
mod instance;
mod layout;
mod pipeline;
mod pipeline_cache;
mod present;
mod query_pool;
mod selection;
mod shader;
mod size_queries;
mod timer;

use ash::vk;

pub use accel::{Blas, Placement, Primitives, TRIANGLE_BYTES, affine_rows};
pub use ash::vk::Format;
pub use budget::MemoryBudget;
pub use buffer::Buffer;
pub use device::Device;
pub use graph::{
    Bindings, BlasInput, BufferId, Coverage, Executor, Graph, History, ImageId, MOST_BOUND_BYTES,
    Pass, RAYS_PER_MILLISECOND, RAYS_PER_SUBMISSION, ResourceId, Work,
};
pub use image::{Image, ImageDesc};
pub use instance::Instance;
#[cfg(all(test, feature = "bench"))]
pub use pipeline::Pipeline;
pub use present::{Filter, OverlayMesh, OverlayTexture, OverlayVertex, Screen};
pub use selection::{DeviceInfo, DeviceKind, ListedDevice, list_devices};
pub use shader::{Binding, BindingName, HitGroup, HitShaders, Program, RayShader, Shader};
pub use timer::{PassTiming, thread_time};

use crate::{Error, ErrorKind};

pub const FRAMES_IN_FLIGHT: usize = 2;

impl From<vk::Result> for Error {
    fn from(result: vk::Result) -> Self {
        match result {
            vk::Result::ERROR_OUT_OF_DEVICE_MEMORY | vk::Result::ERROR_OUT_OF_HOST_MEMORY => {
                let remedy = "lower world.radius or the size";
                Self::new(ErrorKind::OutOfMemory, format!("the device is out of memory; {remedy}"))
            }
            vk::Result::ERROR_DEVICE_LOST => {
                Self::new(ErrorKind::DeviceLost, "the graphics device was lost")
            }
            other => Self::new(ErrorKind::Internal, format!("Vulkan failed: {other} ({other:?})")),
        }
    }
}
