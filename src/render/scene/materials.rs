//! The scene's blocks as a table for shaders, and the maps that they use.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3};

use super::shapes::Shapes;
use super::sprites::SpriteBuffer;
use crate::cells::form::Facet;
use crate::cells::textures::{MaterialLayer, MaterialMaps};
use crate::cells::{Block, Mean, Paint, Surface, Texture};
use crate::gpu::{BindingName, Bindings, Format, Graph, ImageDesc};
use crate::render::contents;
use crate::render::shaders::{self, FaceMaterial, WATER_IOR, bind};
use crate::{Scene, Settings};

/// It starts without blocks, so the first frame uploads the table.
#[derive(Default)]
pub struct Materials {
    blocks: Arc<[Block]>,
    ground: Block,
    /// Whether the table has maps, and the version of the shapes in it.
    uploaded: Option<(bool, u64)>,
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
        let wanted = Some((has_textures, shapes.version()));
        let table = graph.kept_buffer(bind::FACE_MATERIALS.0);
        if std::mem::replace(&mut self.uploaded, wanted) != wanted || graph.is_new(table) {
            self.upload(graph, shapes, maps);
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

    /// Three materials for each block: its top, its sides and its bottom. Those of facets follow.
    fn upload(&self, graph: &mut Graph, shapes: &Shapes, maps: Option<&MaterialMaps>) {
        let planes = [self.ground.clone(), Block::matte(Vec3::ONE)];
        let blocks = || planes.iter().chain(self.blocks.iter()).chain(shapes.blocks());
        let facets = || blocks().flat_map(|block| &block.form).flat_map(|form| &form.facets);
        let (mut materials, mut next_facet) = (Vec::new(), 0);
        for block in blocks() {
            let first_facet = block.form.as_ref().map_or(shaders::NO_FACET, |_| next_facet);
            next_facet += block.form.as_ref().map_or(0, |form| form.facets.len() as u32);
            materials.extend([0, 1, 2].map(|side| {
                let paint = block.paint(side);
                FaceMaterial { first_facet, ..material(&paint, paint.mean([Vec2::ZERO; 3]), maps) }
            }));
        }
        for water in &mut materials[3 * shaders::BLOCK_WATER as usize..][..3] {
            (water.surface, water.ior) = (shaders::SURFACE_WATER, WATER_IOR);
        }
        let numbers = materials.len() as u32..;
        let records: Vec<_> =
            facets().zip(numbers).map(|(it, number)| record(it, number)).collect();
        let sprites = SpriteBuffer::new(facets().filter_map(|facet| facet.paint.sprite()));
        for form in blocks().flat_map(|block| &block.form) {
            materials.extend(form.facets.iter().map(|facet| {
                let plain = material(&facet.paint, facet.mean, maps);
                let is_blade = facet.paint.is_foliage && !form.is_cube;
                FaceMaterial {
                    sprite: facet.paint.sprite().map_or(shaders::NO_SPRITE, |it| sprites.place(it)),
                    foliage: if is_blade { shaders::FOLIAGE_BLADE } else { plain.foliage },
                    ..plain
                }
            }));
        }
        graph.upload("setup", bind::FACE_MATERIALS.0, &materials);
        graph.upload("setup", bind::FACETS.0, &records);
        graph.upload("setup", bind::SPRITES.0, &sprites.texels);
    }
}

fn record(facet: &Facet, material: u32) -> shaders::Facet {
    let normal = facet.normal();
    // A normal along an axis must be exact, since shaders compare it with 1.
    let normal = if normal.abs().max_element() > 0.99999 { normal.round() } else { normal };
    shaders::Facet {
        normal,
        plane: normal.dot(facet.outline[0]),
        area: facet.area(),
        to_sprite: facet.to_sprite(),
        material,
        has_decals: facet.has_decals.into(),
        rolls_end: facet.presence.rolls.end.into(),
    }
}

fn material(paint: &Paint, mean: Mean, maps: Option<&MaterialMaps>) -> FaceMaterial {
    let plain = FaceMaterial {
        colour: paint.colour,
        albedo: mean.albedo.min(Vec3::ONE),
        emission: mean.radiance,
        surface: match mean.surface {
            Surface::Bubble => shaders::SURFACE_BUBBLE,
            Surface::Matte => shaders::SURFACE_MATTE,
            Surface::Polished => shaders::SURFACE_POLISHED,
            Surface::Metal => shaders::SURFACE_METAL,
            Surface::Glass => shaders::SURFACE_GLASS,
        },
        roughness: mean.roughness,
        mean_roughness: 1.0,
        foliage: if paint.is_foliage { shaders::FOLIAGE_CROWN } else { shaders::FOLIAGE_NONE },
        ior: if mean.surface == Surface::Bubble { 1.0 / WATER_IOR } else { paint.ior },
        layer: -1,
        relief_depth: 0.0,
        tint_variation: 0.0,
        relief: paint.relief.map_or(shaders::RELIEF_AS_SET, |mode| mode as u32),
        first_facet: shaders::NO_FACET,
        sprite: shaders::NO_SPRITE,
        glow: paint.emission,
        ..Default::default()
    };
    match (&paint.texture, maps) {
        (Texture::Sprite(sprite), _) if mean.cover == 1.0 && mean.surface != Surface::Glass => {
            FaceMaterial { relief_depth: sprite.depth, ..plain }
        }
        (&Texture::Map(number), Some(maps)) => {
            let layer = &maps.layers[usize::from(number)];
            let mean_roughness =
                layer.relief.last().map_or(1.0, |mean| f32::from(mean[0][3].max(1)) / 255.0);
            FaceMaterial {
                albedo: paint.colour * layer.mean(),
                roughness: paint.roughness * mean_roughness,
                mean_roughness,
                layer: number.into(),
                relief_depth: if paint.is_foliage { 0.0 } else { layer.depth },
                tint_variation: layer.tint_variation,
                ..plain
            }
        }
        _ => plain,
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
