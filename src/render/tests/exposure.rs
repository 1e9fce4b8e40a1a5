//! The eye adapts in real time where someone watches, and by the clock otherwise.

use super::{Stage, floor};
use crate::Mode;
use crate::bench::scenes;

fn stage() -> Stage {
    Stage::new(&floor(0.5).shot("", [4.0, 4.0, 6.0], [1.0; 3], scenes::studio), [16, 9])
}

#[test]
fn adapting_takes_as_long_at_any_frame_rate_while_the_clock_is_stopped() {
    let mut stage = stage();
    // The sky alone, whose light needs no time to settle.
    stage.frame.camera.pitch = 1.2;
    let mut shown_after = |frames, real_time| {
        stage.frame.real_time.0 = real_time;
        stage.set("exposure.auto=true taa.enabled=false sky.radiance=1").fresh(10);
        stage.set("sky.radiance=0.25").after(frames);
        stage.renderer.read_display().unwrap().at(8, 4)[1]
    };
    let (slow, fast) = (shown_after(2, Some(0.2)), shown_after(48, Some(0.4 / 48.0)));
    let (unwatched, sooner) = (shown_after(12, None), shown_after(2, None));
    assert!(slow.abs_diff(fast) <= 1 && slow.abs_diff(unwatched) <= 1, "{slow} {fast} {unwatched}");
    let settled = shown_after(1, Some(9.0));
    assert!(sooner + 10 < slow && settled.abs_diff(slow) <= 6, "{sooner} {slow} {settled}");
}

#[test]
fn real_time_does_not_restart_the_reference() {
    let mut stage = stage();
    stage.frame.mode = Mode::Reference;
    stage.renderer.load(&stage.frame, |_, _| {}).unwrap();
    for seconds in [0.01, 0.02, 0.03] {
        stage.frame.real_time.0 = Some(seconds);
        stage.renderer.render(&stage.frame).unwrap();
    }
    assert_eq!(stage.renderer.stats().reference_samples, 3);
}
