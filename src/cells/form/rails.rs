//! Joins the facets of two arms that meet a post from opposite sides, as in a fence or a pane.
//!
//! One facet then spans the cell, and the mesher can run it along a whole row.

use glam::{Vec2, Vec3, Vec4};

use super::facet::{Facet, TINY};

/// `is_buried` tells whether a facet would lie within the post, where nothing can see it.
pub fn join(facets: &mut Vec<Facet>, is_buried: impl Fn(&Facet) -> bool) {
    let mut first = 0;
    while first < facets.len() {
        let joined = |second: usize| {
            let (a, b) = (&facets[first], &facets[second]);
            let along = line_of(a, b)?;
            let [[a_low, a_high], [b_low, b_high]] =
                [a, b].map(|it| it.bounds().map(|at| at[along]));
            if (a_low.min(b_low), a_high.max(b_high)) != (0.0, 1.0) {
                return None;
            }
            let gap = [a_high.min(b_high), a_low.max(b_low)];
            let fills_gap = |it: &Facet| {
                line_of(a, it) == Some(along) && it.bounds().map(|at| at[along]) == gap
            };
            let between = facets.iter().position(fills_gap);
            // Glass that overlaps is passed twice, and would not be afterwards.
            let is_whole = between.is_some()
                || a.is_opaque()
                    && (gap[1] - gap[0] < TINY || is_buried(&stretched(a, along, gap)));
            // A neighbour may hide a part of the whole, and a face amid glass would bend the view.
            let may_show = a.is_glass() && a.hidden_by.is_some();
            if !is_whole || may_show {
                return None;
            }
            let mut rail = stretched(a, along, [0.0, 1.0]);
            rail.hidden_by = a.hidden_by.map(|(side, patch)| (side, patch | rail.patches(side)[0]));
            (kind(&rail) == kind(a)).then_some((rail, second, between))
        };
        let Some((rail, second, between)) = (first + 1..facets.len()).find_map(joined) else {
            first += 1;
            continue;
        };
        facets[first] = rail;
        let mut indices = 0..;
        facets.retain(|_| indices.next().is_some_and(|it| it != second && Some(it) != between));
        first += usize::from(between.is_none_or(|it| it > first));
    }
}

/// What rays and neighbours do with a facet.
fn kind(facet: &Facet) -> ([bool; 4], Option<u8>) {
    let flags = [facet.is_glass(), facet.has_holes(), facet.is_sheet, facet.is_one_sided];
    (flags, facet.hidden_by.map(|(side, _)| side))
}

fn to_sprite(facet: &Facet) -> [Vec4; 2] {
    facet.to_sprite().map(Vec4::from)
}

/// The axis along which both are pieces of one strip, with one picture on it.
fn line_of(a: &Facet, b: &Facet) -> Option<usize> {
    let [[a_low, a_high], [b_low, b_high]] = [a, b].map(Facet::bounds);
    let along = (a_low - b_low).abs().max_position();
    let across = 1.0 - Vec3::AXES[along];
    let are_alike = a_low != b_low
        && (across * a_low, across * a_high) == (across * b_low, across * b_high)
        && [a, b]
            .iter()
            .flat_map(|it| &it.outline[1..])
            .all(|it| it[along] == 0.0 || across * it == Vec3::ZERO)
        && a.normal().abs_diff_eq(b.normal(), TINY)
        && (kind(a), &a.presence, &a.paint) == (kind(b), &b.presence, &b.paint)
        && to_sprite(a).into_iter().zip(to_sprite(b)).all(|(a, b)| a.abs_diff_eq(b, TINY));
    are_alike.then_some(along)
}

/// `facet` and its picture from one place to another on an axis that it has an edge along.
fn stretched(facet: &Facet, along: usize, [from, to]: [f32; 2]) -> Facet {
    let mut outline = facet.outline;
    let edge = if outline[1][along] == 0.0 { 2 } else { 1 };
    let (start, end) = if outline[edge][along] > 0.0 { (from, to) } else { (to, from) };
    (outline[0][along], outline[edge][along]) = (start, end - start);
    let place = |at: Vec3, w: f32| Vec2::from(to_sprite(facet).map(|row| row.dot(at.extend(w))));
    let on_sprite = [place(outline[0], 1.0), place(outline[1], 0.0), place(outline[2], 0.0)];
    Facet { outline, on_sprite, mean: facet.paint.mean(on_sprite), ..facet.clone() }
}
