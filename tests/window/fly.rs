//! `examples/fly.rs`: another program's window, textures and overlay.

use crate::desktop::Desktop;
use crate::example::example;
use crate::sandbox::Sandbox;

const WHITE: [u8; 3] = [255; 3];
const YELLOW: [u8; 3] = [255, 200, 0];

/// Whether the cross lies around `x` and `y`, with a hole above its middle.
fn has_cross(desktop: &Desktop, [x, y]: [usize; 2]) -> bool {
    let arms = [[x - 8, y - 8], [x + 7, y - 8], [x, y], [x - 8, y + 7], [x + 7, y + 7]];
    arms.iter().all(|&place| desktop.pixel(place) == WHITE) && desktop.pixel([x, y - 7]) != WHITE
}

/// Whether one channel stands out in the mean of 24 by 24 pixels from a corner.
fn shows(desktop: &Desktop, [left, top]: [usize; 2], channel: usize) -> bool {
    let (screen, width) = (desktop.screen(left + 24, top + 24), left + 24);
    let mean = [0, 1, 2].map(|channel| {
        let places = (0..24 * 24).map(|at| (top + at / 24) * width + left + at % 24);
        places.map(|at| f64::from(screen[3 * at + channel])).sum::<f64>() / 576.0
    });
    mean[channel] > 8.0 + mean[(channel + 1) % 3].max(mean[(channel + 2) % 3])
}

#[test]
fn the_example_shows_its_world_under_its_overlay_and_follows_keys_and_sizes() {
    assert!(include_str!("../../examples/fly.rs").lines().count() < 100);
    let (sandbox, mut program) = (Sandbox::new(), example("fly"));
    program.env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation");
    let mut desktop = Desktop::run(&sandbox, program);
    desktop.focus();
    let [red, green, blue] = [0, 1, 2];

    desktop.send("windowsize WINDOW 400 240");
    desktop.wait("a brick tower on the lawn", |it| {
        let has_world = shows(it, [188, 134], red) && shows(it, [188, 212], green);
        (has_world && has_cross(it, [200, 120])).then_some(())
    });
    assert_eq!([[12, 12], [15, 19]].map(|place| desktop.pixel(place)), [YELLOW; 2]);
    assert_ne!(desktop.pixel([16, 16]), YELLOW);
    // The bar's ground lets half of the sky through.
    desktop.wait("the bar to dim the sky", |it| {
        let [within, above] = [[90, 8], [90, 7]].map(|place| it.pixel(place)[blue]);
        (above > 100 && within.abs_diff(above / 2) <= 4).then_some(())
    });

    desktop.send("keydown s");
    desktop.wait("S to lengthen the bar", |it| (it.pixel([24, 16]) == YELLOW).then_some(()));
    desktop.send("keyup s windowsize WINDOW 640 400");
    desktop.wait("the picture and the cross to follow the size", |it| {
        (has_cross(it, [320, 200]) && shows(it, [610, 372], green)).then_some(())
    });
    assert!(!has_cross(&desktop, [200, 120]));

    desktop.send("key Escape");
    let log = desktop.ends_with(0);
    assert!(log.is_empty(), "{log}");
}
