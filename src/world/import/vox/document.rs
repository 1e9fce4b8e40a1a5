//! One pass over the chunks of a file.

use std::{
    collections::{HashMap, HashSet},
    io::{Read, Seek, SeekFrom},
};

use glam::{IVec3, U8Vec3, Vec3};

use super::{Fault, Place, content::Content, graph::Node, limits, material::Material};
use crate::world::colour;

const HEADER_BYTES: u64 = 12;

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
    /// Entry 0 is colour 1.
    palette: Vec<[u8; 3]>,
    /// The size that the next model has.
    size: Option<IVec3>,
}

/// A model whose voxels are still in the file.
pub struct StoredModel {
    pub place: Place,
    pub size: IVec3,
    pub count: u32,
}

/// The voxels of one model.
#[derive(Clone)]
pub struct VoxelList {
    /// X, Y, Z and a colour from 1 to 255.
    pub list: Vec<[u8; 4]>,
    /// The lowest and the highest cell of their tight box.
    pub bounds: Option<[[u8; 3]; 2]>,
}

/// The start of a chunk.
struct Header {
    place: Place,
    content: u64,
    children: u64,
}

impl Header {
    /// Reads the header at `offset`, of a chunk that must lie before `end`.
    fn read(file: &mut impl Read, offset: u64, end: u64) -> Result<Self, Fault> {
        let (mut words, left) = ([[0; 4]; 3], end - offset);
        file.read_exact(&mut words.as_flattened_mut()[..left.min(HEADER_BYTES) as usize])?;
        let place = Place { id: words[0], offset: offset as u32 };
        let [_, content, children] = words.map(|word| u64::from(u32::from_le_bytes(word)));
        let needed = HEADER_BYTES + content + children;
        if needed > left {
            let cause = format!("cut short: it needs {needed} bytes, but {left} are left");
            return Err(place.damaged(cause));
        }
        Ok(Self { place, content, children })
    }
}

impl Document {
    pub fn scan(file: &mut (impl Read + Seek), length: u64) -> Result<Self, Fault> {
        let (mut offset, end) = enter_main(file, length)?;
        let mut document = Self {
            models: Vec::new(),
            nodes: Vec::new(),
            node_index: HashMap::new(),
            hidden_layers: HashSet::new(),
            materials: [Material::default(); 256],
            palette: dot_vox::DEFAULT_PALETTE.iter().map(|c| [c.r, c.g, c.b]).collect(),
            size: None,
        };
        let (mut chunks, mut described, mut bytes) = (0, 0, Vec::new());
        while offset < end {
            let Header { place, content, children } = Header::read(file, offset, end)?;
            let wanted = match &place.id {
                b"XYZI" => content.min(4),
                b"SIZE" | b"RGBA" | b"MATL" | b"MATT" | b"LAYR" => content,
                b"nTRN" | b"nGRP" | b"nSHP" => content,
                _ => 0,
            };
            (chunks, described) = (chunks + 1, described + wanted);
            if chunks > limits::CHUNKS {
                return Err(place.past_limit(limits::CHUNKS, "chunks"));
            } else if wanted > limits::DESCRIPTION_BYTES {
                return Err(place.past_limit(limits::DESCRIPTION_BYTES, "bytes in such a chunk"));
            } else if described > limits::ALL_DESCRIPTION_BYTES {
                let what = "bytes of nodes, layers and materials";
                return Err(place.past_limit(limits::ALL_DESCRIPTION_BYTES, what));
            }
            bytes.resize(wanted as usize, 0);
            file.read_exact(&mut bytes)?;
            document.add(&mut Content { place, bytes: &bytes }, content)?;
            file.seek_relative((content + children - wanted) as i64)?;
            offset += HEADER_BYTES + content + children;
        }
        if document.models.is_empty() {
            return Err(Place { id: *b"MAIN", offset: 8 }.damaged("it holds no model"));
        }
        Ok(document)
    }

    /// The linear colour with an index from 1 to 255.
    pub fn colour(&self, index: u8) -> Vec3 {
        colour::from_srgb(self.palette[usize::from(index) - 1])
    }

    /// `length` is that of the whole content, of which `content` may be only the start.
    fn add(&mut self, content: &mut Content, length: u64) -> Result<(), Fault> {
        let place = content.place;
        match &place.id {
            b"SIZE" => {
                let size = IVec3::new(content.integer()?, content.integer()?, content.integer()?);
                if size.min_element() < 0 || size.max_element() > limits::TRANSLATION {
                    return Err(place.damaged(format!("no model can have the size {size}")));
                }
                self.size = Some(size);
            }
            b"XYZI" => {
                let size = self.size.ok_or_else(|| place.damaged("no SIZE chunk comes before"))?;
                let count = content.integer()? as u32;
                if 4 + 4 * u64::from(count) > length {
                    return Err(
                        place.damaged(format!("{count} voxels do not fit in {length} bytes"))
                    );
                }
                self.models.push(StoredModel { place, size, count });
            }
            b"RGBA" => {
                let colours = content.take(255 * 4)?.chunks_exact(4);
                self.palette = colours.map(|rgba| [rgba[0], rgba[1], rgba[2]]).collect();
            }
            b"MATL" | b"MATT" => {
                let id = content.integer()?;
                let material = match &place.id {
                    b"MATL" => Material::from_dictionary(&content.dictionary()?),
                    _ => Material::from_legacy(content)?,
                };
                // Files also list a material 256, which no voxel can have.
                if let Ok(id) = u8::try_from(id) {
                    self.materials[usize::from(id)] = material;
                }
            }
            b"LAYR" => {
                let id = content.integer()?;
                if content.dictionary()?.is_hidden() {
                    self.hidden_layers.insert(id);
                }
            }
            b"nTRN" | b"nGRP" | b"nSHP" => {
                let node = Node::read(content)?;
                if self.node_index.insert(node.id, self.nodes.len() as u32).is_some() {
                    return Err(place.damaged(format!("there is already a node {}", node.id)));
                }
                self.nodes.push(node);
            }
            _ => {}
        }
        Ok(())
    }
}

/// Moves to the first chunk inside the main one, and gives its offset and the end of the last.
fn enter_main(file: &mut (impl Read + Seek), length: u64) -> Result<(u64, u64), Fault> {
    let refuse = |cause: String| Err(Fault::Unsuitable(cause));
    if length == 0 {
        return refuse("the file is empty; save or fetch it again".into());
    }
    // The version is not checked: later ones have only added chunks.
    let mut start = [0; 8];
    file.read_exact(&mut start[..length.min(8) as usize])?;
    if !start.starts_with(b"VOX ") {
        return refuse("not a MagicaVoxel file: it does not begin with \"VOX \" at byte 0".into());
    } else if length > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES;
        return refuse(format!("{length} bytes are past the limit of {limit}; split the scene"));
    } else if length < 8 + HEADER_BYTES {
        return refuse(format!(
            "cut short at byte {length}, in the header; save or fetch it again"
        ));
    }
    let main = Header::read(file, 8, length)?;
    if &main.place.id != b"MAIN" {
        return Err(main.place.damaged("the first chunk must be MAIN"));
    }
    file.seek_relative(main.content as i64)?;
    let first = 8 + HEADER_BYTES + main.content;
    // Some writers never go back to fill in the size.
    Ok((first, if main.children == 0 { length } else { first + main.children }))
}

impl StoredModel {
    pub fn read(&self, file: &mut (impl Read + Seek)) -> Result<VoxelList, Fault> {
        file.seek(SeekFrom::Start(u64::from(self.place.offset) + HEADER_BYTES + 4))?;
        let mut list = vec![[0; 4]; self.count as usize];
        file.read_exact(list.as_flattened_mut())?;
        list.retain(|voxel| voxel[3] != 0);

        let cells = list.iter().map(|&[x, y, z, _]| U8Vec3::new(x, y, z));
        let (low, high) = (cells.clone().reduce(U8Vec3::min), cells.reduce(U8Vec3::max));
        if let Some(high) = high.filter(|high| high.as_ivec3().cmpge(self.size).any()) {
            let cause = format!("voxels reach {high}, outside the model's size of {}", self.size);
            return Err(self.place.damaged(cause));
        }
        Ok(VoxelList { bounds: low.zip(high).map(|(low, high)| [low.into(), high.into()]), list })
    }
}
