//! `voxray render --tour`.

use crate::render::STUDIO;
use crate::sandbox::{Sandbox, difference};
use crate::support::{as_windows_saves, is_refused};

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

/// Looks straight down from height 20 for a second, while a sphere rises, a panel comes and goes
/// and the steps turn.
const OBJECTS: &str = "
key = [
  { time = 0, eye = [0, 20, 0], look_at = [0, 0, 0] },
  { time = 1, eye = [0, 20, 0], look_at = [0, 0, 0] },
]

[[object]]
panel = [4, 4]
emission = [1, 2, 3]
path = [
  { time = 0, at = [0, 15, 0], visible = false },
  { time = 0.25, at = [0, 15, 0], visible = true },
  { time = 0.5, at = [0, 15, 0], visible = false },
]

[[object]]
sphere = 2
emission = [5, 4, 3]
path = [{ time = 0, at = [0, 6, 0] }, { time = 1, at = [0, 10, 0] }]

[[object]]
model = 'steps.vox'
path = [{ time = 0, at = [-7, 2, 0] }, { time = 1, at = [-7, 2, 0], turn = [0, 180, 0] }]
";

/// With `film/tour.toml`, which is staged, and its model beside it.
fn with_objects() -> Sandbox {
    let sandbox = Sandbox::with_model();
    std::fs::create_dir(sandbox.path("film")).unwrap();
    std::fs::rename(sandbox.path("steps.vox"), sandbox.path("film/steps.vox")).unwrap();
    sandbox.write("film/tour.toml", as_windows_saves(&format!("stage = true{OBJECTS}")));
    sandbox
}

const FILM: &str = "render --tour film/tour.toml --fps 4 --size 33x33 --set sky.model=uniform";

#[test]
fn objects_are_where_their_paths_say() {
    let sandbox = with_objects();
    sandbox.run(&format!("{FILM} --frames 1 --view depth -o out/%d.exr"));
    let depth =
        |number: usize, x: usize| sandbox.exr(&format!("out/{number}.exr")).1[16 * 33 + x][0];
    for (number, distance) in [12.0, 5.0, 10.0, 9.0, 8.0].into_iter().enumerate() {
        assert!((depth(number, 16) - distance).abs() < 2e-2, "{number}: {}", depth(number, 16));
    }
    // The steps end upside down, with their flat bottom at height 4.
    assert!(depth(4, 4) < depth(0, 4) - 1.0 && depth(0, 4) < depth(0, 28) - 0.5);
}

#[test]
fn a_range_of_a_reference_has_the_objects_of_the_whole_run() {
    let sandbox = with_objects();
    sandbox.run(&format!("{FILM} --reference 4 -o whole/%d.exr"));
    sandbox.run(&format!("{FILM} --reference 4 -o part/%d.exr --frame-range 3..4"));
    assert_eq!(sandbox.exr("part/3.exr"), sandbox.exr("whole/3.exr"));
    let middle = |name| sandbox.exr(name).1[16 * 33 + 16];
    let (panel, sphere) = (middle("whole/1.exr"), middle("whole/3.exr"));
    assert!(panel[2] > panel[0] + 1.0 && sphere[0] > sphere[2] + 1.0, "{panel:?} {sphere:?}");
}

#[test]
fn a_missing_model_and_a_scene_for_a_staged_tour_are_refused() {
    let sandbox = with_objects();
    let mut with_scene = sandbox.command(&format!("{FILM} film/steps.vox -o x.png"));
    is_refused(&mut with_scene, 2, &["stage", "steps.vox"]);
    std::fs::remove_file(sandbox.path("film/steps.vox")).unwrap();
    let parts = ["tour.toml, line 22", "object 3", "steps.vox"];
    is_refused(&mut sandbox.command(&format!("{FILM} -o x.png")), 1, &parts);
}

#[test]
fn the_intro_is_lit_by_its_two_lamps() {
    let sandbox = Sandbox::new();
    sandbox.write("intro.toml", include_str!("../../assets/tours/intro.toml"));
    sandbox.run("render --tour intro.toml --size 96x54 --frames 8 --frame-range 180..181 -o x.png");
    let bytes = sandbox.png("x.png").bytes;
    let count = |test: fn(&[i32; 3]) -> bool| {
        bytes.as_chunks().0.iter().filter(|pixel: &&[u8; 3]| test(&pixel.map(i32::from))).count()
    };
    let warm = count(|[red, _, blue]| *red > blue + 30);
    let cool = count(|[red, _, blue]| *blue > red + 30);
    let dark = count(|pixel| pixel.iter().all(|&value| value < 50));
    assert!(warm.min(cool).min(dark) > 96 * 54 / 25, "{warm} warm, {cool} cool, {dark} dark");
}
