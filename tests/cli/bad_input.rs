//! Every mistake gets a status, a message with its cause, and no output file.

use std::process::Command;

use crate::sandbox::Sandbox;
use crate::support::is_refused;

/// With no Vulkan driver, the expected message proves that the refusal came before any rendering.
fn without_vulkan(sandbox: &Sandbox, words: &str) -> Command {
    let mut command = sandbox.command(words);
    let none = sandbox.path("no-driver.json");
    command.env("VK_DRIVER_FILES", &none).env("VK_ICD_FILENAMES", &none);
    command
}

#[test]
fn bad_options_are_usage_errors() {
    let sandbox = Sandbox::with_model();
    sandbox.write("t.toml", "[[key]]\ntime = 0\neye = [9, 9, 9]\nlook_at = [0, 0, 0]");
    for (options, cause) in [
        ("--size 0x0", "from 1 to"),
        ("--size 640", "such as 1280x720"),
        ("--size 99999999999x4", "from 1 to"),
        ("--eye 1,2", "three finite numbers"),
        ("--eye nan,0,0", "three finite numbers"),
        ("--eye 1e300,0,0 --look-at 0,0,0", "within"),
        ("--eye -1,2,3 --look-at -1,2,3", "the eye and the look-at point are both"),
        ("--fov 180", "between 0 and 180"),
        ("--fov -5", "between 0 and 180"),
        ("--frames 0", "--frames"),
        ("--reference 0", "--reference"),
        ("--frames 2 --reference 2", "cannot be used with"),
        ("--aperture 1", "--reference"),
        ("--denoise", "--reference"),
        ("--denoise --frames 2", "cannot be used with"),
        ("--reference 1 --aperture -1", "the aperture is -1"),
        ("--focus nan", "the focus distance"),
        ("--clock inf", "seconds from 0"),
        ("--fps nan", "--fps"),
        ("--view nromal", "normal"),
        ("--preset ultra", "baseline"),
        ("--spot moon", "forest"),
        ("--spot forest", "procedural world"),
        ("--projection cubemap --size 64x64", "--size 384x64"),
        ("--set world.sed=1", "did you mean world.seed?"),
        ("--set world.seed", "KEY=VALUE"),
        ("--set world.radius=wide", "world.radius: expected a whole number"),
        ("--set time.of_day=nan", "from 0 to 24"),
        ("--set time.of_day=25", "from 0 to 24"),
        ("--timings t.txt", ".json, .csv or .trace.json"),
        ("--frame-range 0..1", "--tour"),
        ("--tour t.toml --frame-range 3..3", "A below B"),
        ("--tour t.toml --frame-range 1..2", "the tour has 1 frames"),
        ("--tour t.toml --eye 1,2,3", "cannot be used with"),
    ] {
        let words = format!("render steps.vox -o out.png {options}");
        is_refused(&mut without_vulkan(&sandbox, &words), 2, &[cause]);
    }
    is_refused(
        &mut without_vulkan(&sandbox, "render -o out.bmp"),
        2,
        &["out.bmp", ".webp or .exr"],
    );
    assert_eq!(sandbox.list(""), ["steps.vox", "t.toml"]);
}

#[test]
fn bad_files_are_named_with_the_place_and_the_cause() {
    let sandbox = Sandbox::with_model();
    sandbox.write("typo.toml", "[world]\n\nraduis = 3\n");
    sandbox.write("huge.toml", "#".repeat(5 << 20));
    sandbox.write("empty", "");
    sandbox.write("cut.vox", &std::fs::read(sandbox.path("steps.vox")).unwrap()[..70]);
    std::fs::create_dir(sandbox.path("folder.png")).unwrap();
    let before = sandbox.list("");
    for (options, parts) in [
        ("-o a.png --config typo.toml", ["typo.toml, line 3, column 1", "world.radius?"]),
        ("-o a.png --config huge.toml", ["huge.toml", "limit of 1 MiB"]),
        ("-o a.png --config steps.vox", ["steps.vox", "binary"]),
        ("-o a.png --config absent.toml", ["cannot read", "absent.toml"]),
        ("-o a.png --tour huge.toml", ["huge.toml", "limit of 2 MiB"]),
        ("-o a.png --tour typo.toml", ["typo.toml, line 1", "[[key]]"]),
        ("-o a.png --tour empty", ["empty", "no keys"]),
        ("-o a.png cut.vox", ["error", "cut.vox"]),
        ("-o a.png absent.vox", ["error", "absent.vox"]),
        ("steps.vox -o absent/a.png", ["absent/a.png", "does not exist"]),
        ("steps.vox -o empty/%d.png", ["0.png", "cannot write"]),
        ("steps.vox -o folder.png", ["folder.png", "is a folder"]),
        ("steps.vox -o a.png --timings absent/t.csv", ["absent/t.csv", "does not exist"]),
    ] {
        is_refused(&mut without_vulkan(&sandbox, &format!("render {options}")), 1, &parts);
    }
    assert_eq!(sandbox.list(""), before);
}

#[test]
fn what_the_machine_lacks_is_named_with_a_remedy() {
    let sandbox = Sandbox::with_model();
    for words in ["devices", "render steps.vox -o a.png"] {
        is_refused(&mut without_vulkan(&sandbox, words), 1, &["Vulkan", "install"]);
    }
    let render = |options| sandbox.command(&format!("render steps.vox -o a.png {options}"));
    is_refused(&mut render("--device abacus"), 1, &["abacus", "voxray devices"]);
    is_refused(&mut render("--size 65000x8"), 2, &["65000"]);
    if cfg!(target_os = "linux") {
        is_refused(&mut sandbox.command("steps.vox"), 1, &["display", "voxray render"]);
    }
    assert!(without_vulkan(&sandbox, "info steps.vox").output().unwrap().status.success());
    assert_eq!(sandbox.list(""), ["steps.vox"]);
}

#[test]
fn layers_that_are_too_large_are_refused_before_the_photograph_is_traced() {
    let sandbox = Sandbox::with_model();
    let mut render =
        sandbox.command("render steps.vox -o a.exr --size 65000x8 --reference 1 --layers depth");
    // Any work for the device would end in another error.
    is_refused(render.env("VOXRAY_FAULT", "lost=0"), 2, &["65000x8", "--layers"]);
}
