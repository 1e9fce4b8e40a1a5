//! Every switch of the menu's first page, at the first start on a machine.

use voxray::View;

use crate::HIGH_UP;
use crate::desktop::{Desktop, System};
use crate::sandbox::Sandbox;

/// In the order of their buttons, which stand three to a row.
const EFFECTS: &str =
    "indirect ao lamps reflections denoise taa bloom fog clouds horizon water life";
/// The row of the screen that the window slides under, as the menu is taller than the screen.
const POINTER_ROW: i32 = 240;

fn click(desktop: &Desktop, x: i32, y: i32) {
    let top = POINTER_ROW - y;
    desktop.send(&format!("windowmove -- WINDOW 0 {top} mousemove {x} {POINTER_ROW}"));
    desktop.send("sleep 0.2 click 1");
}

/// The window takes input in order, so a few frames later a click has been taken in or is lost.
#[track_caller]
fn soon(desktop: &mut Desktop, what: &str, check: impl Fn(&Desktop, &str) -> bool) {
    let is_seen = |_| {
        let command = desktop.screenshot().command;
        check(desktop, &command)
    };
    assert!((0..5).any(is_seen), "the click on {what} was lost\n{}", desktop.log());
}

#[track_caller]
fn soon_shows(desktop: &mut Desktop, words: &str) {
    soon(desktop, words, |_, command| command.contains(words));
}

/// Clicks near the left edge of a button, and sees it light up.
#[track_caller]
fn choose(desktop: &mut Desktop, what: &str, x: i32, y: i32) {
    click(desktop, x, y);
    soon(desktop, what, |desktop, _| {
        let screen = desktop.screen(x as usize + 1, POINTER_ROW as usize - 3);
        matches!(screen[..], [.., red, _, blue] if red > blue.saturating_add(60))
    });
}

fn open_list(desktop: &mut Desktop, y: i32) {
    click(desktop, 240, y);
    // The list is laid out in one frame and takes clicks in the next.
    (0..2).for_each(|_| _ = desktop.screenshot());
}

#[test]
fn with_empty_caches_no_switch_waits_for_the_compiler_or_loses_its_click() {
    let sandbox = Sandbox::new();
    let cache = sandbox.path("cache");
    let cache = cache.to_str().unwrap();
    let variables =
        [("XDG_CACHE_HOME", cache), ("MESA_SHADER_CACHE_DIR", cache), ("VOXRAY_FAULT", "stalls=0")];
    let options = format!("{HIGH_UP} --set horizon.enabled=true");
    let mut desktop = Desktop::start_with(&sandbox, System::X11, &options, &variables);
    desktop.focus();
    desktop.wait("the progress of compiling", |it| {
        let is_lit = |width, height| it.screen(width, height).iter().any(|&byte| byte > 100);
        (is_lit(460, 400) && !is_lit(460, 100)).then_some(())
    });
    desktop.wait_for_picture();
    desktop.send("windowsize WINDOW 480 1100 key m");
    desktop.wait_for_menu();

    for is_on in [false, true] {
        for (index, effect) in (0..).zip(EFFECTS.split(' ')) {
            click(&desktop, 60 + index % 3 * 112, 166 + index / 3 * 32);
            let off = format!("{effect}.enabled=false");
            soon(&mut desktop, effect, |_, command| command.contains(&off) != is_on);
        }
    }
    for (mode, y) in [("off", 465), ("hard", 493)] {
        open_list(&mut desktop, 436);
        click(&desktop, 240, y);
        soon_shows(&mut desktop, &format!("shadows.mode={mode}"));
    }
    for (row, view) in (1..).zip(&View::ALL[1..]) {
        open_list(&mut desktop, 608);
        click(&desktop, 240, 637 + 28 * row);
        soon_shows(&mut desktop, &format!("--view {}", view.name()));
    }
    open_list(&mut desktop, 608);
    click(&desktop, 240, 637);
    for (mode, x) in [("split view", 132), ("reference", 244), ("real time", 20)] {
        choose(&mut desktop, mode, x, 578);
    }
    for (preset, x) in [("low", 20), ("high", 188), ("baseline", 272), ("default", 104)] {
        choose(&mut desktop, preset, x, 322);
    }
    desktop.send("key ctrl+q");
    desktop.ends_with(0);
}
