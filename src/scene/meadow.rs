//! The plants around a model on the stage `meadow`: instances of a few small shapes.

use std::f64::consts::FRAC_PI_2;
use std::sync::LazyLock;

use glam::{DAffine3, DQuat, DVec2, IVec2, IVec3, Vec3Swizzles};

use super::Scene;
use super::instances::{Instance, InstanceId, Shape};
use crate::cells::{Area, Model, Offer, Region, blocks};
use crate::random::{Dice, Seed};

/// The side of a plot, which holds one plant or one patch of them.
const PLOT: i32 = 8;
/// Plots from the middle to the edge. Around a large model they lie further apart.
const REACH: i32 = 11;
/// A tree stands this many times its height from the model, and so hides it only from very low.
const TREE_DISTANCE: f64 = 2.5;

/// With its height.
struct Plant(Shape, i32);

static PATCHES: LazyLock<[Plant; 4]> = LazyLock::new(|| {
    ["daisy", "poppy", "dandelion", "tall_tuft"].map(|flower| {
        plant(flower, 1, |cell, dice| match dice.unit() {
            _ if cell.xz().length_squared() > 16 => None,
            ..0.1 => Some(flower),
            ..0.36 => Some("tuft"),
            _ => None,
        })
    })
});

static TREES: LazyLock<[Plant; 4]> = LazyLock::new(|| {
    [("leaves", 3), ("birch_leaves", 7), ("leaves", 9), ("amber_leaves", 8)].map(
        |(leaves, height)| {
            let radius = height as f32 / 2.6 + 0.6;
            plant(leaves, height, |cell, dice| {
                let gap = cell.as_vec3().distance([0.0, height as f32 - radius, 0.0].into());
                let is_trunk = cell.xz() == IVec2::ZERO && cell.y < height - 3;
                is_trunk.then_some("bark").or((gap < radius - dice.unit() * 0.8).then_some(leaves))
            })
        },
    )
});

fn plant(
    name: &str,
    height: i32,
    grow: impl Fn(IVec3, &mut Dice) -> Option<&'static str>,
) -> Plant {
    let (mut model, mut dice) = (Model::new(), Seed::new(0).named(name).dice());
    for cell in Region::between([-4, 0, -4], [4, height - 1, 4]).cells() {
        grow(cell, &mut dice).into_iter().for_each(|name| model.set(cell, blocks::id(name)));
    }
    let scene = Scene::from_model(model);
    Plant(Shape::voxels(&scene).expect("a plant is a small model"), scene.bounds().size().y as i32)
}

/// None of them touches the model's box.
pub fn plants(offer: Offer) -> Vec<Instance> {
    let (size, low) = (offer.bounds.size().as_dvec3(), offer.bounds.min.as_dvec3());
    let middle = (low + size / 2.0).xz();
    let spacing = f64::from(PLOT).max(size.max_element() / 6.0);
    let place = |(index, plot): (u32, IVec2)| {
        let mut dice = Seed::new(1).at(plot).dice();
        let shift = DVec2::from([(); 2].map(|()| dice.between(-0.4, 0.4).into()));
        let offset = ((plot.as_dvec2() + shift) * spacing).round();
        let gap = (offset.abs() - size.xz() / 2.0).max_element() - f64::from(PLOT) / 2.0 - 1.0;
        let kind = dice.whole(0, 4) as usize % 4;
        let has_room = |tree: &&Plant| gap > TREE_DISTANCE * f64::from(tree.1 - 2);
        let tree = dice.chance(0.2).then_some(&TREES[kind]).filter(has_room);
        let Plant(shape, height) = tree.unwrap_or(&PATCHES[kind]);
        let turn = DQuat::from_rotation_y(FRAC_PI_2 * f64::from(dice.whole(0, 4)));
        let rise = f64::from(offer.bottom()) + f64::from(*height) / 2.0;
        let transform =
            DAffine3::from_rotation_translation(turn, (middle + offset).extend(rise).xzy());
        (gap > 0.0).then(|| Instance {
            id: InstanceId::native(index),
            shape: shape.clone(),
            transform,
        })
    };
    (0..).zip(Area::around(IVec2::ZERO, REACH).columns()).filter_map(place).collect()
}

#[cfg(test)]
#[test]
fn plants_surround_a_model_of_any_size_and_keep_out_of_it() {
    for side in [1, 7, 40, 900] {
        let bounds = Region::between([5, 0, -3], [4 + side, side, side - 4]);
        let plants = plants(Offer::finite(bounds));
        assert!(plants.len() > 400, "{side}: {}", plants.len());
        for Instance { transform, .. } in plants {
            let cell = transform.translation.floor().as_ivec3().with_y(0);
            assert!(!bounds.grown(IVec3::splat(PLOT / 2)).contains(cell), "{side}: {cell}");
        }
    }
}
