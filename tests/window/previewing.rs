//! A model beside an editor.

use glam::DVec3;

use crate::desktop::Desktop;
use crate::sandbox::{Png, Sandbox};
use crate::{point, until};

fn eye_and_focus(shot: &Png) -> [DVec3; 2] {
    ["--eye", "--look-at"].map(|option| point(shot, option))
}

#[test]
fn a_model_is_orbited_panned_zoomed_and_reloaded() {
    let sandbox = Sandbox::with_model();
    let mut desktop = Desktop::open(&sandbox, "steps.vox --set sky.model=uniform", "");
    let [eye, focus] = eye_and_focus(&desktop.screenshot());
    let distance = eye.distance(focus);

    let drag =
        |button| format!("mousemove 200 100 mousedown {button} mousemove 300 100 mouseup {button}");
    desktop.send(&drag(1));
    let orbited = until(&mut desktop, "the orbit", |shot| point(shot, "--eye").distance(eye) > 1.0);
    let [eye, same] = eye_and_focus(&orbited);
    assert!(same.distance(focus) < 1e-6 && (eye.distance(focus) - distance).abs() < 1e-6);
    desktop.send(&format!("{} click 4", drag(3)));
    until(&mut desktop, "the pan and the zoom", |shot| {
        let [near, moved] = eye_and_focus(shot);
        moved.distance(focus) > 1.0 && near.distance(moved) < 0.9 * distance
    });

    let whole = std::fs::read(sandbox.path("steps.vox")).unwrap();
    for (bytes, told) in [(&whole[..99], "last good scene"), (&whole, "Reloaded")] {
        sandbox.write("steps.vox", bytes);
        desktop.wait(told, |desktop| desktop.log().contains(told).then_some(()));
    }
    desktop.send("key ctrl+q");
    desktop.ends_with(0);
    assert!(!sandbox.remembered().exists());
}
