//! A list of boxes as a voxel shape.

use std::collections::BTreeMap;

use glam::{DVec3, IVec3};
use serde::Deserialize;

use crate::{Block, Error, Region, Result, Scene, Shape};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Paint {
    colour: [f32; 3],
    roughness: Option<f32>,
}

/// A paint, a lowest corner and the opposite one.
pub type Painted = (String, i32, i32, i32, i32, i32, i32);

#[derive(Clone)]
pub struct Limb {
    pub shape: Shape,
    /// Where the shape's origin lies in the figure at rest.
    pub middle: DVec3,
}

impl Limb {
    pub fn new(
        boxes: &[Painted],
        mirrored: bool,
        paints: &BTreeMap<String, Paint>,
    ) -> Result<Self> {
        let mut cells = BTreeMap::new();
        for &(ref paint, x0, y0, z0, x1, y1, z1) in boxes {
            for cell in Region::between([x0, y0, z0], [x1 - 1, y1 - 1, z1 - 1]).cells() {
                cells.insert(cell.to_array(), paint);
                cells.extend(mirrored.then_some(([-1 - cell.x, cell.y, cell.z], paint)));
            }
        }
        cells.retain(|_, paint| *paint != "air");
        let corners = || cells.keys().map(|&cell| IVec3::from(cell));
        let low = corners().fold(IVec3::MAX, IVec3::min);
        let high = corners().fold(IVec3::MIN, IVec3::max) + 1;

        let (scene, mut ids) = (Scene::empty(), BTreeMap::new());
        for (name, &Paint { colour, roughness }) in paints {
            let block = roughness.map_or(Block::matte(colour), |it| Block::metal(colour, it));
            ids.insert(name, scene.add_block(block)?);
        }
        for (&cell, paint) in &cells {
            let id = ids
                .get(paint)
                .ok_or_else(|| Error::usage(format!("no paint is called {paint}")))?;
            // From the origin on, a limb fits one chunk, and so is one structure for rays to enter.
            scene.set(IVec3::from(cell) - low, *id)?;
        }
        Ok(Self { shape: Shape::voxels(&scene)?, middle: (low + high).as_dvec3() / 2.0 })
    }
}
