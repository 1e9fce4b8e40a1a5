//! How much memory the system grants. Past that, a driver may page and crawl rather than fail.

use ash::vk;

use super::{Device, DeviceKind};

/// The device memory that the system grants. Past that, a driver may page and crawl.
///
/// Both figures change with what other programs do, and are the driver's estimates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MemoryBudget {
    /// Bytes that this process holds, the driver's own and the allocator's spare room included.
    pub used: u64,
    /// Bytes that it may hold.
    pub granted: u64,
}

impl Device {
    /// `None` without `VK_EXT_memory_budget`.
    pub fn memory_budget(&self) -> Option<MemoryBudget> {
        if let Some(granted) = self.faults.memory_budget {
            return Some(MemoryBudget { used: self.allocated_bytes(), granted });
        }
        self.has_memory_budget.then(|| {
            let mut budgets = vk::PhysicalDeviceMemoryBudgetPropertiesEXT::default();
            let mut query = vk::PhysicalDeviceMemoryProperties2::default().push_next(&mut budgets);
            let instance = &self.instance.raw;
            // SAFETY: the device has the extension.
            unsafe { instance.get_physical_device_memory_properties2(self.physical, &mut query) };
            let memory = query.memory_properties;
            relevant(self.info().kind, &memory, &budgets)
        })
    }
}

/// A card is bound by the heap that targets and geometry are put in, which is that of its first
/// device-local type. Elsewhere all heaps are the same memory, and spilling between them is free.
fn relevant(
    kind: DeviceKind,
    memory: &vk::PhysicalDeviceMemoryProperties,
    budgets: &vk::PhysicalDeviceMemoryBudgetPropertiesEXT,
) -> MemoryBudget {
    let is_local =
        |it: &&vk::MemoryType| it.property_flags.contains(vk::MemoryPropertyFlags::DEVICE_LOCAL);
    let local = memory.memory_types_as_slice().iter().find(is_local);
    let heaps = match local.map(|it| it.heap_index as usize) {
        Some(heap) if !matches!(kind, DeviceKind::Integrated | DeviceKind::Cpu) => heap..heap + 1,
        _ => 0..memory.memory_heap_count as usize,
    };
    let [used, granted] =
        [budgets.heap_usage, budgets.heap_budget].map(|bytes| bytes[heaps.clone()].iter().sum());
    MemoryBudget { used, granted }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::Instance;

    #[test]
    fn a_card_is_judged_by_its_own_heap_and_shared_memory_as_a_whole() {
        let kind = |heap_index, property_flags| vk::MemoryType { heap_index, property_flags };
        let local = vk::MemoryPropertyFlags::DEVICE_LOCAL;
        // The host's memory, the card's, and the small part of that which the host can map.
        let types = [kind(0, Default::default()), kind(1, local), kind(2, local)];
        let memory = vk::PhysicalDeviceMemoryProperties::default()
            .memory_types(&types)
            .memory_heaps(&[Default::default(); 3]);
        let mut budgets = vk::PhysicalDeviceMemoryBudgetPropertiesEXT::default();
        budgets.heap_usage[..3].copy_from_slice(&[1, 900, 30]);
        budgets.heap_budget[..3].copy_from_slice(&[2000, 800, 20]);
        let of = |kind| relevant(kind, &memory, &budgets);
        assert_eq!(of(DeviceKind::Discrete), MemoryBudget { used: 900, granted: 800 });
        assert_eq!(of(DeviceKind::Integrated), MemoryBudget { used: 931, granted: 2820 });
    }

    #[test]
    fn the_driver_grants_an_idle_device_more_than_it_uses() {
        let device = Device::open(Instance::new(true, &[]).unwrap(), None, None).unwrap();
        let budget = device.memory_budget().expect("every driver that traces rays has a budget");
        assert!(budget.used < budget.granted, "{budget:?}");
        device.check_validation().unwrap();
    }
}
