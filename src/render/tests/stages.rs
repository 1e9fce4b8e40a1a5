//! What surrounds a model.

use glam::{IVec3, Vec3};

use super::{Stage, colour};
use crate::bench::scenes::Builder;
use crate::{View, settings, studio};

fn cube_on(name: &str) -> Stage {
    let mut builder = Builder::new(IVec3::ZERO);
    let grey = builder.matte([0.5; 3]);
    builder.fill([-4, 0, -4], [4, 8, 4], grey);
    let shot = builder.shot("", [22.0, 22.0, 32.0], [0.0, 4.0, 0.0], |_| {});
    let mut stage = Stage::new(&shot, [64, 36]);
    let kind: settings::Stage = name.parse().unwrap();
    studio::set_stage(&mut stage.frame.settings, &shot.scene, kind);
    studio::light_from_beside(&mut stage.frame.settings, &shot.camera);
    stage
}

#[test]
fn each_stage_has_its_ground_at_the_models_foot() {
    let [meadow, sea, sky] = ["meadow", "sea", "sky"].map(|name| {
        let mut stage = cube_on(name);
        stage.set("life.enabled=false");
        (colour(&stage.view(View::Position, 1), 8, 30).y, colour(&stage.fresh(8), 8, 30))
    });
    assert!(meadow.0.abs() < 0.01 && meadow.1.max_position() == 1, "{meadow:?}");
    assert!((sea.0 - 0.875).abs() < 0.01 && sea.1.z > 2.0 * sea.1.x, "{sea:?}");
    assert!(sky.0 == 0.0 && sky.1.min_element() > 0.02, "{sky:?}");
}

#[test]
fn the_studio_has_a_warm_key_a_cool_rim_and_a_pool_of_light() {
    let mut stage = cube_on("studio");
    let (normals, picture) = (stage.view(View::Normal, 1), stage.fresh(32));
    let side = |normal: Vec3| {
        let pixels = stage.pixels().filter(|&(x, y)| colour(&normals, x, y).dot(normal) > 0.9);
        let sum: glam::Vec4 = pixels.map(|(x, y)| colour(&picture, x, y).extend(1.0)).sum();
        sum.truncate() / sum.w
    };
    let (key, rim) = (side(Vec3::Z), side(Vec3::X));
    assert!(key.x > key.z && rim.z / rim.x > key.z / key.x, "{key} {rim}");
    assert!((0.3..0.8).contains(&(rim.y / key.y)), "{key} {rim}");
    assert!(picture.at(0, 4)[1] < 0.6 * picture.at(28, 27)[1]);
}
