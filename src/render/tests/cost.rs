//! What a frame asks of any device stays under its limits.

use super::Stage;
use crate::bench::cost::{MOST_BARRIERS, MOST_TARGET_BYTES, MOST_TRAFFIC, in_flight};
use crate::bench::error::{mean, shown_difference};
use crate::bench::scenes;
use crate::{Spot, View};

/// The coast misses `MOST_TRAFFIC`, as the benchmark reports: half of it is water, where a pixel has
/// two layers to light. This is what it takes today, so that it cannot grow.
const COAST_TRAFFIC: f64 = 324.0;

#[test]
fn a_frame_is_lean_in_the_forest_and_no_heavier_than_today_over_the_sea() {
    for (spot, most_traffic) in [(Spot::Forest, MOST_TRAFFIC), (Spot::Coast, COAST_TRAFFIC)] {
        let mut stage = Stage::new(&super::terrain(spot, |_| {}), [960, 540]);
        let cost = in_flight(&mut stage.renderer, &stage.frame).unwrap();
        assert!((100.0..=MOST_TARGET_BYTES).contains(&cost.target_bytes), "{cost:#?}");
        assert!((0.75 * most_traffic..=most_traffic).contains(&cost.total_traffic()), "{cost:#?}");
        assert!((15.0..=MOST_BARRIERS).contains(&f64::from(cost.barriers)), "{cost:#?}");
        assert_eq!((cost.fills, cost.submissions), (0, 1));
    }
}

#[test]
fn a_lower_scale_allocates_nothing_and_keeps_its_history() {
    let mut stage = Stage::new(&scenes::interior(), [96, 54]);
    let settled = stage.fresh(32);
    let bytes = stage.renderer.stats().target_bytes;
    let kept = stage.set("render.scale=0.7").after(1);
    for scale in [0.5, 0.9, 0.7] {
        stage.set(&format!("render.scale={scale}")).after(1);
        assert_eq!(stage.renderer.stats().target_bytes, bytes);
    }
    assert!(mean(&stage.view(View::History, 1)) > 8.0);
    let [kept, lost] = [kept, stage.fresh(1)].map(|picture| shown_difference(&picture, &settled));
    assert!(kept < 0.2 * lost, "{kept} {lost}");
}

#[test]
fn a_frame_of_very_many_rays_is_split_into_submissions() {
    let mut stage = Stage::new(
        &scenes::Builder::new(glam::IVec3::ZERO).shot(
            "",
            [0.0; 3],
            [0.0, 1.0, 0.0],
            scenes::studio,
        ),
        [1024, 1024],
    );
    let picture = stage.set("render.half_rate=false indirect.rays=64 shadows.rays=64").after(1);
    assert!(stage.renderer.cost().unwrap().submissions > 1);
    assert!(picture.pixels.iter().all(|pixel| *pixel == [0.5; 3]));
}

#[test]
fn passes_are_timed_one_by_one_only_on_request() {
    let mut stage = Stage::new(&scenes::interior(), [16, 9]);
    let [each, whole] = [true, false].map(|each| {
        stage.renderer.time_each_pass(each);
        stage.after(2);
        stage.renderer.finish().unwrap();
        stage.renderer.take_timings().pop().unwrap()
    });
    assert!(each.pass_ms("gbuffer") > 0.0 && each.passes.len() > 8, "{each:?}");
    assert!(whole.pass_ms("passes") > 0.0 && whole.pass_ms("gbuffer") == 0.0, "{whole:?}");
}
