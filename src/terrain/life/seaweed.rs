//! Seaweed: chains of sheared segments, bent by a swell that travels over the bed.

use glam::{DAffine3, DVec2, DVec3, Vec3Swizzles};

use super::shapes::SEAWEED_SIZE;
use super::{Colony, Species};
use crate::settings::LifeSettings;

/// The greatest height of one segment, in blocks.
const SEGMENT: f64 = 2.4;
const SWELL: DVec2 = DVec2::new(0.8, 0.6);

pub fn sway(
    colony: &Colony,
    seconds: f64,
    surface: f64,
    settings: &LifeSettings,
    add: &mut impl FnMut(u32, Species, DAffine3),
) {
    for (stalk, &root) in (0..settings.seaweed).zip(&colony.roots) {
        let mut dice = colony.seed.named("weed").nth(stalk.into()).dice();
        let wanted = f64::from(settings.seaweed_height * dice.between(0.35, 1.0));
        let height = wanted.min(surface - root.y - 0.5);
        let segments = (height / SEGMENT).ceil();
        let voxel = height / segments / f64::from(SEAWEED_SIZE.y);
        let facing = DVec2::from_angle(dice.between(0.0, 6.3).into());
        let phase = root.xz().dot(SWELL) * 0.3 + f64::from(dice.unit());

        let mut foot = root;
        for segment in 0..segments as u32 {
            // Higher segments follow later and lean further.
            let (time, reach) =
                (seconds - 0.7 * f64::from(segment), 0.14 + 0.09 * f64::from(segment));
            let lean = SWELL * (1.1 * time - phase).sin()
                + SWELL.perp() * 0.4 * (0.7 * time + phase).sin();
            let level = |direction: DVec2| direction.extend(0.0).xzy() * voxel;
            let up = level(lean * reach) + DVec3::Y * voxel;
            let to_world = DAffine3::from_cols(level(facing), up, level(facing.perp()), foot);
            let middle = DVec3::Y * 0.5 * f64::from(SEAWEED_SIZE.y);
            add(
                stalk * 8 + segment,
                Species::Seaweed,
                to_world * DAffine3::from_translation(middle),
            );
            foot += up * f64::from(SEAWEED_SIZE.y);
        }
    }
}
