//! The parts of blocks that the game draws in code, and so no pack has a model for.

use std::f32::consts::FRAC_PI_2;

use glam::{Affine3A, Vec3};

use super::catalogue::catalogue;
use super::costumes::{Costumes, wardrobe};
use super::lettering::Board;
use super::painter::Painter;
use super::store::moved;
use crate::cells::State;
use crate::cells::form::{Elements, around, shapes};
use crate::formats::minecraft::states::text_of;

impl Painter<'_> {
    /// A chest, a head or the like under its skin, in place of its built-in shape.
    pub fn in_costume(&mut self) -> Option<Elements> {
        self.worn(&wardrobe().blocks).map(|elements| self.turned(elements))
    }

    /// What a block has beside its shape or its model.
    pub fn fittings(&mut self) -> Elements {
        let shape = catalogue().shape(&self.plain);
        let elements = match Board::of(shape) {
            Some(board) => self.store.sign_text(&self.plain, &board),
            None if shape == "vase" => self.store.sherds(&self.plain),
            None if shape == "campfire" => self.food(),
            None => self.worn(&wardrobe().fittings).unwrap_or_default(),
        };
        self.turned(elements)
    }

    fn worn(&mut self, table: &Costumes) -> Option<Elements> {
        // As packs name it, since blocks that voxray draws alike may have skins of their own.
        let name = self.state.name.strip_prefix("minecraft:")?.trim_start_matches("waxed_");
        let mut state = State { name: name.to_owned(), ..self.plain.clone() };
        if name.ends_with("chest") {
            // Version 1.15 turned the skins of chests over, and split the double one.
            let pack = |file| self.store.archives.find("textures", file, ".png").map(|it| it.pack);
            state = state
                .with("old", pack("entity/chest/normal_double") > pack("entity/chest/normal_left"));
        }
        let elements = self.store.costume(table, &state)?;
        Some(moved(elements, Affine3A::from_translation(Vec3::new(0.5, 0.0, 0.5))))
    }

    /// One item lies on each corner of a campfire.
    fn food(&mut self) -> Elements {
        let lying = Affine3A::from_translation(Vec3::new(3.0, 7.2, 3.0) / 16.0)
            * Affine3A::from_rotation_x(FRAC_PI_2)
            * Affine3A::from_scale(Vec3::splat(0.375));
        let names = text_of(&self.plain, "items");
        let corners =
            [2.0, 1.0, 0.0, 3.0].into_iter().zip(names.lines()).filter(|it| !it.1.is_empty());
        let place = |(quarters, name): (f32, &str)| {
            let corner = around(Vec3::splat(0.5), Affine3A::from_rotation_y(quarters * FRAC_PI_2));
            moved(
                self.store.item(&State { name: name.to_owned(), ..State::default() }, "fixed"),
                corner * lying,
            )
        };
        corners.flat_map(place).collect()
    }

    /// From facing north to how the state has it.
    fn turned(&self, elements: Elements) -> Elements {
        let family = shapes::family(catalogue().shape(&self.plain))
            .expect("the catalogue names only shapes");
        moved(elements, around(Vec3::splat(0.5), Affine3A::from_quat(family.turn(&self.plain))))
    }
}
