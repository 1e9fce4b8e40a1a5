//! How an entity stands at its position.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DAffine3, DMat3, DMat4, DQuat, DVec3};

use crate::cells::State;
use crate::formats::minecraft::numeric;
use crate::formats::minecraft::states::short_name;
use crate::formats::minecraft::tag::{Tag, either, is_set, name, numbers};

/// A display is often flattened with a scale of 0, which no ray could undo.
const THINNEST: f64 = 1e-3;

/// Its pose, and the angles of its billboard if it turns to the view.
pub fn read(state: &State, tag: &Tag, version: i32) -> (DAffine3, Option<[Option<f64>; 2]>) {
    let [yaw, pitch] = numbers(&tag["Rotation"]).unwrap_or_default().map(f64::to_radians);
    let pose = match short_name(state) {
        "block_display" | "item_display" | "text_display" => {
            let angles = match name(&tag["billboard"]) {
                "center" => [None, None],
                "vertical" => [None, Some(pitch)],
                "horizontal" => [Some(-yaw), None],
                _ => return (turn(-yaw, pitch) * transformation(&tag["transformation"]), None),
            };
            return (transformation(&tag["transformation"]), Some(angles));
        }
        kind @ ("item_frame" | "glow_item_frame" | "painting") => {
            let facing = either(tag, &["Facing", "facing", "Direction"]).as_u64();
            let is_level = kind == "painting" || numeric::is_used_by(version);
            let (yaw, pitch) = match facing {
                Some(quarters) if is_level => (quarters as f64 * FRAC_PI_2, 0.0),
                Some(0) => (0.0, FRAC_PI_2),
                Some(1) => (0.0, -FRAC_PI_2),
                Some(side @ 2..=5) => ([2.0, 0.0, 1.0, 3.0][side as usize - 2] * FRAC_PI_2, 0.0),
                _ => (yaw, pitch),
            };
            turn(PI - yaw, -pitch)
        }
        "falling_block" => DAffine3::from_translation(DVec3::new(-0.5, 0.0, -0.5)),
        kind => {
            let is_young = kind != "item" && tag["Age"].as_f64().is_some_and(|age| age < 0.0);
            let is_small = is_young || is_set(either(tag, &["Small", "IsBaby"]));
            turn(PI - yaw, 0.0)
                * DAffine3::from_scale(DVec3::splat(if is_small { 0.5 } else { 1.0 }))
        }
    };
    (pose, None)
}

fn turn(about_y: f64, about_x: f64) -> DAffine3 {
    DAffine3::from_mat3(DMat3::from_rotation_y(about_y) * DMat3::from_rotation_x(about_x))
}

fn transformation(tag: &Tag) -> DAffine3 {
    if let Some(rows) = numbers(tag) {
        return DAffine3::from_mat4(DMat4::from_cols_array(&rows).transpose());
    }
    let rotation = |key| {
        let quaternion =
            numbers(&tag[key]).and_then(|four| glam::DVec4::from(four).try_normalize());
        DAffine3::from_quat(quaternion.map_or(DQuat::IDENTITY, DQuat::from_vec4))
    };
    let mut scale = numbers(&tag["scale"]).map_or(DVec3::ONE, DVec3::from);
    // With a second axis of 0 there is nothing to see, which is how maps hide one.
    let thinnest = scale.abs().min_position();
    scale[thinnest] = scale[thinnest].abs().max(THINNEST).copysign(scale[thinnest]);
    DAffine3::from_translation(numbers(&tag["translation"]).unwrap_or_default().into())
        * rotation("left_rotation")
        * DAffine3::from_scale(scale)
        * rotation("right_rotation")
}
