//! Runs the examples, and looks at what they make. The tests of the window run `fly`.

#[path = "common/example.rs"]
mod example;

use std::fs::File;
use std::io::BufReader;
use std::process::Command;

use tempfile::TempDir;

/// Programs that were written for the first release must go on compiling.
#[rustfmt::skip]
#[expect(dead_code)]
#[path = "fixtures/render-0.1.rs"]
mod released;

#[test]
fn the_released_example_is_kept_byte_for_byte() {
    assert_eq!(crc32fast::hash(include_bytes!("fixtures/render-0.1.rs")), 0x5a24_4b05);
}

fn stdout(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The folder that an example ran in, and what it printed.
struct Run(TempDir, String);

impl Run {
    fn of(example: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let printed = stdout(example::example(example).current_dir(&folder));
        Self(folder, printed)
    }

    /// The mean colour of 5 by 5 pixels around a place in a PNG.
    fn colour(&self, name: &str, [x, y]: [usize; 2]) -> [f32; 3] {
        let file = BufReader::new(File::open(self.0.path().join(name)).unwrap());
        let mut reader = png::Decoder::new(file).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let width = reader.next_frame(&mut bytes).unwrap().width as usize;
        [0, 1, 2].map(|channel| {
            let pixels = (0..25).map(|index| (y + index / 5 - 2) * width + x + index % 5 - 2);
            pixels.map(|pixel| f32::from(bytes[3 * pixel + channel])).sum::<f32>() / 25.0
        })
    }

    /// One channel must stand out there.
    #[track_caller]
    fn shows(&self, name: &str, place: [usize; 2], channel: usize) {
        let colour = self.colour(name, place);
        let others = colour[(channel + 1) % 3].max(colour[(channel + 2) % 3]);
        assert!(colour[channel] > others + 8.0, "{name} has {colour:?} at {place:?}");
    }
}

const RED: usize = 0;
const GREEN: usize = 1;
const BLUE: usize = 2;

#[test]
fn render_shows_a_forest_under_the_sky() {
    let run = Run::of("render");
    run.shows("render.png", [240, 4], BLUE);
    run.shows("render.png", [240, 260], GREEN);
}

#[test]
fn blocks_shows_each_in_its_colour() {
    let run = Run::of("blocks");
    for (x, channel) in [(45, RED), (103, BLUE), (160, RED), (275, GREEN)] {
        run.shows("blocks.png", [x, 90], channel);
    }
}

#[test]
fn source_shows_hills_near_and_beyond_the_radius() {
    let run = Run::of("source");
    run.shows("source.png", [160, 170], RED);
    run.shows("source.png", [160, 84], RED);
    run.shows("source.png", [160, 4], BLUE);
}

#[test]
fn edit_shows_the_wall_and_then_the_lamp_behind_it() {
    let run = Run::of("edit");
    run.shows("before.png", [160, 90], BLUE);
    run.shows("after.png", [160, 90], RED);
    run.shows("after.png", [100, 90], BLUE);
}

#[test]
fn instances_shows_a_ball_that_moves_and_a_model_that_goes() {
    let run = Run::of("instances");
    run.shows("start.png", [98, 90], RED);
    run.shows("start.png", [160, 90], GREEN);
    run.shows("end.png", [222, 90], RED);
    run.shows("end.png", [160, 90], BLUE);
}

#[test]
fn outputs_prints_what_geometry_says() {
    let printed = Run::of("outputs").1;
    let expected = [
        "depth 8.00",
        "normal [0.00, 0.00, 1.00]",
        "albedo [0.80, 0.10, 0.10]",
        "the ball: true",
        "reddest: true",
    ];
    assert_eq!(printed.replace("-0.00", "0.00").lines().collect::<Vec<_>>(), expected);
}

#[test]
fn pick_names_what_geometry_says() {
    let expected = [
        "[160.0, 90.0]: the ball, 18.00 blocks away",
        "[100.0, 90.0]: gold at [-8, 4, 0], 20.36 blocks away",
        "[160.0, 170.0]: Floor, 9.86 blocks away",
        "[160.0, 10.0]: the sky",
    ];
    assert_eq!(Run::of("pick").1.lines().collect::<Vec<_>>(), expected);
}
