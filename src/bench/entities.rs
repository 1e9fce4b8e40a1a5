//! What the entities of a Minecraft world add to a frame.

use fastnbt::nbt;
use glam::{DVec3, IVec2, Vec3Swizzles};

use super::minecraft::{EYE, TARGET, folder_for_worlds};
use super::race::race;
use super::scenes::{self, Shot};
use super::{Bench, Row, anvil};
use crate::formats::minecraft::writer;
use crate::random::Seed;
use crate::{Camera, Error, ErrorKind, Preset, Result, Scene, Spot};

const COUNT: usize = 10_000;
const KINDS: [&str; 10] = [
    "villager",
    "pig",
    "cow",
    "sheep",
    "chicken",
    "zombie",
    "skeleton",
    "armor_stand",
    "horse",
    "oak_boat",
];

/// A region of entities that stand on the ground, evenly within `reach` of the eye.
fn crowd(land: &Scene, reach: f64) -> Result<Vec<u8>> {
    let (mut chunks, mut dice) =
        (std::collections::BTreeMap::<_, Vec<_>>::new(), Seed::new(1).dice());
    let settings = crate::Settings::default();
    for kind in KINDS.iter().cycle().take(COUNT) {
        let (angle, distance) =
            (f64::from(dice.between(0.0, 360.0)), reach * f64::from(dice.unit()).sqrt());
        let away = distance * glam::DVec2::from_angle(angle.to_radians());
        let above = DVec3::new(EYE[0] + away.x, 200.0, EYE[2] + away.y);
        let feet =
            land.cast_ray(above, DVec3::NEG_Y, 300.0, &settings)?.map_or(above, |hit| hit.position);
        let yaw = dice.between(0.0, 360.0);
        let entity =
            nbt!({ "id": *kind, "Pos": feet.to_array().to_vec(), "Rotation": [yaw, 0_f32] });
        chunks.entry((feet.xz().as_ivec2() / 16).to_array()).or_default().push(entity);
    }
    let packed = |(place, list): (_, Vec<_>)| {
        (IVec2::from(place), writer::deflated(&nbt!({ "DataVersion": 3700, "Entities": list })))
    };
    Ok(writer::region(chunks.into_iter().map(packed), 1))
}

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let (folder, settings) = (folder_for_worlds()?, bench.settings(Preset::Default));
    let (world, opener) = (
        folder.path().join("world"),
        crate::Opener::default().with_cache(folder.path().join("cache")),
    );
    anvil::write_world(&world, &anvil::region_file()?, 1)?;
    let region = crowd(&opener.open(&world)?, 16.0 * f64::from(settings.world.radius))?;
    let entities = world.join("entities");
    std::fs::create_dir(&entities)
        .and_then(|()| std::fs::write(entities.join("r.0.0.mca"), region))
        .map_err(|cause| Error::new(ErrorKind::Io, format!("cannot write entities: {cause}")))?;

    let (scene, camera) = (opener.open(&world)?, Camera::look_at(EYE, TARGET)?);
    let shot = Shot { scene, camera, ..scenes::terrain("entities", Spot::Forest, |_| {})? };
    let rival = |are_shown| {
        let mut frame = shot.frame(bench.large_size, settings.clone());
        shot.scene.suggest(&mut frame.settings);
        frame.settings.scene.entities = are_shown;
        (&shot, frame)
    };
    let [with, without] = race(bench, [true, false].map(rival))?;
    let added = 100.0 * (with.over(&without) - 1.0);
    Ok(vec![
        Row::new("without entities", without.frame_ms(), "ms").with_passes(without.passes()),
        Row::new("with 10,000", with.frame_ms(), "ms").with_passes(with.passes()),
        Row::new("added by 10,000 entities", added, "%").at_most(20.0),
    ])
}
