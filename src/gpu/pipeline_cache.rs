//! The driver's compiled code, kept on disk between runs.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use ash::vk;

use super::Device;
use crate::Result;

/// Pipelines of old releases pile up in the file; past this size it starts afresh.
const MAX_FILE_BYTES: usize = 64 << 20;

pub(super) struct PipelineCache {
    pub device: Arc<Device>,
    pub raw: vk::PipelineCache,
}

impl PipelineCache {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let file = path(device).and_then(|path| std::fs::read(path).ok()).unwrap_or_default();
        // SAFETY: there is no data, or it is checked to be what this driver wrote.
        let create = |info| unsafe { device.raw.create_pipeline_cache(&info, None) };
        let empty = vk::PipelineCacheCreateInfo::default();
        // A driver should ignore data that it cannot use, but a refusal must not stop every start.
        let filled =
            unseal(&file, &device.info().driver_id).map(|it| create(empty.initial_data(it)));
        let raw = filled.and_then(Result::ok).map_or_else(|| create(empty), Ok)?;
        Ok(Self { device: device.clone(), raw })
    }

    /// A cache that cannot be saved only costs the next start some time.
    pub fn save(&self) -> Option<()> {
        // SAFETY: the cache is alive, and the driver synchronises its use.
        let data = unsafe { self.device.raw.get_pipeline_cache_data(self.raw) }.ok()?;
        let path = path(&self.device)?;
        std::fs::create_dir_all(path.parent()?).ok()?;
        let mut file = tempfile::NamedTempFile::new_in(path.parent()?).ok()?;
        file.write_all(&seal(&data, &self.device.info().driver_id)).ok()?;
        file.persist(path).ok().map(drop)
    }
}

impl Drop for PipelineCache {
    fn drop(&mut self) {
        // SAFETY: pipelines do not depend on the cache that they were made with.
        unsafe { self.device.raw.destroy_pipeline_cache(self.raw, None) };
    }
}

/// One file for each model of device, so that a new driver replaces that of the old one.
fn path(device: &Device) -> Option<PathBuf> {
    let [vendor, model, _] = device.info().driver_id;
    Some(dirs::cache_dir()?.join("voxray").join(format!("pipelines-{vendor:04x}-{model:04x}")))
}

/// Drivers trust cache data, so the file carries a checksum. It covers the driver's version too.
fn seal(data: &[u8], driver: &[u32; 3]) -> Vec<u8> {
    [&checksum(data, driver), data].concat()
}

fn unseal<'a>(file: &'a [u8], driver: &[u32; 3]) -> Option<&'a [u8]> {
    let (sum, data) = file.split_first_chunk()?;
    ((1..=MAX_FILE_BYTES).contains(&data.len()) && *sum == checksum(data, driver)).then_some(data)
}

fn checksum(data: &[u8], driver: &[u32; 3]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(data);
    hasher.update(bytemuck::cast_slice(driver));
    hasher.finalize().to_le_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_or_foreign_file_never_reaches_the_driver() {
        let driver = [0x10de, 0x2882, 7];
        let mut file = seal(b"compiled code", &driver);
        assert_eq!(unseal(&file, &driver), Some(&b"compiled code"[..]));
        assert_eq!(unseal(&file, &[0x10de, 0x2882, 8]), None);
        assert_eq!(unseal(&file[..15], &driver), None);
        assert_eq!(unseal(&seal(b"", &driver), &driver), None);
        file[12] ^= 1;
        assert_eq!(unseal(&file, &driver), None);
    }
}
