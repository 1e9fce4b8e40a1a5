//! Rays are saved where they would add little, and the picture stays what it was.

use super::light::pillar;
use super::{Stage, assert_near};
use crate::bench::error::mean;
use crate::bench::scenes;
use crate::{Picture, View};

/// The view after 24 frames with a setting on, and with it off.
fn on_and_off(stage: &mut Stage, key: &str, view: View) -> [Picture<f32>; 2] {
    [true, false].map(|on| {
        stage.set(&format!("{key}={on}")).renderer.restart();
        stage.view(view, 24)
    })
}

#[test]
fn even_light_gets_half_the_rays_and_noisy_light_nearly_all() {
    let share_traced = |shot| {
        let mut stage = Stage::new(&shot, [64, 36]);
        // Where the sun shines, the view would show its history and not that of indirect light.
        stage.set("shadows.mode=hard");
        let [few, all] = on_and_off(&mut stage, "render.adaptive_rays", View::History);
        mean(&few) / mean(&all)
    };
    let (outdoors, indoors) = (share_traced(pillar()), share_traced(scenes::interior()));
    assert!(outdoors < 0.5 && indoors > 0.75, "{outdoors} {indoors}");
}

#[test]
fn a_penumbra_keeps_its_width_when_settled_sunlight_is_skipped() {
    let mut stage = Stage::new(&pillar(), [140, 100]);
    stage.set("sun.elevation=30 shadows.softness=6");
    let [few, all] = on_and_off(&mut stage, "render.adaptive_rays", View::Direct);
    let lit = all.at(0, 0)[0];
    let half_lit = |picture: &Picture<f32>| {
        picture.pixels.iter().filter(|pixel| (0.1..0.9).contains(&(pixel[0] / lit))).count() as f64
    };
    assert!(few != all && half_lit(&all) > 60.0);
    assert_near(half_lit(&few), half_lit(&all), 0.1);
    assert_near(mean(&few), mean(&all), 0.002);
}

#[test]
fn ao_from_the_bounce_is_ao_from_a_ray_of_its_own() {
    let mut stage = Stage::new(&scenes::interior(), [64, 36]);
    for rays in [1, 3] {
        stage.set(&format!("ao.radius=8 ao.rays={rays}"));
        let [shared, own] = on_and_off(&mut stage, "ao.share_ray", View::Ao);
        assert!(shared != own && mean(&own) < 0.95);
        assert_near(1.0 - mean(&shared), 1.0 - mean(&own), 0.05);
    }
}

#[test]
fn a_signal_that_is_switched_off_leaves_nothing_in_the_frame() {
    let room = scenes::lamp_room(8);
    for off in ["indirect.enabled=false", "indirect.enabled=false ao.enabled=false"] {
        let mut used = Stage::new(&room, [48, 27]);
        used.frame.camera.yaw += 2.0;
        used.after(2);
        used.frame.camera = room.camera;
        assert!(used.set(off).fresh(2) == Stage::new(&room, [48, 27]).set(off).fresh(2), "{off}");
    }
}
