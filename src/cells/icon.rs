//! A small picture of a block, for a menu.

use glam::{Vec2, Vec3, Vec4};

use super::block::Block;
use super::colour;
use super::form::{Facet, Presence, nearest_side, side_normal};
use super::paint::{Paint, Surface, Texture};
use super::textures::{MaterialMaps, TEXTURE_SPAN};

/// The view, from above a corner: to its right, upwards, and towards the eye.
const AXES: [Vec3; 3] =
    [Vec3::new(-0.5, 0.0, -0.866), Vec3::new(-0.433, 0.866, 0.25), Vec3::new(0.75, 0.5, -0.433)];
const TOWARDS_LIGHT: Vec3 = Vec3::new(0.2, 0.85, -0.5);
/// Natural albedos are dark, as they are made to stand in the sun.
const BRIGHTNESS: f32 = 1.7;
/// Blocks across the picture.
const SPAN: f32 = 1.6;

impl Block {
    /// The block from above a corner, as `side` rows of sRGB pixels with straight alpha.
    pub fn icon(&self, side: u32) -> Vec<[u8; 4]> {
        let facets = match self.form.as_ref().filter(|form| !form.facets.is_empty()) {
            Some(form) => form.facets.clone(),
            None => [0, 2, 5].map(|side| self.cube_face(side)).into(),
        };
        // Fences and panes join up along X.
        let is_shown = |facet: &&Facet| {
            let Presence { rolls, joint, .. } = &facet.presence;
            rolls.start == 0 && joint.is_none_or(|(side, must)| must == (side < 2))
        };
        let facets: Vec<_> = facets.iter().filter(is_shown).collect();
        let pixel = |index: u32| {
            let corner = Vec2::new((index % side) as f32, (index / side) as f32);
            let samples = [[0.4, 0.1], [0.9, 0.4], [0.6, 0.9], [0.1, 0.6]];
            let places = samples.map(|it| SPAN * ((corner + Vec2::from(it)) / side as f32 - 0.5));
            let sum: Vec4 = places.into_iter().map(|place| look(&facets, place)).sum();
            colour::to_srgba(sum.truncate() / sum.w.max(1e-6), sum.w / 4.0)
        };
        (0..side * side).map(pixel).collect()
    }

    fn cube_face(&self, side: u8) -> Facet {
        let (normal, axis) = (side_normal(side), usize::from(side / 2));
        let [u, v] = [1, 2].map(|turn| Vec3::AXES[(axis + turn) % 3]);
        let edges = if side.is_multiple_of(2) { [u, v] } else { [v, u] };
        let paint = self.paint(usize::from(axis != 1));
        Facet {
            outline: [normal.max(Vec3::ZERO), edges[0], edges[1]],
            on_sprite: [Vec2::ZERO; 3],
            mean: paint.mean([Vec2::ZERO; 3]),
            paint,
            is_sheet: false,
            is_one_sided: false,
            has_decals: false,
            hidden_by: None,
            presence: Presence::ALWAYS,
        }
    }
}

/// The colour at a place of the picture, multiplied by its alpha.
fn look(facets: &[&Facet], place: Vec2) -> Vec4 {
    let [right, up, towards] = AXES;
    let origin = 0.5 + right * place.x - up * place.y + 2.0 * towards;
    let hits = facets.iter().filter_map(|&facet| Some((facet.intersect(origin, -towards)?, facet)));
    let Some((distance, facet)) = hits.min_by(|a, b| a.0.total_cmp(&b.0)) else {
        return Vec4::ZERO;
    };
    let (point, paint) = (origin - distance * towards, &facet.paint);
    let (texture, glow) = texture_at(facet, point);
    let normal = facet.normal() * facet.normal().dot(towards).signum();
    let light = BRIGHTNESS * (0.35 + 0.65 * normal.dot(TOWARDS_LIGHT).max(0.0));
    let colour = match paint {
        Paint { emission, .. } if *emission != Vec3::ZERO && glow > 0.0 => {
            1.5 * texture * *emission / emission.max_element()
        }
        // A streak of light stands for what they reflect.
        Paint { surface: Surface::Metal | Surface::Polished | Surface::Glass, .. } => {
            let streak = (1.0 - 5.0 * (place.x + 0.6 * place.y + 0.15).abs()).max(0.0);
            0.5 * light * paint.colour * texture + 0.3 * streak
        }
        _ => light * paint.colour * texture,
    };
    colour.min(Vec3::ONE).extend(1.0) * if facet.is_glass() { 0.6 } else { 1.0 }
}

/// The colour of its texture at a point of the cell, and how much that glows.
fn texture_at(facet: &Facet, point: Vec3) -> (Vec3, f32) {
    match &facet.paint.texture {
        Texture::None => (Vec3::ONE, 1.0),
        Texture::Sprite(sprite) => {
            let place = facet.to_sprite().map(|row| Vec4::from(row).dot(point.extend(1.0)));
            let texel = sprite.at(place.into());
            (texel.colour, texel.glow)
        }
        &Texture::Map(layer) => {
            let maps = MaterialMaps::shared();
            let place = match nearest_side(facet.normal()) / 2 {
                0 => Vec2::new(point.z, 1.0 - point.y),
                1 => Vec2::new(point.x, point.z),
                _ => Vec2::new(point.x, 1.0 - point.y),
            };
            let at = (place * (maps.size / TEXTURE_SPAN) as f32).as_uvec2() % maps.size;
            let [red, green, blue, _] =
                maps.layers[usize::from(layer)].colour[0][(at.y * maps.size + at.x) as usize];
            (colour::from_srgb([red, green, blue]), 1.0)
        }
    }
}

#[cfg(test)]
#[test]
fn no_two_blocks_of_the_palette_look_alike_but_the_samples_of_relief() {
    let table = super::blocks::standard();
    let blocks = super::blocks::palette().map(|id| &table[usize::from(id)]);
    let mut seen = std::collections::HashMap::new();
    for block in blocks.filter(|block| block.relief.is_none()) {
        let icon = block.icon(24);
        assert!(icon.iter().filter(|pixel| pixel[3] > 100).count() > 4, "{}", block.name);
        assert_eq!(seen.insert(icon, &block.name), None, "{}", block.name);
    }
}
