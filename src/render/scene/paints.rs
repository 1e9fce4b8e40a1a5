//! The materials, facets and sprites of blocks, as the three tables that shaders read.
//!
//! A streamed world meets new blocks all the time. So their facets are only ever appended, and a new
//! one costs the frame no more than its own.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use bytemuck::Pod;
use glam::{Vec2, Vec3};

use super::sprites::SpriteBuffer;
use crate::cells::form::{Facet, Form};
use crate::cells::textures::{MaterialMaps, Sprite};
use crate::cells::{Block, Mean, Paint, Surface, Texture};
use crate::gpu::{BindingName, BufferId, Graph};
use crate::render::shaders::{self, FaceMaterial, WATER_IOR, bind};

#[derive(Default)]
pub struct Paints {
    /// Three for each block: its top, its sides and its bottom. Those of facets follow from `room` on.
    materials: Vec<FaceMaterial>,
    room: usize,
    facets: Vec<shaders::Facet>,
    sprites: SpriteBuffer,
    /// The first facet of each form, by its address, which the weak pointer keeps from being reused.
    firsts: HashMap<usize, (Weak<Form>, u32)>,
    /// How many facets, and how many texels of sprites, the device has.
    uploaded: [usize; 2],
}

fn sprites_of<'a>(forms: &[&'a Arc<Form>]) -> impl Iterator<Item = &'a Arc<Sprite>> {
    forms.iter().flat_map(|form| &form.facets).filter_map(|facet| facet.paint.sprite())
}

impl Paints {
    /// Makes them those of `blocks`. `maps` must be the same as before.
    pub fn set(&mut self, blocks: &[&Block], maps: Option<&MaterialMaps>) {
        let all = Vec::from_iter(blocks.iter().flat_map(|block| &block.form));
        let is_new = |form: &&Arc<Form>| !self.firsts.contains_key(&Arc::as_ptr(form).addr());
        let mut new = Vec::from_iter(all.iter().copied().filter(is_new));
        let is_mostly_gone =
            self.facets.len() > 2 * all.iter().map(|it| it.facets.len()).sum::<usize>();
        if 3 * blocks.len() > self.room || is_mostly_gone || !self.sprites.extend(sprites_of(&new))
        {
            let (room, sprites) = (6 * blocks.len(), SpriteBuffer::new(sprites_of(&all)));
            let materials = vec![FaceMaterial::default(); room];
            (*self, new) = (Self { materials, room, sprites, ..Self::default() }, all);
        }
        new.into_iter().for_each(|form| self.append(form, maps));

        for (three, block) in self.materials.chunks_mut(3).zip(blocks) {
            let first = |form: &Arc<Form>| self.firsts[&Arc::as_ptr(form).addr()].1;
            let first_facet = block.form.as_ref().map_or(shaders::NO_FACET, first);
            for (side, place) in three.iter_mut().enumerate() {
                let paint = block.paint(side);
                *place = FaceMaterial {
                    first_facet,
                    ..material(&paint, paint.mean([Vec2::ZERO; 3]), maps)
                };
            }
        }
        for water in &mut self.materials[3 * shaders::BLOCK_WATER as usize..][..3] {
            (water.surface, water.ior) = (shaders::SURFACE_WATER, WATER_IOR);
        }
    }

    fn append(&mut self, form: &Arc<Form>, maps: Option<&MaterialMaps>) {
        let first = (Arc::downgrade(form), self.facets.len() as u32);
        self.firsts.insert(Arc::as_ptr(form).addr(), first);
        for facet in &form.facets {
            let plain = material(&facet.paint, facet.mean, maps);
            let is_blade = facet.paint.is_foliage && !form.is_cube;
            self.facets.push(record(facet, self.materials.len() as u32));
            self.materials.push(FaceMaterial {
                sprite: facet
                    .paint
                    .sprite()
                    .map_or(shaders::NO_SPRITE, |it| self.sprites.place(it)),
                foliage: if is_blade { shaders::FOLIAGE_BLADE } else { plain.foliage },
                ..plain
            });
        }
    }

    /// Sends the materials of the blocks, and all that has been appended.
    pub fn upload(&mut self, graph: &mut Graph) {
        let now = [self.facets.len(), self.sprites.texels.len()];
        let [facets, texels] = std::mem::replace(&mut self.uploaded, now);
        let kept = if facets == 0 { 0 } else { self.room + facets };
        let materials = send(graph, bind::FACE_MATERIALS, &self.materials, kept);
        graph.update("setup", materials, &self.materials[..self.room], 0);
        send(graph, bind::FACETS, &self.facets, facets);
        send(graph, bind::SPRITES, &self.sprites.texels, texels);
    }
}

/// The device has the first `kept` of the `items`. Only a new table gives memory back.
fn send<T: Pod>(graph: &mut Graph, name: BindingName, items: &[T], kept: usize) -> BufferId {
    if kept == 0 {
        return graph.upload("setup", name.0, items);
    }
    let buffer = graph.scratch_buffer(name.0, size_of_val(items) as u64);
    graph.update("setup", buffer, items, kept);
    buffer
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

#[cfg(test)]
#[test]
fn facets_stay_where_they_are_until_most_have_gone() {
    use crate::cells::form::tests::{quadrants, shaped};
    let [plain, slab, stairs, fence] = [
        Block::default(),
        shaped("slab", "", &quadrants()),
        shaped("stairs", "", &quadrants()),
        shaped("fence", "", &quadrants()),
    ];
    let mut paints = Paints::default();
    let mut firsts = |blocks: &[&Block]| {
        paints.set(&[&[&plain; 2], blocks].concat(), None);
        Vec::from_iter((2..2 + blocks.len()).map(|block| paints.materials[3 * block].first_facet))
    };
    assert_eq!(firsts(&[&slab]), [0]);
    assert_eq!(firsts(&[&stairs, &slab, &plain]), [6, 0, shaders::NO_FACET]);
    assert_eq!(firsts(&[&fence, &stairs])[1], 6);
    assert_eq!(firsts(&[&stairs]), [0]);
}
