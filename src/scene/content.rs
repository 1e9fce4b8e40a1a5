//! What a scene is given: a source of cells, and whatever comes with them.

use std::sync::Arc;

use glam::{DVec3, IVec2};

use super::instances::{Entity, Instance};
use crate::cells::marker::Marker;
use crate::cells::{BlockTable, CheckedSource, Model, Region, Source};
use crate::settings::{Change, Settings};

#[derive(Clone)]
pub struct Content {
    pub source: CheckedSource,
    pub extras: Arc<dyn Extras>,
}

impl Content {
    pub fn new<S: Source + Extras>(source: Arc<S>, blocks: BlockTable) -> Self {
        Self { source: CheckedSource::new(source.clone(), blocks), extras: source }
    }
}

/// What a source may bring beside its cells. A scene asks every source these questions, so it
/// never needs to know which kind it has.
pub trait Extras: Send + Sync {
    /// At least the markers within `reach` blocks of the column `around`.
    fn markers(&self, _around: IVec2, _reach: i32) -> Vec<Marker> {
        Vec::new()
    }

    /// The things that move about in it.
    fn inhabitants(&self) -> Option<Box<dyn Inhabitants>> {
        None
    }

    /// The entities that are at home in `cells`. Workers ask as they make a chunk.
    fn entities(&self, _cells: Region) -> Vec<Entity> {
        Vec::new()
    }

    /// The settings that suit it better than their defaults, such as its sky.
    fn look(&self) -> Vec<Change> {
        Vec::new()
    }

    /// Its cells, if all are in memory and so can be counted and visited quickly.
    fn in_memory(&self) -> Option<&Model> {
        None
    }
}

/// Instances that follow from the place and the time alone.
pub trait Inhabitants: Send + Sync {
    /// Where everything near `eye` is at a time on the frame's clock.
    fn instances(&mut self, eye: DVec3, seconds: f64, settings: &Settings) -> Vec<Instance>;
}

/// For a source that has only cells.
impl Extras for () {}

impl Extras for Model {
    fn in_memory(&self) -> Option<&Model> {
        Some(self)
    }
}
