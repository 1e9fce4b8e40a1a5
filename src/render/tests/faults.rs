//! What the renderer does when the device fails it.

use super::{Stage, floor, stream_in};
use crate::bench::{quality, scenes};
use crate::{Block, ErrorKind, Frame, Mode, Region, Renderer, Settings, Spot, testing};

fn faulty(faults: &str, spot: Spot) -> (Renderer, Frame) {
    let shot = super::terrain(spot, |_| {});
    let frame = shot.frame([16, 9], Settings::default());
    (Renderer::with_faults(shot.scene, faults), frame)
}

/// Without the far view, which would be generated again each time that the renderer gives way.
pub fn short_of_memory(faults: &str, spot: Spot) -> (Renderer, Frame) {
    let (renderer, mut frame) = faulty(faults, spot);
    testing::change(&mut frame.settings, "horizon.enabled=false render.streaming_budget=20");
    (renderer, frame)
}

#[test]
fn when_memory_runs_short_the_radius_shrinks_and_the_overlay_says_why() {
    let (mut renderer, mut frame) = short_of_memory("memory=70", Spot::Forest);
    frame.settings.world.radius = 24;
    let refusal = renderer.load(&frame, |_, _| {}).unwrap_err();
    assert!(
        refusal.kind() == ErrorKind::OutOfMemory && refusal.to_string().contains("world.radius")
    );

    stream_in(&mut renderer, &frame);
    let stats = renderer.stats();
    assert!(stats.chunks > 4 && stats.notice.unwrap().contains("memory ran short"));
    renderer.finish().unwrap();
}

#[test]
fn when_the_picture_is_what_does_not_fit_the_render_scale_shrinks() {
    let (mut renderer, mut frame) = short_of_memory("memory=85", Spot::Desert);
    (frame.size, frame.settings.world.radius) = ([640, 360].into(), 2);
    renderer.render(&frame).unwrap();
    let notice = renderer.stats().notice.unwrap();
    assert!(notice.contains("render scale") && !notice.contains("radius"), "{notice}");
    assert_eq!(renderer.read_display().unwrap().size, frame.size);
    renderer.finish().unwrap();
}

#[test]
fn a_lost_device_names_the_last_pass() {
    let (mut renderer, mut frame) = faulty("lost=3", Spot::Desert);
    testing::change(&mut frame.settings, "world.radius=1 horizon.enabled=false");
    let mut frames =
        std::iter::repeat_with(|| renderer.render(&frame).and_then(|()| renderer.finish()));
    let error = frames.find_map(Result::err).unwrap();
    assert!(
        error.kind() == ErrorKind::DeviceLost && error.to_string().contains("tonemap"),
        "{error}"
    );
}

#[test]
fn a_nan_turns_black_for_users_and_shows_in_tests() {
    let mut builder = floor(0.5);
    let broken = builder.lamp([f32::NAN, 1.0, 1.0]);
    builder.fill([0, 1, 0], [2, 3, 2], broken);
    let mut stage =
        Stage::new(&builder.shot("", [4.0, 4.0, 6.0], [1.0; 3], scenes::studio), [16, 9]);
    for shows_nans in [true, false] {
        stage.frame.shows_nans = shows_nans;
        for picture in [stage.fresh(3), stage.reference(2)] {
            assert_eq!(picture.pixels.as_flattened().iter().any(|it| it.is_nan()), shows_nans);
        }
    }
}

#[test]
fn what_lies_beside_the_drawn_corner_of_an_image_stays_out_of_the_picture() {
    let (mut renderer, mut frame) = faulty(&format!("garbage={}", u32::MAX), Spot::Coast);
    (frame.settings.world.radius, frame.camera.pitch) = (2, 0.2);
    for (size, mode) in
        [([48, 8], Mode::RealTime), ([8, 48], Mode::RealTime), ([48, 8], Mode::Split)]
    {
        (frame.size, frame.mode) = (size.into(), mode);
        // The last leaves one row or one column.
        for scale in [1.0, 0.5, 0.1] {
            frame.settings.render.scale = scale;
            let picture = quality::after(&mut renderer, &frame, 2).unwrap();
            let is_finite = picture.pixels.as_flattened().iter().all(|it| it.is_finite());
            assert!(is_finite, "{size:?} at {scale}, {mode:?}");
        }
    }
    renderer.finish().unwrap();
}

#[test]
fn no_picture_depends_on_the_tiles_that_a_pass_has_skipped() {
    let changes = [
        "world.radius=3 time.of_day=18",
        "",
        "render.scale=0.6",
        "denoise.iterations=6",
        "render.scale=1 denoise.iterations=3 render.half_rate=false",
        "denoise.temporal=false",
        "denoise.temporal=true render.half_rate=true",
    ];
    for spot in [Spot::Coast, Spot::Ruins, Spot::Seabed] {
        let [clean, spoiled] = [0, u32::MAX].map(|word| {
            let (mut renderer, mut frame) = faulty(&format!("garbage={word}"), spot);
            frame.size = [128, 112].into();
            // The horizon sweeps over the tiles, and so do water and lamps.
            changes.map(|changes| {
                testing::change(&mut frame.settings, changes);
                [0.5, 0.2, -0.4].map(|pitch| {
                    (frame.camera.pitch, frame.camera.yaw) = (pitch, frame.camera.yaw + 0.3);
                    quality::after(&mut renderer, &frame, 1).unwrap().pixels
                })
            })
        });
        for ((changes, clean), spoiled) in changes.iter().zip(clean).zip(spoiled) {
            assert!(clean == spoiled, "{spot:?}, {changes}");
        }
    }
}

#[test]
fn a_frame_can_grow_just_as_the_scene_changes() {
    let shot = floor(0.5).shot("", [0.5, 9.0, 12.0], [0.5, 1.0, 0.0], scenes::studio);
    let mut renderer = Renderer::with_faults(shot.scene.clone(), &format!("garbage={}", u32::MAX));
    let stone = shot.scene.add_block(Block::matte([0.5; 3])).unwrap();
    for (height, size) in [(1, [16, 8]), (2, [64, 32])] {
        shot.scene.fill(Region::between([0, 1, 0], [0, height, 0]), stone).unwrap();
        let frame = shot.frame(size, Settings::default());
        let picture = quality::after(&mut renderer, &frame, 1).unwrap();
        assert!(picture.pixels.as_flattened().iter().all(|it| it.is_finite()), "{size:?}");
    }
}
