//! Acceleration structures, and the geometry descriptions that size and build them.

use std::sync::Arc;

use ash::vk;
use bytemuck::{Pod, Zeroable};
use glam::Affine3A;
use gpu_allocator::MemoryLocation;

use super::size_queries::SizeQueries;
use super::{Buffer, Device};
use crate::{ErrorKind, Result};

/// Three corners of three floats, without indices.
pub const TRIANGLE_BYTES: u64 = 36;

pub(super) struct Structure {
    pub raw: vk::AccelerationStructureKHR,
    pub scratch_size: u64,
    pub buffer: Buffer,
    device: Arc<Device>,
}

impl Structure {
    /// An unbuilt structure with room for `counts` primitives in each of `geometries`.
    pub fn new(
        device: &Arc<Device>,
        kind: vk::AccelerationStructureTypeKHR,
        geometries: &[vk::AccelerationStructureGeometryKHR],
        counts: &[u32],
    ) -> Result<Self> {
        let mut sizes = vk::AccelerationStructureBuildSizesInfoKHR::default();
        // SAFETY: there is one count for each geometry; the query ignores addresses.
        unsafe {
            device.structures.get_acceleration_structure_build_sizes(
                vk::AccelerationStructureBuildTypeKHR::DEVICE,
                &build_info(kind, geometries),
                counts,
                &mut sizes,
            );
        }
        Self::with_size(device, kind, sizes.acceleration_structure_size, sizes.build_scratch_size)
    }

    fn with_size(
        device: &Arc<Device>,
        kind: vk::AccelerationStructureTypeKHR,
        size: u64,
        scratch_size: u64,
    ) -> Result<Self> {
        let usage = vk::BufferUsageFlags::ACCELERATION_STRUCTURE_STORAGE_KHR;
        let buffer = Buffer::new(device, size, usage, MemoryLocation::GpuOnly)?;
        let info = vk::AccelerationStructureCreateInfoKHR::default()
            .buffer(buffer.raw)
            .size(size)
            .ty(kind);
        // SAFETY: the buffer has the size and usage that the structure needs, and outlives it.
        let raw = unsafe { device.structures.create_acceleration_structure(&info, None) }?;
        Ok(Self { raw, scratch_size, buffer, device: device.clone() })
    }
}

impl Drop for Structure {
    fn drop(&mut self) {
        let raw = self.raw;
        // SAFETY: every submission that could use the structure has finished.
        self.device.destroy_later(move |device| unsafe {
            device.structures.destroy_acceleration_structure(raw, None);
        });
    }
}

/// What a BLAS is built from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Primitives {
    /// Opaque ones never run any-hit.
    Triangles { count: u32, opaque: bool },
    /// One axis-aligned box, as two corners, whose contents an intersection shader knows.
    Box,
}

impl Primitives {
    pub(super) fn count(self) -> u32 {
        if let Self::Triangles { count, .. } = self { count } else { 1 }
    }

    pub(super) fn geometry(self, address: u64) -> vk::AccelerationStructureGeometryKHR<'static> {
        match self {
            Self::Triangles { count, opaque } => triangle_geometry(address, count, opaque),
            Self::Box => box_geometry(address),
        }
    }
}

/// How far a BLAS is on its way to being [compacted](super::Graph::compact_blases).
pub(super) enum Fit {
    Loose,
    Measured { queries: Arc<SizeQueries>, index: usize },
    Final,
}

/// A bottom-level structure.
pub struct Blas {
    pub(super) structure: Structure,
    pub(super) primitives: Primitives,
    pub(super) fit: Fit,
    address: u64,
}

impl Blas {
    /// Makes room for the primitives; [`Graph::build_blases`](super::Graph::build_blases) fills it.
    pub fn new(device: &Arc<Device>, primitives: Primitives) -> Result<Self> {
        let kind = vk::AccelerationStructureTypeKHR::BOTTOM_LEVEL;
        let structure =
            Structure::new(device, kind, &[primitives.geometry(0)], &[primitives.count()])?;
        Ok(Self::around(structure, primitives, Fit::Loose))
    }

    fn around(structure: Structure, primitives: Primitives, fit: Fit) -> Self {
        let device = &structure.device;
        let info = vk::AccelerationStructureDeviceAddressInfoKHR::default()
            .acceleration_structure(structure.raw);
        // SAFETY: the structure's buffer is bound to memory and has a device address.
        let address = unsafe { device.structures.get_acceleration_structure_device_address(&info) };
        Self { structure, primitives, fit, address }
    }

    /// An empty twin of the compacted size, once that is known. A driver that saves nothing gets
    /// one too, so that every device takes the same path.
    pub(super) fn compact_room(&mut self, device: &Arc<Device>) -> Result<Option<Self>> {
        let Fit::Measured { queries, index } = &self.fit else { return Ok(None) };
        let Some(size) = queries.size(*index)? else { return Ok(None) };
        self.fit = Fit::Final;
        let kind = vk::AccelerationStructureTypeKHR::BOTTOM_LEVEL;
        match Structure::with_size(device, kind, size, 0) {
            Ok(structure) => Ok(Some(Self::around(structure, self.primitives, Fit::Final))),
            // What fits as it is must not fail for want of room for a copy.
            Err(error) if error.kind() == ErrorKind::OutOfMemory => Ok(None),
            Err(error) => Err(error),
        }
    }

    pub fn awaits_compaction(&self) -> bool {
        matches!(self.fit, Fit::Measured { .. })
    }

    pub fn primitives(&self) -> u32 {
        self.primitives.count()
    }

    pub fn bytes(&self) -> u64 {
        self.structure.buffer.size()
    }
}

/// One instance of a TLAS, laid out as `VkAccelerationStructureInstanceKHR`.
///
/// Its BLAS must be kept until a TLAS without it has been built.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Placement {
    rows: [[f32; 4]; 3],
    index_and_mask: u32,
    table_offset_and_flags: u32,
    blas: u64,
}

impl Placement {
    /// With `opaque`, no triangle of the instance runs any-hit.
    pub fn new(blas: &Blas, transform: Affine3A, opaque: bool) -> Self {
        let mut flags = vk::GeometryInstanceFlagsKHR::TRIANGLE_FACING_CULL_DISABLE;
        if opaque {
            flags |= vk::GeometryInstanceFlagsKHR::FORCE_OPAQUE;
        }
        Self {
            rows: affine_rows(transform),
            index_and_mask: 0xff << 24,
            table_offset_and_flags: flags.as_raw() << 24,
            blas: blas.address,
        }
    }

    /// Whether a ray that asks for it passes the back faces of the instance. At first none does.
    pub fn with_culling(self, is_allowed: bool) -> Self {
        let flag = vk::GeometryInstanceFlagsKHR::TRIANGLE_FACING_CULL_DISABLE.as_raw() << 24;
        let others = self.table_offset_and_flags & !flag;
        Self { table_offset_and_flags: if is_allowed { others } else { others | flag }, ..self }
    }

    /// Only rays whose mask shares a bit with `mask` meet the instance.
    pub fn with_mask(self, mask: u8) -> Self {
        Self { index_and_mask: self.index_and_mask & 0xff_ffff | u32::from(mask) << 24, ..self }
    }

    /// Shaders get this as the instance's custom index, which has 24 bits.
    pub fn with_index(self, index: u32) -> Self {
        Self { index_and_mask: self.index_and_mask & !0xff_ffff | index, ..self }
    }

    /// Rays count their hit group from this one.
    pub fn with_first_hit_group(self, group: u32) -> Self {
        Self { table_offset_and_flags: self.table_offset_and_flags | group, ..self }
    }
}

/// An affine map as Vulkan and the shaders take it.
pub fn affine_rows(map: Affine3A) -> [[f32; 4]; 3] {
    let columns = map.to_cols_array_2d();
    [0, 1, 2].map(|row| columns.map(|column| column[row]))
}

pub(super) fn build_info<'a>(
    kind: vk::AccelerationStructureTypeKHR,
    geometries: &'a [vk::AccelerationStructureGeometryKHR],
) -> vk::AccelerationStructureBuildGeometryInfoKHR<'a> {
    let mut flags = vk::BuildAccelerationStructureFlagsKHR::PREFER_FAST_TRACE;
    if kind == vk::AccelerationStructureTypeKHR::BOTTOM_LEVEL {
        flags |= vk::BuildAccelerationStructureFlagsKHR::ALLOW_COMPACTION;
    }
    vk::AccelerationStructureBuildGeometryInfoKHR::default()
        .ty(kind)
        .flags(flags)
        .mode(vk::BuildAccelerationStructureModeKHR::BUILD)
        .geometries(geometries)
}

fn triangle_geometry(
    device_address: u64,
    count: u32,
    opaque: bool,
) -> vk::AccelerationStructureGeometryKHR<'static> {
    let triangles = vk::AccelerationStructureGeometryTrianglesDataKHR::default()
        .vertex_format(vk::Format::R32G32B32_SFLOAT)
        .vertex_data(vk::DeviceOrHostAddressConstKHR { device_address })
        .vertex_stride(TRIANGLE_BYTES / 3)
        .max_vertex((3 * count).saturating_sub(1))
        .index_type(vk::IndexType::NONE_KHR);
    // Shadow rays multiply tints, so a triangle must not be reported twice.
    let once = vk::GeometryFlagsKHR::NO_DUPLICATE_ANY_HIT_INVOCATION;
    let flags = if opaque { vk::GeometryFlagsKHR::OPAQUE } else { once };
    vk::AccelerationStructureGeometryKHR::default()
        .geometry_type(vk::GeometryTypeKHR::TRIANGLES)
        .geometry(vk::AccelerationStructureGeometryDataKHR { triangles })
        .flags(flags)
}

fn box_geometry(device_address: u64) -> vk::AccelerationStructureGeometryKHR<'static> {
    let aabbs = vk::AccelerationStructureGeometryAabbsDataKHR::default()
        .data(vk::DeviceOrHostAddressConstKHR { device_address })
        .stride(size_of::<vk::AabbPositionsKHR>() as u64);
    vk::AccelerationStructureGeometryKHR::default()
        .geometry_type(vk::GeometryTypeKHR::AABBS)
        .geometry(vk::AccelerationStructureGeometryDataKHR { aabbs })
        .flags(vk::GeometryFlagsKHR::NO_DUPLICATE_ANY_HIT_INVOCATION)
}

pub(super) fn instance_geometry(
    device_address: u64,
) -> vk::AccelerationStructureGeometryKHR<'static> {
    let instances = vk::AccelerationStructureGeometryInstancesDataKHR::default()
        .data(vk::DeviceOrHostAddressConstKHR { device_address });
    vk::AccelerationStructureGeometryKHR::default()
        .geometry_type(vk::GeometryTypeKHR::INSTANCES)
        .geometry(vk::AccelerationStructureGeometryDataKHR { instances })
}
