//! What has been read from packs or drawn, for all blocks and entities to share.
//!
//! The other files of this folder each add the methods that make one kind of thing from it.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine3A, Vec2, Vec3};

use super::canvas::{Canvas, Sheet};
use super::font::Font;
use super::textures::Textures;
use crate::cells::Paint;
use crate::cells::form::{Element, Elements, Face, Stance};
use crate::formats::minecraft::pack::image::Image;
use crate::formats::minecraft::pack::model::Model;
use crate::formats::minecraft::pack::{Archives, BlockStates};

#[derive(Default)]
pub struct Store {
    pub archives: Arc<Archives>,
    pub textures: Textures,
    pub font: Font,
    models: HashMap<String, Option<Arc<Model>>>,
    block_states: HashMap<String, Option<Arc<BlockStates>>>,
    sheets: HashMap<String, Option<Sheet>>,
}

impl Store {
    pub fn new(archives: Arc<Archives>) -> Self {
        Self { textures: Textures::new(&archives), archives, ..Self::default() }
    }

    /// `None` if it is damaged.
    pub fn model(&mut self, name: &str) -> Option<Arc<Model>> {
        let load = || self.archives.or_warn(Model::load(&self.archives, name));
        self.models.entry(name.to_owned()).or_insert_with(load).clone()
    }

    pub fn block_states(&mut self, name: &str) -> Option<Arc<BlockStates>> {
        let load = || {
            let file = self.archives.find("blockstates", name, ".json")?;
            self.archives.or_warn(file.json()).map(Arc::new)
        };
        self.block_states.entry(name.to_owned()).or_insert_with(load).clone()
    }

    /// A pack's texture, as in `entity/pig/pig`.
    pub fn canvas(&self, name: &str) -> Option<Canvas> {
        Image::find(&self.archives, name).map(|image| Canvas::of(&image))
    }

    /// What `paint` gives, which is asked only once for each `key`.
    pub fn sheet(
        &mut self,
        key: &str,
        paint: impl FnOnce(&Self) -> Option<Canvas>,
    ) -> Option<Sheet> {
        if !self.sheets.contains_key(key) {
            let sheet = paint(self).map(|canvas| canvas.sheet());
            self.sheets.insert(key.to_owned(), sheet);
        }
        self.sheets[key].clone()
    }

    /// The texture of a block, as in `oak_planks`.
    pub fn named_paint(&mut self, name: &str) -> Paint {
        let known = self.textures.find(&self.archives, &format!("block/{name}"), true);
        Paint::of(known.unwrap_or_else(|| self.textures.guess(name)).sprite)
    }

    pub fn plain_paint(&mut self, colour: Vec3) -> Paint {
        let white = self.sheet("white", |_| Some(Canvas::new([1, 1].into(), |_| glam::Vec4::ONE)));
        Paint { colour, ..white.expect("it was painted").paint() }
    }
}

pub fn moved(mut elements: Elements, map: Affine3A) -> Elements {
    elements.iter_mut().for_each(|(element, stance)| element.move_by(map, stance));
    elements
}

/// A rectangle at Z = 0 that faces +Z, between its lowest and its highest corner.
pub fn flat(corners: [Vec2; 2], face: Face) -> (Element, Stance) {
    let (corners, faces) =
        (corners.map(|at| at.extend(0.0)), [None, None, None, None, Some(face), None]);
    (Element { corners, pose: Affine3A::IDENTITY, faces }, Stance::PLAIN)
}

pub fn cuboid(corners: [Vec3; 2], paint: &Paint) -> (Element, Stance) {
    let faces = std::array::from_fn(|_| Some(Face::new(paint.clone(), None)));
    (Element { corners, pose: Affine3A::IDENTITY, faces }, Stance::PLAIN)
}
