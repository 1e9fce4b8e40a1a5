//! Paintings and decorated pots: a pack's pictures, or ones that follow from their names.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{Affine3A, IVec2, UVec2, Vec2, Vec3};

use super::canvas::{Canvas, linear};
use super::catalogue::key_for;
use super::costumes::wardrobe;
use super::store::{Store, cuboid, flat, moved};
use crate::cells::State;
use crate::cells::form::{Elements, Face, around};
use crate::formats::minecraft::states::text_of;
use crate::random::Seed;

/// The sky at the top and at the horizon, the sun, and the nearest hills.
const LANDSCAPES: [[u32; 4]; 5] = [
    [0x2a2f6b, 0xf29a4a, 0xffe9a8, 0x2b1d33],
    [0x4a8fd6, 0xcfe8f2, 0xfffbe0, 0x2f6030],
    [0x0b1030, 0x34508c, 0xe8ecf5, 0x070c18],
    [0x7fb5c9, 0xf5dfb0, 0xffffff, 0xa85c2c],
    [0x5a1420, 0xe0582a, 0xffd060, 0x1a0c10],
];
/// In blocks.
const LARGEST_PAINTING: u32 = 16;

impl Store {
    /// Facing north, around the origin. Nothing if its size is not known.
    pub fn painting(&mut self, state: &State) -> Option<Elements> {
        let motif = text_of(state, "motif");
        let (space, name) = motif.split_once(':').unwrap_or(("minecraft", &motif));
        let of_pack = self.canvas(&format!("{space}:painting/{name}"));
        let listed = key_for(&wardrobe().paintings, &State::parse(&motif)).and_then(|size| {
            size.split_once('x')
                .and_then(|(x, y)| Some(UVec2::new(x.parse().ok()?, y.parse().ok()?)))
        });
        let given = UVec2::from(["width", "height"].map(|key| state.number(key).into()));
        let size = Some(given).filter(|it| it.min_element() > 0).or(listed);
        let size = size.or(of_pack.as_ref().map(|it| it.size / 16))?;
        let size = size.clamp(UVec2::ONE, UVec2::splat(LARGEST_PAINTING));
        let paint = |_: &Self| of_pack.or_else(|| Some(landscape(&motif, 16 * size)));
        let picture = self.sheet(&format!("painting {motif} {size}"), paint)?;
        let half = size.as_vec2().extend(1.0 / 16.0) / 2.0;
        let mut board = cuboid([-half, half], &self.named_paint("oak_planks"));
        board.0.faces[5] = Some(picture.face());
        Some(vec![board])
    }

    /// The pictures on a pot that faces north, which is its back.
    pub fn sherds(&mut self, state: &State) -> Elements {
        let (mut elements, names) = (Vec::new(), text_of(state, "sherds"));
        let sides =
            names.lines().chain(std::iter::repeat("")).zip([PI, -FRAC_PI_2, FRAC_PI_2, 0.0]);
        for (name, turn) in sides {
            let file = match name {
                "" => "decorated_pot_side".to_owned(),
                _ => format!("{name}_pottery_pattern"),
            };
            let paint = |store: &Self| {
                let own = || (!name.is_empty()).then(|| emblem(name));
                store.canvas(&format!("entity/decorated_pot/{file}")).or_else(own)
            };
            let Some(sheet) = self.sheet(&file, paint) else { continue };
            let corners = [Vec2::new(1.0 / 16.0, 0.0), Vec2::new(15.0 / 16.0, 1.0)];
            let face = Face::new(sheet.paint(), Some(corners.map(|at| at * sheet.extent)));
            let to_side = around(Vec3::splat(0.5), Affine3A::from_rotation_y(turn))
                * Affine3A::from_translation(Vec3::Z * 15.03 / 16.0);
            elements.extend(moved(vec![flat(corners, face)], to_side));
        }
        elements
    }
}

/// Hills under a sun, in a frame.
fn landscape(name: &str, size: UVec2) -> Canvas {
    let (seed, extent) = (Seed::new(0).named(name), size.as_vec2());
    let mut dice = seed.dice();
    let [top, horizon, light, land] = LANDSCAPES[(dice.unit() * 4.99) as usize].map(linear);
    let sun = extent * Vec2::new(dice.between(0.2, 0.8), dice.between(0.22, 0.42));
    let phases = [(); 3].map(|()| dice.between(0.0, 99.0));
    Canvas::new(size, |at| {
        let place = at.as_vec2() + 0.5;
        let ridge = |row: usize| {
            let along = 5.0 * place.x / extent.y + phases[row];
            extent.y * (0.52 + 0.15 * row as f32 + 0.06 * along.sin() + 0.03 * (2.7 * along).sin())
        };
        let colour = match (0..3).rfind(|&row| place.y > ridge(row)) {
            _ if place.min(extent - place).min_element() < 1.0 => linear(0x6b4a26),
            Some(row) => land.lerp(horizon, [0.35, 0.12, 0.0][row]),
            None if place.distance(sun) < 0.11 * extent.min_element() => light,
            None => top.lerp(horizon, (1.7 * place.y / extent.y).min(1.0).powi(2)),
        };
        (colour * seed.at(at).dice().between(0.88, 1.0)).extend(1.0)
    })
}

/// A dark, symmetrical figure between two bands.
fn emblem(name: &str) -> Canvas {
    Canvas::new(UVec2::splat(16), |at| {
        let folded = IVec2::new(at.x.min(15 - at.x), at.y);
        let is_figure = folded.x >= 4
            && (4..12).contains(&at.y)
            && Seed::new(0).named(name).at(folded).dice().chance(0.55);
        linear(0x4a2a1e).extend((is_figure || at.y == 1 || at.y == 14).into())
    })
}
