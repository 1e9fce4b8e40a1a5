//! The scene graph, and its flattening into instances.

use glam::IVec3;

use super::{
    Fault, Place,
    content::{Content, Dictionary, quote},
    document::Document,
    limits,
};
use crate::world::cells::BRICK;

/// One of the 48 ways to turn and mirror a cube, and then a shift.
#[derive(Clone, Copy)]
struct Transform {
    /// For each axis of the result, the axis that it comes from and its sign.
    axes: [u8; 3],
    signs: [i8; 3],
    shift: IVec3,
}

impl Transform {
    const IDENTITY: Self = Self { axes: [0, 1, 2], signs: [1; 3], shift: IVec3::ZERO };
    /// The file's +X, +Y and +Z become +X, -Z and +Y.
    const FILE_TO_WORLD: Self = Self { axes: [0, 2, 1], signs: [1, 1, -1], shift: IVec3::ZERO };

    fn from_frame(frame: &Dictionary, place: Place) -> Result<Self, Fault> {
        let mut transform = Self::IDENTITY;
        if let Some(text) = frame.get("_r") {
            let bits = frame.number::<u8>("_r").unwrap_or(u8::MAX);
            let (first, second) = (bits & 3, bits >> 2 & 3);
            if bits > 127 || first == 3 || second == 3 || first == second {
                return Err(place.damaged(format!("{} is not a valid rotation", quote(text))));
            }
            transform.axes = [first, second, 3 - first - second];
            transform.signs = [4, 5, 6].map(|bit| if bits >> bit & 1 == 0 { 1 } else { -1 });
        }
        if let Some(text) = frame.get("_t") {
            let words = str::from_utf8(text).unwrap_or_default().split_ascii_whitespace();
            let mut numbers =
                words.map(|word| word.parse().ok().filter(|n: &f64| n.fract() == 0.0));
            let [Some(Some(x)), Some(Some(y)), Some(Some(z)), None] =
                [(); 4].map(|()| numbers.next())
            else {
                let cause = format!("the translation {} is not three whole numbers", quote(text));
                return Err(place.damaged(cause));
            };
            transform.shift = IVec3::from([x, y, z].map(|number| number as i32));
        }
        transform.within_limit(place)
    }

    fn within_limit(self, place: Place) -> Result<Self, Fault> {
        let limit = limits::TRANSLATION;
        if self.shift.to_array().iter().all(|shift| (-limit..=limit).contains(shift)) {
            return Ok(self);
        }
        Err(place.past_limit(limit, "voxels of translation"))
    }

    fn point(&self, point: IVec3) -> IVec3 {
        let turned = self.axes.map(|axis| point[usize::from(axis)]);
        IVec3::from(turned) * IVec3::from(self.signs.map(i32::from)) + self.shift
    }

    /// `inner` first, then `self`.
    fn after(&self, inner: &Self) -> Self {
        let axes = self.axes.map(usize::from);
        Self {
            axes: axes.map(|axis| inner.axes[axis]),
            signs: [0, 1, 2].map(|row| self.signs[row] * inner.signs[axes[row]]),
            shift: self.point(inner.shift),
        }
    }
}

/// A visible placement of a model.
pub struct Instance {
    pub model: usize,
    transform: Transform,
}

impl Instance {
    /// The world cell of one of the model's voxels.
    pub fn cell(&self, voxel: [u8; 3]) -> IVec3 {
        // Mirroring takes a cell's lowest corner to the highest corner of its image.
        let mirrored = IVec3::from(self.transform.signs.map(|sign| i32::from(sign < 0)));
        self.transform.point(IVec3::from(voxel.map(i32::from))) - mirrored
    }
}

pub struct Node {
    pub id: i32,
    place: Place,
    hidden: bool,
    role: Role,
}

enum Role {
    Transform { child: i32, layer: i32, transform: Transform },
    Group { children: Box<[i32]> },
    Shape { model: Option<i32> },
}

impl Node {
    pub fn read(content: &mut Content) -> Result<Self, Fault> {
        let (place, id, hidden) =
            (content.place, content.integer()?, content.dictionary()?.is_hidden());
        let role = match &place.id {
            b"nTRN" => {
                let (child, _reserved, layer) =
                    (content.integer()?, content.integer()?, content.integer()?);
                let transform = first_keyframe(content, |content| {
                    let frame = content.dictionary()?;
                    Ok((Transform::from_frame(&frame, place)?, frame))
                })?;
                Role::Transform {
                    child,
                    layer,
                    transform: transform.unwrap_or(Transform::IDENTITY),
                }
            }
            b"nGRP" => {
                let children = (0..content.count(4, "children")?).map(|_| content.integer());
                Role::Group { children: children.collect::<Result<_, _>>()? }
            }
            _ => Role::Shape {
                model: first_keyframe(content, |content| {
                    Ok((content.integer()?, content.dictionary()?))
                })?,
            },
        };
        Ok(Self { id, place, hidden, role })
    }

    fn children(&self) -> &[i32] {
        match &self.role {
            Role::Transform { child, .. } => std::slice::from_ref(child),
            Role::Group { children } => children,
            Role::Shape { .. } => &[],
        }
    }
}

/// Reads a list of keyframes, and keeps the one with the lowest frame number.
fn first_keyframe<'a, T>(
    content: &mut Content<'a>,
    read: impl Fn(&mut Content<'a>) -> Result<(T, Dictionary<'a>), Fault>,
) -> Result<Option<T>, Fault> {
    let mut first = None;
    for _ in 0..content.count(4, "keyframes")? {
        let (value, attributes) = read(content)?;
        let frame = attributes.number::<i64>("_f").unwrap_or(0);
        if first.as_ref().is_none_or(|&(lowest, _)| frame < lowest) {
            first = Some((frame, value));
        }
    }
    Ok(first.map(|(_, value)| value))
}

/// The visible instances in the order of the graph, if they are within every limit.
pub fn instances(document: &Document) -> Result<Vec<Instance>, Fault> {
    let mut walk = Walk {
        document,
        instances: Vec::new(),
        on_path: vec![false; document.nodes.len()],
        placed_nodes: 0,
        voxels: 0,
        bricks: 0,
    };
    if document.nodes.is_empty() {
        // Without a graph, any further models are frames of an animation.
        walk.place(0, Transform::FILE_TO_WORLD, document.models[0].place)?;
    } else {
        let root = document.node_index.get(&0).copied().unwrap_or(0);
        walk.visit(root as usize, Transform::FILE_TO_WORLD, 1)?;
    }
    Ok(walk.instances)
}

struct Walk<'a> {
    document: &'a Document,
    instances: Vec<Instance>,
    /// Which nodes lie between the root and the one being visited.
    on_path: Vec<bool>,
    placed_nodes: usize,
    voxels: u64,
    bricks: u64,
}

impl Walk<'_> {
    fn visit(&mut self, index: usize, mut outer: Transform, depth: usize) -> Result<(), Fault> {
        let document = self.document;
        let node @ &Node { id, place, .. } = &document.nodes[index];
        self.placed_nodes += 1;
        if self.on_path[index] {
            return Err(place.damaged(format!("node {id} contains itself, in a cycle")));
        } else if depth > limits::NESTING {
            return Err(place.past_limit(limits::NESTING, "levels of nesting"));
        } else if self.placed_nodes > limits::PLACED_NODES {
            return Err(place.past_limit(limits::PLACED_NODES, "instances of nodes"));
        }
        match node.role {
            _ if node.hidden => return Ok(()),
            Role::Transform { layer, .. } if document.hidden_layers.contains(&layer) => {
                return Ok(());
            }
            Role::Transform { transform, .. } => {
                outer = outer.after(&transform).within_limit(place)?
            }
            Role::Shape { model: Some(model) } => return self.place(model, outer, place),
            Role::Shape { model: None } | Role::Group { .. } => {}
        }
        self.on_path[index] = true;
        for child in node.children() {
            let &child = document.node_index.get(child).ok_or_else(|| {
                place.damaged(format!("node {id} refers to node {child}, which is missing"))
            })?;
            self.visit(child as usize, outer, depth + 1)?;
        }
        self.on_path[index] = false;
        Ok(())
    }

    fn place(&mut self, model: i32, outer: Transform, place: Place) -> Result<(), Fault> {
        let stored = self.document.models.get(model as usize).ok_or_else(|| {
            let count = self.document.models.len();
            place.damaged(format!("model {model} is missing; the file has {count}, counted from 0"))
        })?;
        let bricks = (stored.size.min(IVec3::splat(256)) + 2 * BRICK - 2) / BRICK;
        self.voxels += u64::from(stored.count);
        self.bricks += u64::from(stored.count.min(bricks.element_product() as u32));
        if self.instances.len() == limits::INSTANCES {
            return Err(place.past_limit(limits::INSTANCES, "instances"));
        } else if self.voxels > limits::VOXELS {
            return Err(place.past_limit(limits::VOXELS, "voxels over all instances"));
        } else if self.bricks > limits::BRICKS {
            return Err(place.past_limit(limits::BRICKS, "cubes of 16 voxels that instances span"));
        }
        let pivot = Transform { shift: -(stored.size / 2), ..Transform::IDENTITY };
        self.instances.push(Instance { model: model as usize, transform: outer.after(&pivot) });
        Ok(())
    }
}
