//! One pass over the chunks of a file.

use std::collections::{HashMap, HashSet};
use std::io::{Read, Seek, SeekFrom};

use glam::{IVec3, U8Vec3, Vec3};

use super::chunks::{Chunks, HEADER_BYTES, Header};
use super::content::Content;
use super::look::Look;
use super::material::Material;
use super::node::Node;
use super::palette::default_colour;
use crate::cells::colour;
use crate::formats::fault::{Fault, Place, Warnings};
use crate::formats::limits;
use crate::scene::animation::GridTransform;

/// Everything in a file but its voxels.
pub struct Document {
    pub models: Vec<StoredModel>,
    /// In the order of the file.
    pub nodes: Vec<Node>,
    /// From a node's id to its place in `nodes`.
    pub node_index: HashMap<i32, u32>,
    pub hidden_layers: HashSet<i32>,
    /// By colour index.
    pub materials: [Material; 256],
    pub look: Look,
    /// Entry 0 is colour 1. It may be short.
    palette: Option<Vec<[u8; 3]>>,
    /// The size that the next model has.
    size: Option<IVec3>,
}

/// A model whose voxels are still in the file.
pub struct StoredModel {
    pub place: Place,
    pub count: u32,
    size: IVec3,
    first_voxel: u64,
}

/// The voxels of one model.
pub struct VoxelList {
    /// X, Y, Z and a colour from 1 to 255.
    pub list: Vec<[u8; 4]>,
    /// The lowest and the highest cell of their tight box.
    pub ends: Option<[[u8; 3]; 2]>,
}

impl Document {
    pub fn scan(
        file: &mut (impl Read + Seek),
        length: u64,
        warnings: &mut Warnings,
    ) -> Result<Self, Fault> {
        let mut chunks = Chunks::start(file, length)?;
        let mut document = Self {
            models: Vec::new(),
            nodes: Vec::new(),
            node_index: HashMap::new(),
            hidden_layers: HashSet::new(),
            materials: [Material::default(); 256],
            look: Look::default(),
            palette: None,
            size: None,
        };
        let (mut count, mut described, mut bytes) = (0, 0, Vec::new());
        while let Some(header) = chunks.next(file, warnings)? {
            let place = header.place();
            let wanted = match &header.id {
                b"XYZI" => header.content.min(4),
                _ if header.is_known() => header.content,
                _ => 0,
            };
            (count, described) = (count + 1, described + wanted);
            if count > limits::CHUNKS {
                return Err(place.past_limit(limits::CHUNKS, "chunks"));
            } else if wanted > limits::DESCRIPTION_BYTES {
                return Err(place.past_limit(limits::DESCRIPTION_BYTES, "bytes in such a chunk"));
            } else if described > limits::ALL_DESCRIPTION_BYTES {
                let what = "bytes of nodes, layers and materials";
                return Err(place.past_limit(limits::ALL_DESCRIPTION_BYTES, what));
            }
            bytes.resize(wanted as usize, 0);
            file.read_exact(&mut bytes)?;
            document.add(&header, &mut Content { place, bytes: &bytes, warnings })?;
            file.seek_relative((header.body() - wanted) as i64)?;
        }
        chunks.finish(!document.nodes.is_empty(), warnings)?;
        Ok(document)
    }

    /// The linear colour with an index from 1 to 255.
    pub fn colour(&self, index: u8, warnings: &mut Warnings) -> Vec3 {
        let entry = usize::from(index) - 1;
        let own = self.palette.as_ref().map(|palette| palette.get(entry).ok_or(palette.len()));
        if let Some(Err(count)) = own {
            warnings.add("palette", || {
                format!("the palette has {count} colours, so colour {index} is the default one")
            });
        }
        colour::from_srgb(own.and_then(Result::ok).copied().unwrap_or(default_colour(entry)))
    }

    /// `content` may be only the start of what the chunk holds.
    fn add(&mut self, header: &Header, content: &mut Content) -> Result<(), Fault> {
        let place = content.place;
        match &header.id {
            b"SIZE" => {
                let size = IVec3::new(content.integer()?, content.integer()?, content.integer()?);
                if size.min_element() < 0 || size.max_element() > limits::TRANSLATION {
                    return Err(place.damaged(format!("no model can have the size {size}")));
                }
                self.size = Some(size);
            }
            b"XYZI" => {
                let size = self.size.ok_or_else(|| place.damaged("no SIZE chunk comes before"))?;
                let (count, length) = (content.integer()? as u32, header.content);
                if 4 + 4 * u64::from(count) > length {
                    let cause = format!("{count} voxels do not fit in {length} bytes");
                    return Err(place.damaged(cause));
                }
                let first_voxel = u64::from(header.offset) + HEADER_BYTES + 4;
                self.models.push(StoredModel { place, count, size, first_voxel });
            }
            b"RGBA" => {
                let colours = content.bytes.as_chunks().0.iter().take(255);
                self.palette =
                    Some(colours.map(|&[red, green, blue, _]| [red, green, blue]).collect());
            }
            b"MATL" | b"MATT" => {
                let id = content.integer()?;
                let material = match &header.id {
                    b"MATL" => Material::read(content)?,
                    _ => Material::read_legacy(content)?,
                };
                // Files also list a material 256, which no voxel can have.
                if let Ok(id) = u8::try_from(id) {
                    self.materials[usize::from(id)] = material;
                }
            }
            b"LAYR" => {
                let id = content.integer()?;
                if content.dictionary()?.is_on("_hidden") {
                    self.hidden_layers.insert(id);
                }
            }
            b"nTRN" | b"nGRP" | b"nSHP" => {
                let node = Node::read(&header.id, content)?;
                if self.node_index.insert(node.id, self.nodes.len() as u32).is_some() {
                    return Err(place.damaged(format!("there is already a node {}", node.id)));
                }
                self.nodes.push(node);
            }
            b"rOBJ" => self.look.add(content),
            _ => {}
        }
        Ok(())
    }
}

impl StoredModel {
    /// The size of the box that its voxels claim to lie in.
    pub fn claimed_size(&self) -> IVec3 {
        self.size.min(IVec3::splat(256))
    }

    /// Moves the point that it turns about to the origin.
    pub fn pivot(&self) -> GridTransform {
        GridTransform::shifting(-(self.size / 2))
    }

    pub fn read(
        &self,
        file: &mut (impl Read + Seek),
        warnings: &mut Warnings,
    ) -> Result<VoxelList, Fault> {
        file.seek(SeekFrom::Start(self.first_voxel))?;
        let mut list = vec![[0; 4]; self.count as usize];
        file.read_exact(list.as_flattened_mut())?;
        list.retain(|voxel| voxel[3] != 0);
        let (place, size, dropped) = (self.place, self.size, self.count as usize - list.len());
        if dropped > 0 {
            warnings.add("colour 0", || {
                format!(
                    "{place}: {dropped} voxels have colour 0, which is empty; they are left out"
                )
            });
        }

        let cells = list.iter().map(|&[x, y, z, _]| U8Vec3::new(x, y, z));
        let (low, high) = (cells.clone().reduce(U8Vec3::min), cells.reduce(U8Vec3::max));
        if let Some(high) = high.filter(|high| high.as_ivec3().cmpge(size).any()) {
            warnings.add("size", || {
                format!("{place}: voxels reach {high}, outside the SIZE of {size}; they are kept")
            });
        }
        Ok(VoxelList { ends: low.zip(high).map(|(low, high)| [low.into(), high.into()]), list })
    }
}

impl VoxelList {
    /// Of their tight box.
    pub fn size(&self) -> IVec3 {
        let [low, high] = self.ends.unwrap_or_default().map(|end| U8Vec3::from(end).as_ivec3());
        high - low + 1
    }
}
