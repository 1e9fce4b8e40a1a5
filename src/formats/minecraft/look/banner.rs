//! The cloth of a banner: its patterns in their dyes, by a pack's masks or by voxray's own.

use glam::{IVec2, UVec2, Vec2, Vec3};

use super::canvas::{Canvas, Sheet, linear};
use super::store::Store;
use crate::cells::State;
use crate::formats::minecraft::dyes::Dye;
use crate::formats::minecraft::limits;
use crate::formats::minecraft::states::text_of;
use crate::random::Seed;

/// In texels: the cloth, and the sheet that it lies on with its pole.
const CLOTH: IVec2 = IVec2::new(20, 40);
const SHEET: UVec2 = UVec2::splat(64);

impl Store {
    /// In the layout of the game's texture.
    pub fn banner(&mut self, state: &State) -> Sheet {
        let base = state.name.trim_end_matches("_banner").trim_end_matches("_wall");
        let layers = format!("{base} base\n{}", text_of(state, "patterns"));
        let paint = |store: &Self| {
            let bare = ["entity/banner_base", "entity/banner/banner_base"];
            let bare =
                bare.into_iter().find_map(|name| store.canvas(name)).unwrap_or_else(bare_banner);
            let layers = layers.lines().take(1 + limits::BANNER_LAYERS).filter_map(|layer| {
                let (dye, pattern) = layer.split_once(' ')?;
                let (space, name) = pattern.split_once(':').unwrap_or(("minecraft", pattern));
                let mask = store.canvas(&format!("{space}:entity/banner/{name}"));
                Some(
                    mask.unwrap_or_else(|| own_mask(pattern))
                        .tinted(linear(Dye::named(dye)?.cloth)),
                )
            });
            Some(layers.fold(bare, |all, layer| all.under(&layer)))
        };
        self.sheet(&format!("banner {layers}"), paint).expect("it has a bare banner at least")
    }
}

fn grain(at: IVec2) -> f32 {
    0.8 + 0.1 * Seed::new(0).at(at).dice().unit()
}

/// The place on the cloth as seen from the front, for a texel of its front, its back or its edges.
fn on_cloth(at: IVec2) -> Option<IVec2> {
    let x = if at.x > CLOTH.x + 1 { 2 * CLOTH.x + 1 - at.x } else { at.x - 1 };
    (x >= -1 && at.y <= CLOTH.y).then(|| IVec2::new(x, at.y - 1).clamp(IVec2::ZERO, CLOTH - 1))
}

fn bare_banner() -> Canvas {
    let colour = |at| if on_cloth(at).is_some() { Vec3::ONE } else { linear(0x8a6c40) };
    Canvas::new(SHEET, |at| (colour(at) * grain(at)).extend(1.0))
}

fn own_mask(pattern: &str) -> Canvas {
    let cover = |at| on_cloth(at).map_or(0.0, |at| cover(pattern, at));
    Canvas::new(SHEET, |at| Vec3::splat(grain(at)).extend(cover(at)))
}

/// From the top left of the cloth.
fn cover(pattern: &str, at: IVec2) -> f32 {
    let Vec2 { x, y } = (at.as_vec2() + 0.5) / CLOTH.as_vec2();
    // In texels from the middle, and from the nearest edge.
    let off = at.as_vec2() + 0.5 - CLOTH.as_vec2() / 2.0;
    let (far, radius, angle) = (off.abs(), off.length(), off.to_angle());
    let inset = (CLOTH.as_vec2() / 2.0 - far).min_element();
    let teeth = |depth: f32| 40.0 * depth < 4.5 - 1.2 * ((at.x as f32 + 0.5) % 5.0 - 2.5).abs();
    let spot = |x: f32, y: f32, reach: f32| {
        (Vec2::new(far.x, off.y) - Vec2::new(x, y)).abs().max_element() < reach
    };
    f32::from(match pattern {
        "gradient" => return 1.0 - y,
        "gradient_up" => return y,
        "base" => true,
        "square_top_left" => x < 0.5 && y < 0.33,
        "square_top_right" => x > 0.5 && y < 0.33,
        "square_bottom_left" => x < 0.5 && y > 0.67,
        "square_bottom_right" => x > 0.5 && y > 0.67,
        "stripe_top" => y < 0.33,
        "stripe_bottom" => y > 0.67,
        "stripe_left" => x < 0.33,
        "stripe_right" => x > 0.67,
        "stripe_center" => far.x < 3.0,
        "stripe_middle" => far.y < 4.0,
        "stripe_downright" => (x - y).abs() < 0.17,
        "stripe_downleft" => (x + y - 1.0).abs() < 0.17,
        "small_stripes" => (at.x + 4) % 5 < 3,
        "cross" => (far.x - far.y / 2.0).abs() < 2.2,
        "straight_cross" => far.min_element() < 2.0,
        "triangle_top" => 40.0 * y < 17.0 - 1.7 * far.x,
        "triangle_bottom" => 40.0 * (1.0 - y) < 17.0 - 1.7 * far.x,
        "triangles_top" => teeth(y),
        "triangles_bottom" => teeth(1.0 - y),
        "diagonal_left" => x + y < 1.0,
        "diagonal_right" => x > y,
        "diagonal_up_left" => x < y,
        "diagonal_up_right" => x + y > 1.0,
        "half_vertical" => x < 0.5,
        "half_vertical_right" => x > 0.5,
        "half_horizontal" => y < 0.5,
        "half_horizontal_bottom" => y > 0.5,
        "circle" => radius < 5.2,
        "rhombus" => far.x / 7.5 + far.y / 13.5 < 1.0,
        "border" => inset < 2.0,
        "curly_border" => inset < 2.4 + 1.4 * (0.9 * (far.x + far.y)).sin(),
        "bricks" => at.y % 3 != 2 && (at.x + at.y / 3 % 2 * 3) % 6 != 0,
        "flower" => (2.0..5.5 + 2.5 * (8.0 * angle).cos()).contains(&radius) || radius < 1.0,
        "globe" => {
            radius < 7.5
                && (radius > 6.3
                    || far.min_element() < 1.0
                    || (off / Vec2::new(3.8, 7.0)).length().round() == 1.0 && far.x > 2.5)
        }
        "creeper" => spot(4.0, -5.0, 2.1) || spot(0.0, 1.0, 2.1) || spot(2.5, 4.0, 1.6),
        "skull" => {
            let is_bone = (far.x - 1.6 * (off.y - 8.0).abs()).abs() < 1.3 && far.x < 7.0;
            (spot(0.0, -5.0, 5.0) || spot(0.0, -1.0, 3.0)) && !spot(2.0, -5.0, 1.1) || is_bone
        }
        "piglin" => far.x < 7.0 && far.y < 4.0 && !spot(3.0, 0.0, 1.6),
        "flow" => {
            radius < 8.5 && (radius - 0.6 * angle).rem_euclid(1.2 * std::f32::consts::PI) < 1.9
        }
        "guster" => at.y % 4 < 2 && far.y < 10.0 && far.x < 4.5 - 0.35 * off.y,
        "mojang" => (3.0..6.0).contains(&far.max_element()) && (off.x < 0.0 || off.y > -1.0),
        _ => false,
    })
}
