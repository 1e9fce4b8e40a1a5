//! The scene's blocks as a table for shaders, and the maps that they use.

use std::sync::Arc;

use glam::{UVec2, Vec3};

use super::paints::Paints;
use super::shapes::Shapes;
use crate::cells::Block;
use crate::cells::textures::{MaterialLayer, MaterialMaps};
use crate::gpu::{BindingName, Bindings, Format, Graph, ImageDesc};
use crate::render::contents;
use crate::render::shaders::{self, bind};
use crate::{Scene, Settings};

/// It starts without blocks, so the first frame uploads the table.
#[derive(Default)]
pub struct Materials {
    blocks: Arc<[Block]>,
    ground: Block,
    paints: Paints,
    has_maps: bool,
    /// The version of the shapes in the table, unless the blocks have changed since.
    uploaded: Option<u64>,
}

impl Materials {
    /// Takes the scene's table of blocks as it is now. The blocks of shapes come after it.
    pub fn update(&mut self, scene: &Scene, settings: &Settings) {
        let ground = contents::ground(scene.offer(), settings);
        self.uploaded.take_if(|_| self.ground != ground);
        self.ground = ground;
        let before = std::mem::replace(&mut self.blocks, scene.blocks());
        self.uploaded.take_if(|_| !Arc::ptr_eq(&before, &self.blocks));
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The place of the shapes' first block.
    pub fn first_shape_block(&self) -> u32 {
        shaders::FIRST_SCENE_BLOCK + self.blocks.len() as u32
    }

    pub fn bind(
        &mut self,
        graph: &mut Graph,
        shapes: &Shapes,
        has_textures: bool,
        shared: &mut Bindings,
    ) {
        // A scene in flat colours is spared the time that making the maps takes.
        let maps = has_textures.then(MaterialMaps::shared);
        let table = graph.kept_buffer(bind::FACE_MATERIALS.0);
        let is_lost = std::mem::replace(&mut self.has_maps, has_textures) != has_textures
            || graph.is_new(table);
        if is_lost {
            self.paints = Paints::default();
        }
        if self.uploaded.replace(shapes.version()) != Some(shapes.version()) || is_lost {
            let planes = [self.ground.clone(), Block::matte(Vec3::ONE)];
            let blocks = planes.iter().chain(self.blocks.iter()).chain(shapes.blocks());
            self.paints.set(&Vec::from_iter(blocks), maps);
            self.paints.upload(graph);
        }
        for name in [bind::FACE_MATERIALS, bind::FACETS, bind::SPRITES] {
            shared.add(name, graph.kept_buffer(name.0));
        }
        bind_maps(graph, shared, bind::COLOUR_MAPS, Format::R8G8B8A8_SRGB, maps, |layer| {
            &layer.colour
        });
        bind_maps(graph, shared, bind::RELIEF_MAPS, Format::R8G8B8A8_UNORM, maps, |layer| {
            &layer.relief
        });
    }
}

type Levels = Vec<Vec<[u8; 4]>>;

fn bind_maps(
    graph: &mut Graph,
    shared: &mut Bindings,
    name: BindingName,
    format: Format,
    maps: Option<&MaterialMaps>,
    levels: fn(&MaterialLayer) -> &Levels,
) {
    let (size, layers) = maps.map_or((1, &[][..]), |maps| (maps.size, &maps.layers));
    let count = layers.len().max(1) as u32;
    let desc = ImageDesc::texture(format, UVec2::splat(size), count, size.ilog2() + 1);
    let texture = graph.texture(name.0, desc.tiling());
    if graph.is_new(texture) {
        let mut parts = Vec::new();
        for (index, layer) in (0..).zip(layers) {
            let part =
                |(level, texels): (u32, _)| (index, level, <[[u8; 4]]>::as_flattened(texels));
            parts.extend((0..).zip(levels(layer).iter().map(Vec::as_slice)).map(part));
        }
        graph.upload_texels("setup", texture, &parts);
    }
    shared.add(name, texture);
}
