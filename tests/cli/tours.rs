//! `voxray render --tour`.

use crate::render::STUDIO;
use crate::sandbox::{Sandbox, difference};
use crate::support::as_windows_saves;

/// Sinks towards the top step, which is at height 4. The floor goes at the second key.
const DESCENT: &str = "
[[key]]
time = 1
eye = [3.5, 24, 2]
look_at = [3.5, 0, 2]

[[key]]
time = 2
eye = [3.5, 16, 2]
look_at = [3.5, 0, 2]
set = { \"scene.ground\" = false }
";

#[test]
fn frames_run_from_the_first_key_to_the_last_with_their_settings() {
    let sandbox = Sandbox::with_model();
    sandbox.write("tour.toml", as_windows_saves(DESCENT));
    let tour =
        "--tour tour.toml --fps 4 --frames 1 --view depth --size 9x9 --set sky.model=uniform";
    sandbox.run(&format!("render steps.vox {tour} -o out/%02d.exr --timings t.csv"));
    assert_eq!(sandbox.list("out"), ["00.exr", "01.exr", "02.exr", "03.exr", "04.exr"]);
    for (number, distance) in [20.0, 18.0, 16.0, 14.0, 12.0].into_iter().enumerate() {
        let (_, depth) = sandbox.exr(&format!("out/{number:02}.exr"));
        assert!((depth[40][0] - distance).abs() < 1e-3, "frame {number}: {:?}", depth[40]);
        assert_eq!(depth[0][0] == 0.0, number == 4, "the floor in frame {number}");
    }
    assert_eq!(std::fs::read_to_string(sandbox.path("t.csv")).unwrap().lines().count(), 1 + 5);

    sandbox.run(&format!("render steps.vox {tour} -o last.exr"));
    assert_eq!(sandbox.exr("last.exr"), sandbox.exr("out/04.exr"));
}

#[test]
fn a_range_gives_the_frames_of_the_whole_run() {
    let sandbox = Sandbox::with_model();
    let keys = [
        "{ time = 0, eye = [-3, 6, 9], look_at = [2, 2, 2] }",
        "{ time = 0.1, eye = [-2, 6, 9], look_at = [2, 2, 2], set.sun.azimuth = 250 }",
        "{ time = 1.3, eye = [7, 6, 9], look_at = [2, 2, 2] }",
    ];
    sandbox.write("tour.toml", format!("key = [{}]", keys.join(", ")));
    sandbox.run(&format!("render {STUDIO} --tour tour.toml -o whole/%d.png"));
    sandbox.run(&format!("render {STUDIO} --tour tour.toml -o part/%d.png --frame-range 37..39"));
    assert_eq!(sandbox.list("whole").len(), 40);
    assert_eq!(sandbox.list("part"), ["37.png", "38.png"]);
    let frame = |name: &str| sandbox.png(name).bytes;
    for number in [37, 38] {
        let error = difference(
            &frame(&format!("whole/{number}.png")),
            &frame(&format!("part/{number}.png")),
        );
        assert!(error < 2.0, "frame {number} differs by {error}");
    }
    assert!(difference(&frame("whole/30.png"), &frame("part/37.png")) > 2.0);
}
