//! From the state of an entity to its elements.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use glam::{Affine3A, Quat, Vec3};

use super::catalogue::{entry_for, is_listed};
use super::costumes::{limb_turn, wardrobe};
use super::painter::Painter;
use super::store::{Store, moved};
use super::tints::Tints;
use crate::cells::State;
use crate::cells::form::Elements;
use crate::formats::minecraft::states::{qualified, text_of};

impl Store {
    /// `state` has no namespace. A mob faces north, and a display as the game has it.
    pub fn entity(&mut self, state: &State, tints: &Tints) -> Elements {
        match &*state.name {
            "text_display" => self.display_text(state),
            "painting" => self.painting(state).unwrap_or_default(),
            "item_display" => self.held(
                state,
                "item",
                state.get("context").unwrap_or(""),
                Affine3A::from_rotation_y(PI),
            ),
            "item" => self.held(state, "item", "ground", Affine3A::from_translation(Vec3::Y / 8.0)),
            "item_frame" | "glow_item_frame" => self.frame(state),
            name => {
                let pose = entry_for(&wardrobe().poses, state).map_or("", |(pose, _)| pose);
                let mut posed = State::parse(&format!("{name}[{pose}]"));
                posed.properties.extend(state.properties.clone());
                [self.body(&posed), self.equipment(&posed), self.cargo(&posed, tints)].concat()
            }
        }
    }

    fn body(&mut self, state: &State) -> Elements {
        let seen =
            state.is("invisible", "false").then(|| self.costume(&wardrobe().entities, state));
        seen.flatten().unwrap_or_default()
    }

    /// The item in a property, if there is one.
    fn held(&mut self, state: &State, key: &str, context: &str, place: Affine3A) -> Elements {
        let item = state.get(key).map(|_| self.item(&State::parse(&text_of(state, key)), context));
        moved(item.unwrap_or_default(), place)
    }

    fn frame(&mut self, state: &State) -> Elements {
        if text_of(state, "item") == "filled_map" {
            return self.body(&State::parse("framed_map"));
        }
        let depth = if state.is("invisible", "true") { 0.025 } else { -0.005 };
        let place = Affine3A::from_translation(depth * Vec3::Z)
            * Affine3A::from_rotation_z(f32::from(state.number("turn")) * FRAC_PI_4)
            * Affine3A::from_scale(Vec3::splat(0.5));
        [self.body(state), self.held(state, "item", "fixed", place)].concat()
    }

    fn equipment(&mut self, state: &State) -> Elements {
        let mut elements = Vec::new();
        if !is_listed(&wardrobe().equipped, state) {
            return elements;
        }
        let joint = |limb, pivot: [f32; 3]| {
            let turn = limb_turn(state, limb).unwrap_or(Quat::IDENTITY);
            Affine3A::from_rotation_translation(turn, Vec3::from(pivot) / 16.0)
        };
        for slot in ["feet", "legs", "chest", "head"] {
            let item = State::parse(&text_of(state, slot));
            let material =
                item.name.rsplit_once('_').map_or("", |it| it.0).replace("golden", "gold");
            let leather = (material == "leather").then(|| item.get("dye").unwrap_or("leather"));
            let worn = State { name: item.name.clone(), ..state.clone() }
                .with("dye", leather.unwrap_or(""))
                .with("ink", leather.unwrap_or(&material))
                .with("material", material);
            let armour = self.costume(&wardrobe().armour, &worn);
            if armour.is_none() && slot == "head" {
                // A head fills only the lower middle of its cell.
                let is_head = item.name.ends_with("_head") || item.name.ends_with("_skull");
                let (rise, scale) = if is_head { (0.58, 1.19) } else { (0.25, 0.625) };
                let place = joint("Head", [0.0, 24.0, 0.0])
                    * Affine3A::from_translation(rise * Vec3::Y)
                    * Affine3A::from_scale(Vec3::splat(scale));
                elements.extend(self.held(state, slot, "head", place));
            }
            elements.extend(armour.into_iter().flatten());
        }
        for (slot, limb, side) in [("mainhand", "RightArm", 1.0), ("offhand", "LeftArm", -1.0)] {
            let place = joint(limb, [5.0 * side, 22.0, 0.0])
                * Affine3A::from_translation(Vec3::new(side, -10.0, -2.0) / 16.0)
                * Affine3A::from_rotation_x(-FRAC_PI_2);
            elements.extend(self.held(state, slot, "thirdperson_righthand", place));
        }
        elements
    }

    /// The block in a minecart, or the chest in a boat.
    fn cargo(&mut self, state: &State, tints: &Tints) -> Elements {
        let block = match state.name.strip_suffix("_minecart") {
            _ if state.get("block").is_some() => text_of(state, "block"),
            Some(block) => block.to_owned(),
            None if state.name.contains("chest_") => "chest".to_owned(),
            None => return Vec::new(),
        };
        let back = if state.name.ends_with("minecart") { 0.0 } else { 0.45 };
        let place = Affine3A::from_translation(Vec3::new(0.0, 0.2, back))
            * Affine3A::from_scale(Vec3::splat(0.74))
            * Affine3A::from_translation(Vec3::new(-0.5, 0.0, -0.5));
        moved(Painter::new(self, &qualified(State::parse(&block)), tints).body(), place)
    }
}
