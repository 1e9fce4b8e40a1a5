//! Removes the facets that a rasteriser may draw over each other, and a ray tracer must not have.

use std::sync::Arc;

use glam::Vec3;

use super::element::{Element, Stance};
use super::facet::{Facet, Presence, ROLLS, TINY};
use super::rails;
use crate::cells::paint::{Paint, Texture};

/// How far a facet is lifted off another that it overlays. Rays leave a surface from higher up.
const LIFT: f32 = 1.0 / 1024.0;
/// Each one paints a whole sprite anew. Further overlays of a form are lifted instead.
const MOST_MERGED_OVERLAYS: usize = 12;

/// An element as it stands in its cell.
pub struct Piece {
    facets: Vec<Facet>,
    bounds: [Vec3; 2],
    /// It fills its bounds.
    is_upright: bool,
    presence: Presence,
}

impl Piece {
    pub fn new(element: &Element, stance: &Stance) -> Self {
        let (bounds, is_upright) = element.bounds(stance);
        let facets = element.facets(stance).collect();
        Self { facets, bounds, is_upright, presence: stance.presence.clone() }
    }

    /// What of it stops a body: nothing of a sheet, and nothing outside the cell.
    pub fn obstacle(&self) -> Option<([Vec3; 2], Presence)> {
        let [low, high] = self.bounds.map(|corner| corner.clamp(Vec3::ZERO, Vec3::ONE));
        let is_solid = self.facets.iter().any(|facet| !facet.is_sheet);
        (is_solid && (high - low).min_element() > TINY)
            .then(|| ([low, high], self.presence.clone()))
    }

    /// Whether `facet` looks into this piece and so cannot be seen, or parts glass from glass.
    fn buries(&self, facet: &Facet) -> bool {
        let [low, high] = facet.bounds().map(|corner| corner + 2.0 * TINY * facet.normal());
        let hides = |own: &Facet| own.is_opaque() || own.is_glass() && facet.is_glass();
        let rolls = (self.presence.draw, &self.presence.rolls);
        self.is_upright
            && !facet.is_sheet
            && low.cmpge(self.bounds[0] - TINY).all()
            && high.cmple(self.bounds[1] + TINY).all()
            && (*rolls.1 == (0..ROLLS) || rolls == (facet.presence.draw, &facet.presence.rolls))
            && self.facets.len() >= 4
            && self.facets.iter().all(hides)
    }
}

pub fn facets(pieces: Vec<Piece>) -> Vec<Facet> {
    let mut kept: Vec<Facet> = Vec::new();
    let mut merges = 0..MOST_MERGED_OVERLAYS;
    for (index, piece) in pieces.iter().enumerate() {
        'facets: for mut facet in piece.facets.iter().cloned() {
            let others = pieces[..index].iter().chain(&pieces[index + 1..]);
            for other in others.filter(|other| other.buries(&facet)).collect::<Vec<_>>() {
                match (other.presence.joint, facet.presence.joint) {
                    (theirs, own) if theirs.is_none() || theirs == own => continue 'facets,
                    (Some((side, must)), None) => facet.presence.joint = Some((side, !must)),
                    _ => {}
                }
            }
            match kept.iter_mut().rev().find(|earlier| coincide(earlier, &facet)) {
                None => kept.push(facet),
                Some(earlier) if earlier.normal().dot(facet.normal()) < 0.0 => {
                    if earlier.is_one_sided && facet.is_one_sided && earlier.paint != facet.paint {
                        kept.push(facet);
                    } else {
                        (earlier.is_sheet, earlier.is_one_sided) = (true, false);
                    }
                }
                Some(earlier) if !facet.has_holes() => *earlier = facet,
                Some(earlier) => match merges.next().and_then(|_| overlaid(earlier, &facet)) {
                    Some(paint) => {
                        (earlier.mean, earlier.paint) = (paint.mean(facet.on_sprite), paint)
                    }
                    None => {
                        facet.outline[0] += LIFT * facet.normal();
                        kept.push(facet);
                    }
                },
            }
        }
    }
    rails::join(&mut kept, |gap| {
        pieces.iter().any(|it| it.presence.joint.is_none() && it.buries(gap))
    });
    kept
}

fn coincide(a: &Facet, b: &Facet) -> bool {
    let ([a_low, a_high], [b_low, b_high]) = (a.bounds(), b.bounds());
    a_low.abs_diff_eq(b_low, TINY)
        && a_high.abs_diff_eq(b_high, TINY)
        && a.presence == b.presence
        && a.normal().dot(b.normal()).abs() > 1.0 - TINY
}

/// One paint for both, which keeps a block with a tinted fringe a cube.
fn overlaid(under: &Facet, over: &Facet) -> Option<Paint> {
    let (base, top) = (under.paint.sprite()?, over.paint.sprite()?);
    let are_still = base.frames.len() == 1 && top.frames.len() == 1;
    (are_still && under.outline == over.outline && under.on_sprite == over.on_sprite).then(|| {
        let both = base.under(under.paint.colour, top, over.paint.colour);
        Paint { colour: Vec3::ONE, texture: Texture::Sprite(Arc::new(both)), ..under.paint.clone() }
    })
}
