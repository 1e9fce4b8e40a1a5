//! Every switch on the menu's first page changes the picture, and some settings leave the light.

use super::Stage;
use crate::settings::tests::other_value;
use crate::settings::{Affects, Field};
use crate::{Picture, Spot};

fn shown(stage: &mut Stage, frames: usize) -> Picture<u8> {
    stage.fresh(frames);
    stage.renderer.read_display().unwrap()
}

/// The share of pixels whose channels differ by at least 6 of 255 on average.
fn share_changed(one: &Picture<u8>, other: &Picture<u8>) -> f64 {
    let apart = |(a, b): (&[u8; 3], &[u8; 3])| {
        (0..3).map(|it| u32::from(a[it].abs_diff(b[it]))).sum::<u32>()
    };
    let changed = one.pixels.iter().zip(&other.pixels).map(apart).filter(|sum| *sum >= 18).count();
    changed as f64 / one.pixels.len() as f64
}

#[test]
fn ao_shows_at_the_ruins_and_its_classic_mode_follows_radius_and_strength() {
    let mut stage = Stage::new(&super::terrain(Spot::Ruins, |_| {}), [480, 270]);
    let off = shown(stage.set("world.radius=4 ao.enabled=false"), 8);
    let shares = ["ao.enabled=true", "ao.mode=classic", "ao.strength=1", "ao.radius=6"]
        .map(|change| share_changed(&shown(stage.set(change), 8), &off));
    assert!(
        shares[0] > 0.01 && shares.windows(2).all(|pair| pair[1] > 1.2 * pair[0]),
        "{shares:?}"
    );
}

#[test]
fn every_effect_shows_somewhere() {
    let mut unseen: Vec<_> =
        Field::all().filter(|field| field.is_effect()).map(|field| field.group).collect();
    assert!(unseen.len() > 8);
    for (spot, hour) in [(Spot::Ruins, 17.5), (Spot::Coast, 15.0), (Spot::Seabed, 13.0)] {
        let mut stage = Stage::new(&super::terrain(spot, |_| {}), [96, 54]);
        let usual = shown(stage.set(&format!("world.radius=4 time.of_day={hour}")), 3);
        let settings = stage.frame.settings.clone();
        unseen.retain(|group| {
            let picture = shown(stage.set(&format!("{group}.enabled=false")), 3);
            stage.frame.settings = settings.clone();
            share_changed(&picture, &usual) < 0.002
        });
    }
    assert!(unseen.is_empty(), "{unseen:?}");
}

#[test]
fn settings_that_are_declared_to_leave_the_light_leave_the_reference_as_it_is() {
    let leaves_light = |field: &&Field| {
        // The two ways to trace round differently.
        matches!(field.affects, Affects::NoLight | Affects::Interface)
            && field.key != "render.tracing"
    };
    for spot in [Spot::Ruins, Spot::Seabed] {
        let mut stage = Stage::new(&super::terrain(spot, |_| {}), [48, 27]);
        let usual = stage.set("world.radius=2 horizon.enabled=false time.of_day=17.5").reference(1);
        let settings = stage.frame.settings.clone();
        for field in Field::all().filter(leaves_light) {
            other_value(field, &settings).apply(&mut stage.frame.settings);
        }
        assert!(stage.reference(1) == usual, "{spot}");
        assert!(stage.set("shadows.softness=5").reference(1) != usual, "{spot}");
    }
}
