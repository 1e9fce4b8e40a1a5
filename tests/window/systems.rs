//! Other window systems, scale factors and pointers.

use crate::desktop::{Desktop, SCREEN, System};
use crate::sandbox::{Sandbox, difference};
use crate::{HIGH_UP, heading, point, until};

/// A picture of the window's own size from few rays, and an overlay that leaves room for it.
const OPTIONS: &str = "steps.vox --set sky.model=uniform --eye 9,5,8 --look-at 3,0,3 \
    --set window.dynamic_resolution=false --set render.scale=0.1 --set window.menu_scale=0.5";
/// The menu's width and its Quit button, in pixels at a scale factor of 2. At 1 they would be half.
const MENU_WIDTH: usize = 360;
const QUIT: &str = "325 27";

fn check_at_a_scale_factor_of_2(system: System) {
    let sandbox = Sandbox::with_model();
    let mut desktop = Desktop::start(&sandbox, system, OPTIONS, "");
    desktop.focus();
    desktop.wait_for_picture();
    // Notices cover the lower rows.
    let shot = desktop.wait("the screen to show the picture pixel for pixel", |desktop| {
        let (shot, shown) = (desktop.screenshot(), desktop.screen(SCREEN.0, 200));
        let fills = shot.size == (SCREEN.0 as u32, SCREEN.1 as u32);
        (fills && difference(&shot.bytes[..shown.len()], &shown) < 2.0).then_some(shot)
    });

    desktop.send("key space");
    until(&mut desktop, "Space to rise", |it| point(it, "--eye").y > point(&shot, "--eye").y);

    desktop.send("key m");
    desktop.wait_for_menu();
    let top_row = desktop.screen(SCREEN.0, 1);
    let is_menu = |pixel: &&[u8]| pixel.iter().all(|&byte| byte < 40);
    assert_eq!(top_row.chunks(3).take_while(is_menu).count(), MENU_WIDTH);
    desktop.send(&format!("mousemove {QUIT} sleep 0.3 click 1"));
    desktop.ends_with(0);
}

#[test]
fn x11_draws_every_pixel_and_doubles_the_menu() {
    check_at_a_scale_factor_of_2(System::DenseX11);
}

#[test]
fn wayland_draws_every_pixel_and_doubles_the_menu() {
    check_at_a_scale_factor_of_2(System::DenseWayland);
}

#[test]
fn wayland_is_asked_to_pace_frames_only_with_vsync() {
    for vsync in [true, false] {
        let sandbox = Sandbox::with_model();
        let options = format!("{OPTIONS} --set window.vsync={vsync}");
        let protocol_log = ("WAYLAND_DEBUG", "client");
        let mut desktop =
            Desktop::start_with(&sandbox, System::DenseWayland, &options, &[protocol_log]);
        let count = |log: &str, request| log.matches(request).count();
        let log = desktop
            .wait("some frames", |it| Some(it.log()).filter(|log| count(log, ".attach(") >= 50));
        assert_eq!(count(&log, ".frame(new id") >= 20, vsync);
    }
}

#[test]
fn an_absolute_pointer_turns_by_its_pixels_until_a_mouse_takes_over() {
    let sandbox = Sandbox::new();
    let mut desktop = Desktop::open(&sandbox, HIGH_UP, "");
    let yaw = |shot: &_| heading(shot).z.atan2(heading(shot).x).to_degrees();
    // xdotool has no absolute device, so it sends the report and moves the cursor separately.
    desktop.send("click 1 sleep 0.3 mousemove_relative 30000 20000 mousemove 100 200 sleep 0.5");
    let start = desktop.screenshot();
    desktop.send("mousemove 200 200");
    let turned = until(&mut desktop, "the cursor to turn", |shot| yaw(shot) != yaw(&start));
    assert!((yaw(&turned) - yaw(&start) - 12.0).abs() < 0.01);
    desktop.send("mousemove_relative -- -50 0");
    let back = until(&mut desktop, "the mouse to turn", |shot| yaw(shot) != yaw(&turned));
    // An X server may send the report twice.
    assert!((5.99..12.01).contains(&(yaw(&turned) - yaw(&back))));
    desktop.send("key ctrl+q");
    desktop.ends_with(0);
}
