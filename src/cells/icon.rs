//! A small picture of a shaped block, for a menu.

use glam::{Vec2, Vec3};

use super::block::Block;

impl Block {
    /// A block that is no plain cube, seen from above a corner: patches of one linear colour each,
    /// to be painted in order. Their corners lie within 0.5 of the middle, with Y downwards.
    pub fn icon(&self) -> Option<Vec<([Vec2; 4], Vec3)>> {
        let facets = &self.form.as_ref()?.facets;
        let [right, up, towards] =
            [[-0.5, 0.0, -0.866], [-0.433, 0.866, 0.25], [0.75, 0.5, -0.433]].map(Vec3::from);
        let mut patches = Vec::new();
        for facet in facets.iter().filter(|facet| facet.presence.rolls.start == 0) {
            let ([corner, down, across], [start, below, beside]) = (facet.outline, facet.on_sprite);
            let (sprite, light) = (facet.paint.sprite(), 0.75 + 0.5 * facet.normal().dot(up));
            let side = if sprite.is_some() { 12 } else { 1 };
            for index in 0..side * side {
                let share = |[x, y]: [f32; 2]| {
                    (Vec2::new((index % side) as f32 + x, (index / side) as f32 + y)) / side as f32
                };
                let middle = share([0.5; 2]);
                let texel =
                    sprite.map(|sprite| sprite.at(start + below * middle.x + beside * middle.y));
                let colour = texel.as_ref().map_or(facet.mean.albedo, |texel| texel.colour) * light;
                let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(share);
                let corners = corners.map(|at| corner + down * at.x + across * at.y - 0.5);
                patches.extend(
                    texel.is_none_or(|texel| texel.alpha > 0.5).then_some((corners, colour)),
                );
            }
        }
        let depth = |corners: &[Vec3; 4]| corners.iter().sum::<Vec3>().dot(towards);
        patches.sort_by(|one, other| depth(&one.0).total_cmp(&depth(&other.0)));
        let flat = |corner: Vec3| Vec2::new(corner.dot(right), -corner.dot(up)) * 0.66;
        Some(patches.into_iter().map(|(corners, colour)| (corners.map(flat), colour)).collect())
    }
}
