//! Compaction, and the memory budget.

use super::faults::short_of_memory;
use super::{Stage, stream_in};
use crate::{Renderer, Spot, View};

#[test]
fn compaction_follows_two_frames_behind_and_changes_no_pixel() {
    let shot = super::terrain(Spot::Forest, |_| {});
    let [mut streamed, mut loaded] = [(); 2].map(|()| {
        let mut stage = Stage::new(&shot, [32, 18]);
        // Without movers, only a change of the chunks rebuilds the TLAS.
        stage.set("world.radius=2 life.enabled=false horizon.enabled=false");
        stage.frame.view = View::Depth;
        stage
    });
    let expected = loaded.after(1);
    assert!(expected.pixels.iter().any(|pixel| pixel[0] > 0.0));
    let Stage { renderer, frame } = &mut streamed;
    stream_in(renderer, frame);
    let loose_bytes = renderer.stats().geometry_bytes;
    // These would trace freed memory if the TLAS were left behind.
    (0..6).for_each(|_| renderer.render(frame).unwrap());
    assert!(renderer.read_linear().unwrap() == expected);
    let bytes = renderer.stats().geometry_bytes;
    assert!(bytes <= loose_bytes && bytes == loaded.renderer.stats().geometry_bytes);

    let ran = |renderer: &mut Renderer, count| {
        let timings = renderer.take_timings().into_iter().rev().take(count).rev();
        let has = |it: &crate::FrameTimings, name| it.passes.iter().any(|pass| pass.name == name);
        timings.map(|it| (has(&it, "blas"), has(&it, "tlas"))).collect::<Vec<_>>()
    };
    let (both, neither) = ((true, true), (false, false));
    assert_eq!(ran(renderer, 6)[1..], [both, neither, neither, neither, neither]);
    loaded.after(3);
    assert_eq!(ran(&mut loaded.renderer, 3), [neither; 3]);
}

#[test]
fn past_the_budget_a_window_shrinks_until_it_fits() {
    let (mut renderer, mut frame) = short_of_memory("budget=80", Spot::Forest);
    frame.settings.world.radius = 12;
    renderer.load(&frame, |_, _| {}).unwrap();
    assert!(renderer.stats().device_bytes > 80 << 20);
    let mut calm_frames = 0;
    while calm_frames < 24 {
        renderer.render(&frame).unwrap();
        calm_frames += 1;
        if renderer.stats().pending_chunks > 0 {
            stream_in(&mut renderer, &frame);
            calm_frames = 0;
        }
    }
    let stats = renderer.stats();
    assert!(stats.device_bytes <= 80 << 20 && stats.chunks > 4, "{stats:?}");
    assert!(stats.notice.unwrap().contains("the radius is held"));
    renderer.finish().unwrap();
}

#[test]
fn no_budget_stops_a_window_or_changes_a_file() {
    for is_window in [true, false] {
        let (mut renderer, mut frame) = short_of_memory("budget=1", Spot::Desert);
        renderer.keep_going(is_window);
        frame.settings.world.radius = 2;
        (0..130).for_each(|_| renderer.render(&frame).unwrap());
        let least = "Device memory ran short, so the radius is held at 1 and the render scale is \
                     held at 0.25.";
        assert_eq!(renderer.stats().notice.as_deref(), is_window.then_some(least));
        renderer.finish().unwrap();
    }
}
