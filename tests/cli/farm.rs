//! Work that is split between machines, or cut off and resumed.

use std::fs;

use crate::sandbox::{Sandbox, difference};
use crate::support::is_refused;

const PHOTOGRAPH: &str = "render steps.vox --size 40x31";

fn render_parts(sandbox: &Sandbox, options: &str, count: u32) -> String {
    let names: Vec<_> = (1..=count).rev().map(|number| format!("part-{number}.exr")).collect();
    for number in 1..=count {
        sandbox
            .run(&format!("{PHOTOGRAPH} {options} --part {number}/{count} -o part-{number}.exr"));
    }
    names.join(" ")
}

#[test]
fn joined_parts_equal_the_whole() {
    let sandbox = Sandbox::with_model();
    for (options, leeway) in [("--reference 8", 0.0), ("--reference 40", 0.5)] {
        let parts = render_parts(&sandbox, options, 3);
        for ending in ["exr", "png"] {
            sandbox.run(&format!("{PHOTOGRAPH} {options} -o whole.{ending}"));
            sandbox.run(&format!("join {parts} -o joined.{ending}"));
        }
        let [whole, joined] = ["whole.exr", "joined.exr"].map(|name| sandbox.exr(name));
        assert!(whole == joined);
        // Past 16 samples, the whole is metered on more paths than the preview that parts share.
        let [whole, joined] = ["whole.png", "joined.png"].map(|name| sandbox.png(name));
        assert!(difference(&whole.bytes, &joined.bytes) <= leeway + 0.01);
        assert_eq!(whole.command, joined.command);
    }
}

#[test]
fn missing_doubled_and_foreign_parts_are_refused() {
    let sandbox = Sandbox::with_model();
    render_parts(&sandbox, "--reference 1", 3);
    sandbox.run(&format!("{PHOTOGRAPH} --reference 2 --part 3/3 -o other.exr"));
    sandbox.run(&format!("{PHOTOGRAPH} --reference 1 -o plain.exr"));
    for (words, status, cause) in [
        ("join part-2.exr -o x.png", 1, "2 of 3 parts are missing: 1, 3"),
        ("join part-1.exr part-2.exr part-2.exr -o x.png", 1, "both part 2"),
        ("join part-1.exr part-2.exr other.exr -o x.png", 1, "different pictures"),
        ("join plain.exr -o x.png", 1, "plain.exr is not a sound file"),
        ("join steps.vox -o x.png", 1, "steps.vox is not a sound file"),
        ("join part-1.exr part-2.exr part-3.exr -o part-1.exr", 2, "is a part"),
        ("render steps.vox --size 9x9 --reference 1 --part 0/3 -o x.exr", 2, "I from 1 to N"),
        ("render steps.vox --size 9x9 --reference 1 --part 1/3 -o x.png", 2, ".exr"),
        ("render steps.vox --size 9x9 --reference 1 --part 1/10 -o x.exr", 2, "9 rows"),
        ("render steps.vox --reference 1 --part 1/3 -o x.exr", 2, "--size"),
    ] {
        is_refused(&mut sandbox.command(words), status, &[cause]);
    }
    assert!(!sandbox.path("x.png").exists() && !sandbox.path("x.exr").exists());
}

#[test]
fn a_resumed_run_keeps_what_is_there_and_makes_the_same_rest() {
    let sandbox = Sandbox::with_model();
    let turntable = "render steps.vox --size 24x24 --turntable 4 --frames 2 -o out/%d.png";
    sandbox.run(turntable);
    let read = |number| fs::read(sandbox.path(&format!("out/{number}.png"))).unwrap();
    let first = [0, 1, 2, 3].map(read);
    sandbox.write("out/0.png", "kept");
    for number in [1, 3] {
        fs::remove_file(sandbox.path(&format!("out/{number}.png"))).unwrap();
    }
    let resume = format!("{turntable} --resume");
    sandbox.run(&resume);
    assert!(read(0) == b"kept" && [1, 2, 3].map(read) == first[1..]);

    // With nothing left, it needs no device.
    let output = sandbox.command(&resume).env("VK_DRIVER_FILES", "none.json").output().unwrap();
    assert!(output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("finished already"));
}

#[test]
fn a_render_outlives_the_reader_of_its_log() {
    let sandbox = Sandbox::with_model();
    // The second run has nothing left to do, and says so on any device.
    for _ in 0..2 {
        let (reader, log) = std::io::pipe().unwrap();
        drop(reader);
        let mut render = sandbox.command(&format!("{PHOTOGRAPH} --reference 1 --resume -o a.png"));
        assert!(render.stderr(log).status().unwrap().success());
        assert_eq!(sandbox.png("a.png").size, (40, 31));
    }
}
