//! Schools of fish that circle their colony.

use glam::{DAffine3, DVec2, DVec3, Vec3Swizzles};

use super::shapes::FISH_SIZE;
use super::{Colony, Species};
use crate::settings::LifeSettings;

pub fn swim(
    colony: &Colony,
    seconds: f64,
    settings: &LifeSettings,
    add: &mut impl FnMut(u32, Species, DAffine3),
) {
    let Some(height) = colony.school else { return };
    let mut dice = colony.seed.named("school").dice();
    let species =
        [Species::Clownfish, Species::Tang, Species::Butterflyfish][dice.whole(0, 2) as usize];
    let turn_rate = f64::from(dice.between(0.22, 0.34)) * if dice.chance(0.5) { 1.0 } else { -1.0 };
    let start = f64::from(dice.between(0.0, 6.3));
    let middle = colony.centre.xz().as_dvec2() + 0.5;

    for serial in 0..settings.fish {
        let [behind, outwards, above, phase, size] =
            [(); 5].map(|()| f64::from(dice.between(-1.0, 1.0)));
        let path = |time: f64| {
            let angle =
                start + turn_rate * time + 0.8 * behind + 0.06 * (0.9 * time + 3.0 * phase).sin();
            let radius =
                f64::from(Colony::RADIUS) * (0.6 + 0.14 * (2.0 * angle).sin() + 0.19 * outwards);
            let height = height + 0.7 * above + 0.25 * (0.6 * time + 2.0 * behind).sin();
            (middle + DVec2::from_angle(angle) * radius).extend(height).xzy()
        };
        let position = path(seconds);
        let ahead = (path(seconds + 0.1) - path(seconds - 0.1)).normalize_or(DVec3::X);
        let side = ahead.cross(DVec3::Y).normalize_or(DVec3::Z);
        let voxel = f64::from(settings.fish_length) * (1.0 + 0.2 * size) / f64::from(FISH_SIZE.x);
        // Shearing the body from side to side about the head beats the tail.
        let spine = ahead + side * 0.2 * (8.0 * seconds + 9.0 * phase).sin();
        let to_world = DAffine3::from_cols(
            spine * voxel,
            side.cross(ahead) * voxel,
            side * voxel * 0.7,
            position,
        );
        let pivot = DVec3::X * 0.2 * f64::from(FISH_SIZE.x);
        add(serial, species, to_world * DAffine3::from_translation(-pivot));
    }
}
