//! The scene's blocks as a table for shaders, and the maps that they use.

use std::sync::Arc;

use glam::{UVec2, Vec3};

use super::shapes::Shapes;
use crate::Scene;
use crate::gpu::{BindingName, Bindings, Format, Graph, ImageDesc};
use crate::render::shaders::{self, FaceMaterial, WATER_IOR, bind};
use crate::world::{Block, MaterialLayer, MaterialMaps, Surface};

const GROUND_ALBEDO: Vec3 = Vec3::new(0.42, 0.41, 0.39);

/// It starts without blocks, so the first frame finds the table outdated.
#[derive(Default)]
pub struct Materials {
    blocks: Arc<[Block]>,
    /// Whether the table has maps, and the version of the shapes in it.
    uploaded: Option<(bool, u64)>,
}

impl Materials {
    /// Takes up the scene's table, which the blocks of shapes follow.
    pub fn follow(&mut self, scene: &Scene) {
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
        let wanted = Some((has_textures, shapes.version()));
        let mut table = graph.kept_buffer("materials");
        if std::mem::replace(&mut self.uploaded, wanted) != wanted || graph.is_new(table) {
            table = graph.upload("setup", "materials", &self.table(shapes, maps));
        }
        shared.add(bind::FACE_MATERIALS, table);
        bind_maps(graph, shared, bind::COLOUR_MAPS, Format::R8G8B8A8_SRGB, maps, |layer| {
            &layer.colour
        });
        bind_maps(graph, shared, bind::RELIEF_MAPS, Format::R8G8B8A8_UNORM, maps, |layer| {
            &layer.relief
        });
    }

    /// Three entries for each block: its top, its sides and its bottom.
    fn table(&self, shapes: &Shapes, maps: Option<&MaterialMaps>) -> Vec<FaceMaterial> {
        let ground = material(&Block::matte(GROUND_ALBEDO), 0, None);
        let water = FaceMaterial {
            surface: shaders::SURFACE_WATER,
            ior: WATER_IOR,
            ..material(&Block::matte(Vec3::ONE), 0, None)
        };
        let sides = |block| [0, 1, 2].map(|side| material(block, side, maps));
        [[ground; 3], [water; 3]]
            .into_iter()
            .chain(self.blocks.iter().chain(shapes.blocks()).map(sides))
            .flatten()
            .collect()
    }
}

fn material(block: &Block, side: usize, maps: Option<&MaterialMaps>) -> FaceMaterial {
    let bubble = block.surface == Surface::Bubble;
    let plain = FaceMaterial {
        colour: block.colour,
        albedo: block.colour,
        emission: block.emission,
        surface: match block.surface {
            Surface::Bubble => shaders::SURFACE_BUBBLE,
            Surface::Matte => shaders::SURFACE_MATTE,
            Surface::Polished => shaders::SURFACE_POLISHED,
            Surface::Metal => shaders::SURFACE_METAL,
            Surface::Glass => shaders::SURFACE_GLASS,
        },
        roughness: block.roughness,
        mean_roughness: 1.0,
        ior: if bubble { 1.0 / WATER_IOR } else { block.ior },
        layer: -1,
        relief_depth: 0.0,
        tint_variation: 0.0,
    };
    let Some((layers, maps)) = block.textures.zip(maps) else { return plain };
    let layer = &maps.layers[usize::from(layers[side])];
    let mean_roughness =
        layer.relief.last().map_or(1.0, |mean| f32::from(mean[0][3].max(1)) / 255.0);
    FaceMaterial {
        albedo: block.colour * layer.mean(),
        roughness: block.roughness * mean_roughness,
        mean_roughness,
        layer: layers[side].into(),
        relief_depth: if block.cutout { 0.0 } else { layer.depth },
        tint_variation: layer.tint_variation,
        ..plain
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
