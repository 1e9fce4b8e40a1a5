//! Clears, uploads and downloads.

use ash::vk;
use bytemuck::Pod;

use super::barrier::{Barrier, Usage};
use super::download::Download;
use super::pool::{ADDRESSED, Object, is_oversized};
use super::{BufferId, Executor, Graph, ImageId};
use crate::Result;
use crate::gpu::{Buffer, ImageDesc};

const GENERAL: vk::ImageLayout = vk::ImageLayout::GENERAL;

impl Executor {
    /// Starts copying the texels of a render target, as the graphs so far leave it.
    pub fn download(&mut self, image: ImageId) -> Result<Download> {
        let source = self.pool.entries[image.0].image().expect("a graph has drawn the image");
        let (source, (region, bytes)) = (source.raw, region(&source.desc, 0, 0));
        // SAFETY: the target was sized for the region.
        self.start_download(bytes, |raw, commands, target| unsafe {
            raw.cmd_copy_image_to_buffer(commands, source, GENERAL, target, &[region])
        })
    }

    /// Starts copying the first `size` bytes of a buffer.
    fn download_buffer(&mut self, buffer: BufferId, size: u64) -> Result<Download> {
        let source = self.pool.entries[buffer.0].buffer().expect("a graph has filled the buffer");
        assert!((1..=source.size()).contains(&size));
        let (source, region) = (source.raw, vk::BufferCopy { size, ..Default::default() });
        // SAFETY: both buffers hold the region.
        self.start_download(size, |raw, commands, target| unsafe {
            raw.cmd_copy_buffer(commands, source, target, &[region])
        })
    }

    fn start_download(
        &mut self,
        bytes: u64,
        copy: impl FnOnce(&ash::Device, vk::CommandBuffer, vk::Buffer),
    ) -> Result<Download> {
        self.readbacks.start(&self.device, bytes, copy).map_err(|error| self.explain(error))
    }

    /// A render target that the last frame kept.
    pub fn find_image(&self, name: &str) -> Option<ImageId> {
        self.pool.find(name).map(ImageId).filter(|&id| self.image(id).is_some())
    }
}

impl Graph<'_> {
    /// A buffer that holds `items`.
    pub fn upload<T: Pod>(&mut self, pass: &str, name: &str, items: &[T]) -> BufferId {
        let bytes = bytemuck::cast_slice(items);
        let (id, size) = (self.executor.pool.declare(name), bytes.len() as u64);
        if self.entry(id).buffer().is_some_and(|buffer| is_oversized(buffer.size(), size)) {
            self.replace(id, Ok(Object::None));
        }
        let id = self.scratch_buffer(name, size);
        self.record(Some(pass), &[(id.0, Usage::COPY_TO)], |graph| {
            graph.copy_to(graph.buffer_of(id.0).raw, 0, bytes)
        });
        id
    }

    /// Fills buffers that shaders reach by address, through the instances of the TLAS.
    pub fn upload_addressed(&mut self, pass: &str, uploads: &[(&Buffer, &[u8])]) {
        self.record(Some(pass), &[(ADDRESSED, Usage::COPY_TO)], |graph| {
            uploads.iter().try_for_each(|(buffer, bytes)| {
                assert!(bytes.len() as u64 <= buffer.size());
                graph.copy_to(buffer.raw, 0, bytes)
            })
        });
    }

    /// Fills parts of a texture, each given as layer, level and tightly packed rows.
    pub fn upload_texels(&mut self, pass: &str, image: ImageId, parts: &[(u32, u32, &[u8])]) {
        self.record(Some(pass), &[(image.0, Usage::COPY_TO)], |graph| {
            for &(layer, level, texels) in parts {
                let (staging, offset) = graph.executor.slots[0].stage(texels)?;
                let image = graph.image_of(image.0);
                let (region, bytes) = region(&image.desc, layer, level);
                assert_eq!(texels.len() as u64, bytes);
                let (raw, regions) = (&graph.device().raw, [region.buffer_offset(offset)]);
                // SAFETY: the staged texels fill the region exactly.
                unsafe {
                    raw.cmd_copy_buffer_to_image(
                        graph.commands(),
                        staging,
                        image.raw,
                        GENERAL,
                        &regions,
                    )
                };
            }
            Ok(())
        });
    }

    /// Submits the graph, waits for it, and returns the texels of a render target.
    #[cfg(all(test, feature = "bench"))]
    pub fn submit_and_download<T: Pod>(self, image: ImageId) -> Result<Vec<T>> {
        self.submit_and_read(|executor| executor.download(image))
    }

    /// Submits the graph, waits for it, and returns the first `count` items of a buffer.
    pub fn submit_and_download_buffer<T: Pod>(
        self,
        buffer: BufferId,
        count: usize,
    ) -> Result<Vec<T>> {
        let size = (count * size_of::<T>()) as u64;
        self.submit_and_read(|executor| executor.download_buffer(buffer, size))
    }

    fn submit_and_read<T: Pod>(
        mut self,
        start: impl FnOnce(&mut Executor) -> Result<Download>,
    ) -> Result<Vec<T>> {
        self.end()?;
        let download = start(self.executor)?;
        self.executor.finish()?;
        download.wait(<[T]>::to_vec)
    }

    pub(super) fn fill_buffer(&mut self, buffer: BufferId, word: u32) {
        self.record(None, &[(buffer.0, Usage::COPY_TO)], |graph| {
            graph.executor.work.fills += 1;
            let buffer = graph.buffer_of(buffer.0).raw;
            // SAFETY: graph buffers are transfer destinations.
            unsafe {
                graph.device().raw.cmd_fill_buffer(
                    graph.commands(),
                    buffer,
                    0,
                    vk::WHOLE_SIZE,
                    word,
                )
            };
            Ok(())
        });
    }

    /// Moves a new image to the layout that it keeps, and replaces its garbage with zeros.
    pub(super) fn initialise_image(&mut self, image: ImageId) {
        self.record(None, &[(image.0, Usage::COPY_TO)], |graph| {
            graph.place_with(Barrier::default(), &[image.0]);
            graph.fill_image(image.0, 0);
            Ok(())
        });
    }

    /// Puts garbage into images that have just taken over their memory.
    pub(super) fn spoil(&mut self, born: &[usize], word: u32) {
        born.iter().for_each(|&image| self.fill_image(image, word));
        self.place(Barrier { before: Usage::COPY_TO, after: Usage::ANY });
    }

    /// The caller has placed the barrier.
    fn fill_image(&self, image: usize, word: u32) {
        let (raw, image) = (&self.device().raw, self.image_of(image));
        let (value, range) = (vk::ClearColorValue { uint32: [word; 4] }, image.desc.range());
        // SAFETY: every image of a graph is a transfer destination, and has this layout.
        unsafe { raw.cmd_clear_color_image(self.commands(), image.raw, GENERAL, &value, &[range]) };
    }

    /// The caller has placed the barrier, and `buffer` has room for `bytes`.
    pub(super) fn copy_to(
        &mut self,
        buffer: vk::Buffer,
        dst_offset: u64,
        bytes: &[u8],
    ) -> Result<()> {
        if bytes.is_empty() {
            return Ok(());
        }
        let (staging, src_offset) = self.executor.slots[0].stage(bytes)?;
        let region = vk::BufferCopy { src_offset, dst_offset, size: bytes.len() as u64 };
        // SAFETY: both ranges lie inside their buffers.
        unsafe { self.device().raw.cmd_copy_buffer(self.commands(), staging, buffer, &[region]) };
        Ok(())
    }
}

/// One whole level of one layer, and its size in bytes.
fn region(desc: &ImageDesc, layer: u32, level: u32) -> (vk::BufferImageCopy, u64) {
    assert!(layer < desc.layers.unwrap_or(1) && level < desc.levels);
    let size = (desc.size >> level).max(glam::UVec2::ONE);
    let layers = vk::ImageSubresourceLayers::default()
        .aspect_mask(vk::ImageAspectFlags::COLOR)
        .mip_level(level)
        .base_array_layer(layer)
        .layer_count(1);
    let region = vk::BufferImageCopy::default()
        .image_subresource(layers)
        .image_extent(vk::Extent3D { width: size.x, height: size.y, depth: 1 });
    (region, u64::from(size.x) * u64::from(size.y) * desc.texel_bytes())
}
