//! The geometry of blocks that are no plain cubes: stairs, plants, or a cube with six pictures.

mod element;
mod facet;
mod rails;
pub mod shapes;
#[cfg(test)]
pub mod tests;
mod tidy;

use glam::{IVec3, Quat, Vec2, Vec3};

pub use self::element::{Element, Elements, Face, Stance, around};
use self::facet::TINY;
pub use self::facet::{Facet, Patch, Presence, ROLLS, nearest_side, side_normal};
use self::tidy::Piece;
use super::paint::{Surface, Texture};

/// A quad numbers its facet with twelve bits. Blocks of real packs have up to a few hundred.
pub const MAX_FACETS: usize = 4096;
/// What lies less far before a facet than this is a decal on it.
const DECAL_GAP: f32 = 0.07;
/// No facet shines brighter, however small it is.
const MAX_RADIANCE: f32 = 150.0;

/// Facets, and what follows from them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Form {
    /// Those of a cube are in order of their sides, six for each variant.
    pub facets: Vec<Facet>,
    /// Each facet fills a side and shows its whole sprite, so neighbours can be merged.
    pub is_cube: bool,
    /// What stops a body.
    pub boxes: Vec<([Vec3; 2], Presence)>,
    /// What it always has on each side that is opaque, and that glazing touches.
    pub opaque: [Patch; 6],
    pub glazed: [Patch; 6],
    /// Some facets depend on the neighbours, which may in turn join up with it.
    pub has_joints: bool,
    pub needs: Needs,
}

/// What shaders need in order to draw something.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Needs {
    pub maps: bool,
    pub gloss: bool,
    pub glass: bool,
    pub holes: bool,
    pub lamps: bool,
}

impl Form {
    /// A cube may have holes only if it `is_foliage`, whose holes close with distance.
    pub fn new(elements: &[(Element, Stance)], is_foliage: bool) -> Self {
        let pieces: Vec<_> = elements.iter().map(|(it, stance)| Piece::new(it, stance)).collect();
        let boxes = pieces.iter().filter_map(Piece::obstacle).collect();
        let mut facets = tidy::facets(pieces);
        facets.truncate(MAX_FACETS);
        let is_cube = sort_as_cube(&mut facets, is_foliage);
        // A hit on the very edge must not wrap around to the other end of the sprite.
        for [start, down, across] in
            facets.iter_mut().filter(|_| !is_cube).map(|it| &mut it.on_sprite)
        {
            *start += 0.002 * (*down + *across);
            (*down, *across) = (0.996 * *down, 0.996 * *across);
        }
        Self { facets, is_cube, boxes, ..Self::default() }.summed_up()
    }

    fn summed_up(mut self) -> Self {
        (self.opaque, self.glazed, self.needs) = Default::default();
        let decals = Vec::from_iter(
            self.facets.iter().filter(|it| it.has_holes()).map(|it| (it.normal(), it.outline[0])),
        );
        for facet in self.facets.iter_mut().filter(|it| !it.has_holes()) {
            let (normal, corner) = (facet.normal(), facet.outline[0]);
            facet.has_decals = decals.iter().any(|(theirs, at)| {
                theirs.dot(normal).abs() > 0.999
                    && (TINY..DECAL_GAP).contains(&normal.dot(at - corner))
            });
        }
        for facet in &self.facets {
            let has_finish = facet.paint.sprite().is_some_and(|sprite| sprite.has_finish);
            self.needs.maps |= matches!(facet.paint.texture, Texture::Map(_));
            self.needs.gloss |= has_finish || facet.mean.surface != Surface::Matte;
            self.needs.glass |= facet.is_glass();
            self.needs.holes |= facet.has_holes();
            self.needs.lamps |= facet.mean.radiance != Vec3::ZERO;
            self.has_joints |= facet.presence.joint.is_some();
            let is_sure = facet.presence.rolls == (0..ROLLS) && facet.presence.joint.is_none();
            if let Some(side) = facet.side().filter(|_| is_sure && !facet.is_cutout()) {
                let [touched, filled] = facet.patches(side);
                let (opaque, glazed) =
                    (&mut self.opaque[usize::from(side)], &mut self.glazed[usize::from(side)]);
                *opaque = *opaque | if facet.is_glass() { Patch::NONE } else { filled };
                *glazed = *glazed | if facet.is_glazing() { touched } else { Patch::NONE };
            }
        }
        self
    }

    /// With further elements, which change nothing about its own facets.
    pub fn with(self, elements: &[(Element, Stance)]) -> Self {
        if elements.is_empty() {
            return self;
        }
        let more = Self::new(elements, false);
        let (mut facets, boxes) = ([self.facets, more.facets].concat(), [self.boxes, more.boxes]);
        facets.truncate(MAX_FACETS);
        Self { facets, boxes: boxes.concat(), ..Self::default() }.summed_up()
    }

    /// Lets it pass sunlight, if `is_foliage`.
    pub fn leafy_if(mut self, is_foliage: bool) -> Self {
        self.facets.iter_mut().for_each(|facet| facet.paint.is_foliage = is_foliage);
        self
    }

    /// Lets the bright parts of its sprites shine, with this much radiance times area in all.
    pub fn shining(mut self, power: Vec3) -> Self {
        // Every sprite has brightest texels, the cold sides of a furnace too.
        let peak =
            |it: &Facet| it.paint.sprite().map_or(0.0, |sprite| sprite.survey(it.on_sprite).peak);
        let least = 0.7 * self.facets.iter().map(peak).fold(1e-6, f32::max);
        for facet in self.facets.iter_mut().filter(|it| it.paint.sprite().is_some()) {
            facet.paint.emission = Vec3::splat((peak(facet) >= least).into());
            facet.mean = facet.paint.mean(facet.on_sprite);
        }
        let brightest =
            self.facets.iter().map(|it| it.mean.radiance.max_element()).fold(0.0, f32::max);
        // Each lamp costs time, so faint ones leave their share to the others.
        let shines = |facet: &Facet| facet.mean.radiance.max_element() > 0.05 * brightest;
        let output = |facet: &Facet| {
            let often = facet.presence.rolls.len() as f32 / f32::from(ROLLS);
            let sides = 1.0 + f32::from(facet.has_back());
            facet.mean.radiance * facet.mean.cover * facet.area() * often * sides
        };
        let total: Vec3 = self.facets.iter().filter(|it| shines(it)).map(output).sum();
        // A colour that the sprite hardly has cannot be made up for.
        let scale = power / total.max(Vec3::splat(0.2 * total.max_element() + 1e-9));
        let scale = scale * (MAX_RADIANCE / (scale.max_element() * brightest)).min(1.0);
        for facet in &mut self.facets {
            let scale = if shines(facet) { scale } else { Vec3::ZERO };
            facet.paint.emission *= scale;
            facet.mean.radiance *= scale;
        }
        self.summed_up()
    }

    /// The same after quarter turns from +X towards +Z.
    pub fn turned(&self, turns: u8) -> Self {
        let turn = Quat::from_rotation_y(-f32::from(turns) * std::f32::consts::FRAC_PI_2);
        let axes = Vec3::AXES.map(|axis| (turn * axis).round());
        let vector = |it: Vec3| it.x * axes[0] + it.y * axes[1] + it.z * axes[2];
        let point = |at: Vec3| vector(at - 0.5) + 0.5;
        let side = |side: u8| nearest_side(vector(side_normal(side)));
        let turn_joint = |it: &mut Presence| it.joint = it.joint.map(|(at, is)| (side(at), is));
        let mut form = self.clone();
        for facet in &mut form.facets {
            let [corner, u, v] = facet.outline;
            facet.outline = [point(corner), vector(u), vector(v)];
            let patch =
                |at| if facet.side() == Some(at) { facet.patches(at)[0] } else { Patch::WHOLE };
            facet.hidden_by = facet.hidden_by.map(|(at, _)| (side(at), patch(side(at))));
            turn_joint(&mut facet.presence);
        }
        for (corners, presence) in &mut form.boxes {
            let [a, b] = corners.map(point);
            *corners = [a.min(b), a.max(b)];
            turn_joint(presence);
        }
        form.is_cube &= sort_as_cube(&mut form.facets, true);
        form.summed_up()
    }

    /// The colour of the top, or failing that of the whole, seen from far away.
    pub fn mean_colour(&self) -> Vec3 {
        let weight = |it: &Facet| it.area() * it.mean.cover * (it.normal().y.max(0.0) + 1e-3);
        let sum = self.facets.iter().map(|it| it.mean.albedo.extend(1.0) * weight(it));
        let sum: glam::Vec4 = sum.sum();
        sum.truncate() / sum.w.max(1e-12)
    }
}

impl Presence {
    /// `joins` says whether the neighbour on a side is one to join up with.
    pub fn holds(&self, cell: IVec3, joins: &mut impl FnMut(u8) -> bool) -> bool {
        (self.rolls == (0..ROLLS) || self.rolls.contains(&roll(cell, self.draw)))
            && self.joint.is_none_or(|(side, must)| joins(side) == must)
    }
}

/// The same as in `shaders/scene/facet.glsl`, which picks the variants of merged cubes.
fn roll(cell: IVec3, draw: u8) -> u16 {
    let mixed = cell.as_uvec3().wrapping_mul([73_856_093, 19_349_663, 83_492_791].into());
    let mixed = (mixed.x ^ mixed.y ^ mixed.z).wrapping_add(draw.into()).wrapping_mul(0x9e37_79b1);
    ((mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b) >> 22) as u16
}

/// Whether the facets make a cube, in which case they are now in its order.
fn sort_as_cube(facets: &mut [Facet], is_foliage: bool) -> bool {
    let Some(first) = facets.first().cloned() else { return false };
    let suits = |it: &Facet| {
        let [start, down, across] = it.on_sprite;
        let is_whole = |at: Vec2| at.abs_diff_eq(at.round(), TINY);
        it.side().is_some_and(|side| it.patches(side)[1] == Patch::WHOLE)
            && (it.area() - 1.0).abs() < TINY
            && [start, down, across].into_iter().all(is_whole)
            && (it.presence.draw, it.presence.joint) == (0, None)
            && it.is_glass() == first.is_glass()
            && (is_foliage || !it.has_holes())
            // A merged quad is one lamp, whichever variants it shows.
            && (it.presence.rolls == (0..ROLLS) || it.paint.emission == Vec3::ZERO)
    };
    if !facets.iter().all(suits) {
        return false;
    }
    facets.sort_by_key(|facet| (facet.presence.rolls.start, facet.side()));
    let mut next = 0;
    let is_variant = |six: &[Facet]| {
        let rolls = six[0].presence.rolls.clone();
        six.iter().map(Facet::side).eq((0..6).map(Some))
            && six.iter().all(|facet| facet.presence.rolls == rolls)
            && std::mem::replace(&mut next, rolls.end) == rolls.start
    };
    facets.chunks(6).all(is_variant) && next == ROLLS
}
