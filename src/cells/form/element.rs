//! Boxes with painted faces, which forms are described by.

use glam::{Affine3A, Quat, Vec2, Vec3};

use super::facet::{Facet, Patch, Presence, TINY, nearest_side, side_normal};
use crate::cells::paint::Paint;

/// A box in the space of its cell. It may be flat.
#[derive(Clone)]
pub struct Element {
    pub corners: [Vec3; 2],
    pub pose: Affine3A,
    pub faces: [Option<Face>; 6],
}

pub type Elements = Vec<(Element, Stance)>;

#[derive(Clone)]
pub struct Face {
    pub paint: Paint,
    /// Its top left and its bottom right on the sprite. Otherwise these follow from its place.
    pub part: Option<[Vec2; 2]>,
    /// Quarter turns of the sprite, clockwise.
    pub turns: u8,
    /// A neighbour on that side hides it, though it may lie elsewhere.
    pub hidden_from: Option<u8>,
    pub is_one_sided: bool,
}

impl Face {
    pub fn new(paint: Paint, part: Option<[Vec2; 2]>) -> Self {
        Self { paint, part, turns: 0, hidden_from: None, is_one_sided: false }
    }
}

/// How a group of elements stands in its cell.
#[derive(Clone)]
pub struct Stance {
    /// Around the middle of the cell.
    pub turn: Quat,
    /// Sprites stay lined up with the world.
    pub locks_sprites: bool,
    pub presence: Presence,
}

impl Stance {
    pub const PLAIN: Self =
        Self { turn: Quat::IDENTITY, locks_sprites: false, presence: Presence::ALWAYS };

    fn to_cell(&self) -> Affine3A {
        around(Vec3::splat(0.5), Affine3A::from_quat(self.turn))
    }
}

/// `map` with `pivot` as its origin.
pub fn around(pivot: Vec3, map: Affine3A) -> Affine3A {
    Affine3A::from_translation(pivot) * map * Affine3A::from_translation(-pivot)
}

/// Where the columns and the rows of a sprite lead on a side, seen from outside.
fn sprite_axes(side: u8) -> [Vec3; 2] {
    match side {
        2 => [Vec3::X, Vec3::Z],
        3 => [Vec3::X, Vec3::NEG_Z],
        _ => [Vec3::Y.cross(side_normal(side)), Vec3::NEG_Y],
    }
}

/// The place on a sprite that covers a whole side.
fn project(side: u8, point: Vec3) -> Vec2 {
    Vec2::from(sprite_axes(side).map(|axis| axis.dot(point - 0.5))) + 0.5
}

/// Removes the rounding of quarter turns, so that planes that should meet do.
fn snapped(point: Vec3) -> Vec3 {
    let on_grid = (point * 256.0).round() / 256.0;
    Vec3::select((point - on_grid).abs().cmplt(Vec3::splat(0.1 * TINY)), on_grid, point)
}

impl Element {
    /// Changes its pose so that, in `stance`, it stands where `map` takes it.
    pub fn move_by(&mut self, map: Affine3A, stance: &Stance) {
        self.pose = stance.to_cell().inverse() * map * stance.to_cell() * self.pose;
    }

    /// The box around it as it stands, and whether it fills that.
    pub fn bounds(&self, stance: &Stance) -> ([Vec3; 2], bool) {
        let (map, [low, high]) = (stance.to_cell() * self.pose, self.corners);
        let half = 0.5 * (high - low).abs();
        let reach = map.matrix3.abs() * half;
        let middle = map.transform_point3(low.midpoint(high));
        let is_upright = (reach.element_sum() - half.element_sum()).abs() < TINY;
        ([middle - reach, middle + reach].map(snapped), is_upright)
    }

    pub fn facets(&self, stance: &Stance) -> impl Iterator<Item = Facet> {
        (0..).zip(&self.faces).filter_map(|(side, face)| self.facet(side, face.as_ref()?, stance))
    }

    fn facet(&self, side: u8, face: &Face, stance: &Stance) -> Option<Facet> {
        let ([low, high], [across, down]) = (self.corners, sprite_axes(side));
        let (size, to_cell) = (high - low, stance.to_cell());
        let start = low.midpoint(high) + 0.5 * size * (side_normal(side) - across - down);
        // The top left, the bottom left and the top right.
        let corners = [start, start + size * down, start + size * across];

        let unturned = [start, start + size * (across + down)].map(|at| project(side, at));
        let [first, last] = face.part.unwrap_or(unturned);
        let ring = [first, Vec2::new(first.x, last.y), last, Vec2::new(last.x, first.y)];
        let mut places = [0, 1, 3].map(|corner| ring[usize::from((corner + face.turns) % 4)]);
        if stance.locks_sprites {
            let turned = nearest_side(stance.turn * side_normal(side));
            let on_side = |at: Vec2| 0.5 + across * (at.x - 0.5) + down * (at.y - 0.5);
            places =
                places.map(|at| project(turned, snapped(to_cell.transform_point3(on_side(at)))));
        }

        let [a, b, c] = corners.map(|at| snapped((to_cell * self.pose).transform_point3(at)));
        // A sprite needs a direction even where a face shows a single line of it.
        let edge = |to: Vec2, or: Vec2| if to == places[0] { TINY * or } else { to - places[0] };
        let rows = edge(places[1], (places[2] - places[0]).perp().normalize_or(Vec2::Y));
        let on_sprite = [places[0], rows, edge(places[2], rows.perp().normalize())];
        let mut facet = Facet {
            outline: [a, b - a, c - a],
            on_sprite,
            mean: face.paint.mean(on_sprite),
            paint: face.paint.clone(),
            is_sheet: size[usize::from(side / 2)].abs() < TINY,
            is_one_sided: face.is_one_sided,
            has_decals: false,
            hidden_by: None,
            presence: stance.presence.clone(),
        };
        if facet.area() < TINY * TINY || facet.mean.cover == 0.0 {
            return None;
        }
        let told = face.hidden_from.map(|side| nearest_side(stance.turn * side_normal(side)));
        let found = facet.side().filter(|_| !facet.is_sheet);
        facet.hidden_by = found.map(|side| (side, facet.patches(side)[0]));
        facet.hidden_by = facet.hidden_by.or(told.map(|side| (side, Patch::WHOLE)));
        Some(facet)
    }
}
