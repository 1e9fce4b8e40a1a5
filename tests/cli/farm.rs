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
    let written = || fs::metadata(sandbox.path("out/0.png")).unwrap().modified().unwrap();
    let before = written();
    sandbox.write("out/1.png", "");
    sandbox.write("out/2.png", &first[0]);
    fs::remove_file(sandbox.path("out/3.png")).unwrap();
    let resume = format!("{turntable} --resume");
    sandbox.run(&resume);
    assert!(written() == before && [0, 1, 2, 3].map(read) == first);

    // With nothing left, it needs no device.
    let output = sandbox.command(&resume).env("VK_DRIVER_FILES", "none.json").output().unwrap();
    assert!(output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("finished already"));
}

/// Whether `--resume` keeps all that is there. Otherwise it goes on to ask for a device.
fn is_kept(sandbox: &Sandbox, words: &str) -> bool {
    let mut command = sandbox.command(&format!("render {words} --resume"));
    let output = command.env("VK_DRIVER_FILES", "none.json").output().unwrap();
    let told = String::from_utf8_lossy(&output.stderr);
    assert!(told.contains("finished already") != told.contains("Vulkan"), "{words}: {told}");
    output.status.success()
}

/// Gives the model in `from` another colour.
fn repaint(sandbox: &Sandbox, from: &str, to: &str) {
    let mut model = fs::read(sandbox.path(from)).unwrap();
    *model.last_mut().unwrap() ^= 1;
    sandbox.write(to, model);
}

#[test]
fn every_kind_of_output_is_kept_only_if_it_is_whole_and_of_the_same_scene_and_options() {
    let sandbox = Sandbox::with_model();
    fs::create_dir(sandbox.path("moved")).unwrap();
    fs::copy(sandbox.path("steps.vox"), sandbox.path("moved/steps.vox")).unwrap();
    fs::create_dir(sandbox.path("other")).unwrap();
    repaint(&sandbox, "steps.vox", "other/steps.vox");
    for (options, file, changed) in [
        ("--reference 1 -o a.png", "a.png", "--reference 2 -o a.png"),
        ("--frames 2 -o a.exr", "a.exr", "--frames 1 -o a.exr"),
        ("--frames 1 -o a.exr", "a.exr", "--frames 1 --layers depth -o a.exr"),
        ("--reference 1 --part 1/2 -o a.exr", "a.exr", "--reference 1 --part 2/2 -o a.exr"),
        ("--frames 1 --turntable 2 -o a.gif", "a.gif", "--frames 1 --turntable 3 -o a.gif"),
        (
            "--frames 1 --turntable 2 -o a.mp4",
            "a.mp4",
            "--frames 1 --turntable 2 --frame-range 1.. -o a.mp4",
        ),
        ("--frames 1 --sheet -o s.png", "s.json", "--frames 2 --sheet -o s.png"),
    ] {
        let same = format!("steps.vox --size 16x16 {options}");
        sandbox.run(&format!("render {same}"));
        assert!(is_kept(&sandbox, &same) && is_kept(&sandbox, &format!("moved/{same}")), "{same}");
        let others = [
            format!("other/{same}"),
            same.replace("16x16", "16x8"),
            same.replace(options, changed),
        ];
        assert!(others.iter().all(|other| !is_kept(&sandbox, other)), "{same}");
        let whole = fs::read(sandbox.path(file)).unwrap();
        sandbox.write(file, if file.ends_with("json") { &[] } else { &whole[..whole.len() - 1] });
        assert!(!is_kept(&sandbox, &same), "{same}");
    }
}

#[test]
fn a_change_to_a_tour_its_model_its_sky_or_a_pack_is_noticed() {
    let sandbox = Sandbox::with_model();
    fs::create_dir_all(sandbox.path("pack/assets")).unwrap();
    repaint(&sandbox, "steps.vox", "prop.vox");
    let tour =
        "key = [{ time = 0, eye = [9, 9, 9], look_at = [0, 0, 0], set.sky.image = 'sky.hdr' }]
        object = [{ model = 'prop.vox', path = [{ time = 0, at = [0, 6, 0] }] }]";
    sandbox.write("tour.toml", tour);
    ["sky.hdr", "pack/assets/stone.png"].iter().for_each(|name| sandbox.write(name, "old"));
    let words = "steps.vox --tour tour.toml --pack pack --size 8x8 --frames 1 -o pack/%d.png";
    sandbox.run(&format!("render {words}"));
    sandbox.write("tour.toml", crate::support::as_windows_saves(tour));
    for (name, changed) in [
        ("tour.toml", tour.replace("6", "7").into_bytes()),
        ("prop.vox", fs::read(sandbox.path("steps.vox")).unwrap()),
        ("sky.hdr", b"new".to_vec()),
        ("pack/assets/stone.png", b"new".to_vec()),
    ] {
        assert!(is_kept(&sandbox, words), "before {name}");
        let old = fs::read(sandbox.path(name)).unwrap();
        sandbox.write(name, changed);
        assert!(!is_kept(&sandbox, words), "{name}");
        sandbox.write(name, old);
    }
}

#[test]
fn parts_join_across_folders_but_not_across_models() {
    let sandbox = Sandbox::with_model();
    let part = |scene: &str, number: u32, name: &str| {
        sandbox.run(&format!("render {scene} --size 8x8 --reference 1 --part {number}/2 -o {name}"))
    };
    part("steps.vox", 1, "top.exr");
    fs::create_dir(sandbox.path("farm")).unwrap();
    fs::copy(sandbox.path("steps.vox"), sandbox.path("farm/steps.vox")).unwrap();
    part("farm/steps.vox", 2, "bottom.exr");
    sandbox.run("join top.exr bottom.exr -o whole.png");
    assert!(is_kept(&sandbox, "steps.vox --size 8x8 --reference 1 -o whole.png"));
    repaint(&sandbox, "steps.vox", "steps.vox");
    part("steps.vox", 2, "bottom.exr");
    let mut join = sandbox.command("join top.exr bottom.exr -o mixed.png");
    is_refused(&mut join, 1, &["different pictures", "content of their inputs"]);
}

#[test]
fn parts_without_a_fingerprint_join_and_lose_their_folders() {
    let sandbox = Sandbox::new();
    sandbox.write("1.exr", include_bytes!("../fixtures/typed-paths-1.exr"));
    sandbox.write("2.exr", include_bytes!("../fixtures/typed-paths-2.exr"));
    sandbox.run("join 1.exr 2.exr -o whole.png");
    let whole = sandbox.png("whole.png");
    assert!(
        whole.command.starts_with("voxray render 'my steps.vox' --size 4x4"),
        "{}",
        whole.command
    );
    assert!(whole.size == (4, 4) && !whole.command.contains('/'), "{}", whole.command);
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
