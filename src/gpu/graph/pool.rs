//! The resources of the graph, kept by name from one frame to the next.

use std::collections::HashMap;
use std::sync::Arc;

use crate::gpu::accel::Structure;
use crate::gpu::{Buffer, Image, ImageDesc};

/// An image of the graph.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ImageId(pub(super) usize);

/// A buffer of the graph.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BufferId(pub(super) usize);

/// Any resource of the graph.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ResourceId(pub(super) usize);

impl From<ImageId> for ResourceId {
    fn from(id: ImageId) -> Self {
        Self(id.0)
    }
}

impl From<BufferId> for ResourceId {
    fn from(id: BufferId) -> Self {
        Self(id.0)
    }
}

#[derive(Default)]
pub(super) enum Object {
    #[default]
    None,
    Image(Image),
    /// It gets an image once the graph knows which others are alive with it.
    Transient(ImageDesc, Option<Arc<Image>>),
    Buffer(Buffer),
    Tlas {
        structure: Structure,
        capacity: u32,
    },
}

impl Object {
    pub fn drop_if_transient(&mut self) {
        if let Self::Transient(_, image) = self {
            *image = None;
        }
    }
}

#[derive(Default)]
pub(super) struct Entry {
    pub object: Object,
    /// Made by the latest declaration.
    pub is_new: bool,
    /// How many more frames it outlives without being declared.
    pub grace: u32,
    declared: bool,
}

impl Entry {
    pub fn image(&self) -> Option<&Image> {
        match &self.object {
            Object::Image(image) => Some(image),
            Object::Transient(_, image) => image.as_deref(),
            _ => None,
        }
    }

    pub fn desc(&self) -> Option<ImageDesc> {
        match &self.object {
            Object::Transient(desc, _) => Some(*desc),
            _ => self.kept_image().map(|image| image.desc),
        }
    }

    /// The image, unless it is transient.
    pub fn kept_image(&self) -> Option<&Image> {
        if let Object::Image(image) = &self.object { Some(image) } else { None }
    }

    pub fn buffer(&self) -> Option<&Buffer> {
        if let Object::Buffer(buffer) = &self.object { Some(buffer) } else { None }
    }
}

/// Stands for all memory that shaders reach by address and that the graph does not own.
pub(super) const ADDRESSED: usize = 0;
/// Stands for every BLAS.
pub(super) const BLASES: usize = 1;

/// Whether room for `capacity` should be given up, when only `needed` is in use. The margins keep
/// an amount that wavers from remaking its resource in every frame.
pub(super) fn is_oversized(capacity: u64, needed: u64) -> bool {
    capacity > 4 * needed.max(256)
}

/// The largest buffer that every device lets a shader bind.
pub const MOST_BOUND_BYTES: u64 = 128 << 20;

/// The size of a buffer for `needed` bytes, so that an amount that creeps up does not remake it in
/// every frame. Buffers are bound whole, so the spare room never passes [`MOST_BOUND_BYTES`].
pub(super) fn with_headroom(needed: u64) -> u64 {
    (needed + needed / 4).min(MOST_BOUND_BYTES.max(needed)).next_multiple_of(16).max(16)
}

pub(super) struct Pool {
    pub entries: Vec<Entry>,
    names: HashMap<String, usize>,
}

impl Pool {
    pub fn new() -> Self {
        Self { entries: vec![Entry::default(), Entry::default()], names: HashMap::new() }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.names.get(name).copied()
    }

    /// The index of the entry called `name`, which survives the next release.
    pub fn declare(&mut self, name: &str) -> usize {
        let index = self.find(name).unwrap_or_else(|| {
            self.names.insert(name.to_owned(), self.entries.len());
            self.entries.push(Entry::default());
            self.entries.len() - 1
        });
        self.entries[index].declared = true;
        self.entries[index].is_new = false;
        index
    }

    /// Drops what has not been declared since the last call, and has no grace left.
    pub fn release_unused(&mut self) {
        for entry in &mut self.entries[BLASES + 1..] {
            if std::mem::take(&mut entry.declared) {
                continue;
            }
            match entry.grace {
                0 => *entry = Entry::default(),
                _ => entry.grace -= 1,
            }
        }
    }

    pub fn forget(&mut self, prefix: &str) {
        for (_, index) in self.names.iter().filter(|(name, _)| name.starts_with(prefix)) {
            self.entries[*index] = Entry::default();
        }
    }

    /// Transient images aside.
    pub fn image_bytes(&self, bytes: impl Fn(&Image) -> u64) -> u64 {
        self.entries.iter().filter_map(Entry::kept_image).map(bytes).sum()
    }
}
