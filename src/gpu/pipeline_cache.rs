//! Pipelines made on first use, and the driver's compiled code kept on disk between runs.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use ash::vk;

use super::pipeline::Pipeline;
use super::{Device, HitShaders, Shader};
use crate::Result;

/// Variants of old releases pile up in the file; past this size it starts afresh.
const MAX_FILE_BYTES: usize = 64 << 20;

/// A shader's address, and the value of each specialisation constant that it declares.
type Key = (usize, Vec<Option<u32>>);

pub(super) struct PipelineCache {
    device: Arc<Device>,
    raw: vk::PipelineCache,
    pipelines: HashMap<Key, Arc<Pipeline>>,
}

impl PipelineCache {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let file = path(device).and_then(|path| std::fs::read(path).ok()).unwrap_or_default();
        // SAFETY: there is no data, or it is checked to be what this driver wrote.
        let create = |info| unsafe { device.raw.create_pipeline_cache(&info, None) };
        let empty = vk::PipelineCacheCreateInfo::default();
        // A driver should ignore data that it cannot use, but a refusal must not stop every start.
        let filled =
            unseal(&file, &device.limits.driver_id).map(|it| create(empty.initial_data(it)));
        let raw = filled.and_then(Result::ok).map_or_else(|| create(empty), Ok)?;
        Ok(Self { device: device.clone(), raw, pipelines: HashMap::new() })
    }

    /// The pipeline, and whether this is its first use.
    pub fn get(
        &mut self,
        shader: &'static Shader,
        hits: Option<&HitShaders>,
        options: &[(&str, u32)],
    ) -> Result<(Arc<Pipeline>, bool)> {
        let value =
            |(name, _): &(&str, u32)| options.iter().find(|it| it.0 == *name).map(|it| it.1);
        let key = (std::ptr::from_ref(shader).addr(), shader.options.iter().map(value).collect());
        if let Some(pipeline) = self.pipelines.get(&key) {
            return Ok((pipeline.clone(), false));
        }
        let pipeline = Arc::new(Pipeline::new(&self.device, self.raw, shader, hits, options)?);
        self.pipelines.insert(key, pipeline.clone());
        Ok((pipeline, true))
    }

    /// Forgets pipelines whose binding tables may never have been uploaded.
    pub fn forget_ray_pipelines(&mut self) {
        self.pipelines.retain(|_, pipeline| pipeline.table.is_none());
    }

    /// A cache that cannot be saved only costs the next start some time.
    pub fn save(&self) -> Option<()> {
        // SAFETY: the cache is alive and no pipeline is being made.
        let data = unsafe { self.device.raw.get_pipeline_cache_data(self.raw) }.ok()?;
        let path = path(&self.device)?;
        std::fs::create_dir_all(path.parent()?).ok()?;
        let mut file = tempfile::NamedTempFile::new_in(path.parent()?).ok()?;
        file.write_all(&seal(&data, &self.device.limits.driver_id)).ok()?;
        file.persist(path).ok().map(drop)
    }
}

impl Drop for PipelineCache {
    fn drop(&mut self) {
        self.save();
        // SAFETY: pipelines do not depend on the cache that they were made with.
        unsafe { self.device.raw.destroy_pipeline_cache(self.raw, None) };
    }
}

fn path(device: &Device) -> Option<PathBuf> {
    let id = u128::from_be_bytes(device.limits.cache_id);
    Some(dirs::cache_dir()?.join("voxray").join(format!("pipelines-{id:032x}")))
}

/// Drivers trust cache data, so the file carries a checksum. It covers the driver's version too,
/// in case an update keeps the cache id.
fn seal(data: &[u8], driver: &[u32; 3]) -> Vec<u8> {
    [&checksum(data, driver), data].concat()
}

fn unseal<'a>(file: &'a [u8], driver: &[u32; 3]) -> Option<&'a [u8]> {
    let (sum, data) = file.split_first_chunk()?;
    ((1..=MAX_FILE_BYTES).contains(&data.len()) && *sum == checksum(data, driver)).then_some(data)
}

fn checksum(data: &[u8], driver: &[u32; 3]) -> [u8; 8] {
    let mut hasher = DefaultHasher::new();
    (data, driver).hash(&mut hasher);
    hasher.finish().to_le_bytes()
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
