//! One node of the scene graph.

use std::sync::Arc;

use glam::IVec3;

use super::content::{Content, Dictionary, numbers, quote};
use crate::formats::fault::{Fault, Place};
use crate::formats::limits;
use crate::scene::animation::{GridTransform, Track};

pub struct Node {
    pub id: i32,
    pub place: Place,
    pub hidden: bool,
    pub role: Role,
}

pub enum Role {
    Transform { child: i32, layer: i32, track: Option<Arc<Track<GridTransform>>> },
    Group { children: Box<[i32]> },
    Shape { models: Option<Arc<Track<usize>>> },
}

impl Node {
    pub fn read(kind: &[u8; 4], content: &mut Content) -> Result<Self, Fault> {
        let (place, id, attributes) = (content.place, content.integer()?, content.dictionary()?);
        let loops = attributes.is_on("_loop");
        let role = match kind {
            b"nTRN" => {
                let (child, _reserved, layer) =
                    (content.integer()?, content.integer()?, content.integer()?);
                let track = keyframes(content, loops, |content| {
                    let frame = content.dictionary()?;
                    Ok((transform(&frame, place)?, frame))
                })?;
                Role::Transform { child, layer, track }
            }
            b"nGRP" => {
                let children = (0..content.count(4, "children")?).map(|_| content.integer());
                Role::Group { children: children.collect::<Result<_, _>>()? }
            }
            _ => Role::Shape {
                models: keyframes(content, loops, |content| {
                    Ok((content.integer()? as usize, content.dictionary()?))
                })?,
            },
        };
        Ok(Self { id, place, hidden: attributes.is_on("_hidden"), role })
    }

    pub fn children(&self) -> &[i32] {
        match &self.role {
            Role::Transform { child, .. } => std::slice::from_ref(child),
            Role::Group { children } => children,
            Role::Shape { .. } => &[],
        }
    }
}

fn keyframes<'a, T: Copy + PartialEq>(
    content: &mut Content<'a>,
    loops: bool,
    read: impl Fn(&mut Content<'a>) -> Result<(T, Dictionary<'a>), Fault>,
) -> Result<Option<Arc<Track<T>>>, Fault> {
    let mut keys: Vec<(u32, T)> = Vec::new();
    for _ in 0..content.count(4, "keyframes")? {
        let (value, attributes) = read(content)?;
        let pose = content.number(&attributes, "_f").unwrap_or(0.0) as u32;
        if keys.last().is_none_or(|last| last.0 != pose) {
            keys.push((pose, value));
        }
    }
    Ok(Track::new(keys, loops).map(Arc::new))
}

fn transform(frame: &Dictionary, place: Place) -> Result<GridTransform, Fault> {
    let mut transform = GridTransform::IDENTITY;
    if let Some(text) = frame.get("_r") {
        let [bits] = whole_numbers(text).unwrap_or([-1]);
        let (first, second) = (bits as u8 & 3, bits as u8 >> 2 & 3);
        if !(0..128).contains(&bits) || first == 3 || second == 3 || first == second {
            return Err(place.damaged(format!("{} is not a valid rotation", quote(text))));
        }
        transform.axes = [first, second, 3 - first - second];
        transform.signs = [4, 5, 6].map(|bit| if bits >> bit & 1 == 0 { 1 } else { -1 });
    }
    if let Some(text) = frame.get("_t") {
        transform.shift = IVec3::from(whole_numbers(text).ok_or_else(|| {
            place.damaged(format!("the translation {} is not three whole numbers", quote(text)))
        })?);
    }
    within_limit(transform, place)
}

fn whole_numbers<const N: usize>(text: &[u8]) -> Option<[i32; N]> {
    let whole = numbers(text).filter(|all| all.iter().all(|number| number.fract() == 0.0));
    Some(whole?.map(|number| number as i32))
}

pub fn within_limit(transform: GridTransform, place: Place) -> Result<GridTransform, Fault> {
    let limit = limits::TRANSLATION;
    if transform.shift.to_array().iter().all(|shift| (-limit..=limit).contains(shift)) {
        return Ok(transform);
    }
    Err(place.past_limit(limit, "voxels of translation"))
}
