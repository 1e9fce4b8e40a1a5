//! `voxray render` of still views.

use crate::sandbox::{SMALL_WORLD, Sandbox, difference};

pub const STUDIO: &str = "steps.vox --size 48x27 --set sky.model=uniform";

#[test]
fn the_same_arguments_give_the_same_pixels_whatever_the_window_remembers() {
    let sandbox = Sandbox::new();
    let render = |name: &str, more: &str| {
        sandbox.run(&format!("render --size 48x27 --frames 3 {SMALL_WORLD} -o {name} {more}"));
        sandbox.png(name)
    };
    let first = render("first.png", "--validate");
    std::fs::write(sandbox.remembered(), "time.of_day = 23").unwrap();
    assert_eq!(first.size, (48, 27));
    assert_eq!(difference(&first.bytes, &render("again.png", "").bytes), 0.0);
    assert!(difference(&first.bytes, &render("other.png", "--set world.seed=5").bytes) > 1.0);
}

#[test]
fn a_png_records_the_command_that_makes_it_again() {
    let sandbox = Sandbox::with_model();
    sandbox.write("light.toml", "sun.azimuth = 200");
    sandbox.run(&format!("render {STUDIO} --config light.toml --fov 40 --frames 2 -o first.png"));
    let first = sandbox.png("first.png");
    std::fs::remove_file(sandbox.path("light.toml")).unwrap();
    sandbox.run(first.command.strip_prefix("voxray ").unwrap());
    assert!(difference(&first.bytes, &sandbox.png("picture.png").bytes) < 0.1);
}

#[test]
fn depth_is_written_linear_and_top_row_first_when_looking_straight_down() {
    let sandbox = Sandbox::with_model();
    let camera = "--eye 3.5,14,0.25 --look-at 3.5,0,0.25 --fov 20 --size 9x9";
    let options = "--view depth --frames 1 --set scene.ground=false --set sky.model=uniform";
    sandbox.run(&format!("render steps.vox {camera} {options} -o depth.exr"));
    let (width, depth) = sandbox.exr("depth.exr");
    assert_eq!((width, depth.len()), (9, 81));
    // The top step is at height 4, and the top of the picture is towards -Z, past its edge.
    assert!((depth[4 * 9 + 4][0] - 10.0).abs() < 1e-3, "{:?}", depth[4 * 9 + 4]);
    assert_eq!(depth[4][0], 0.0);
    assert!(depth[8 * 9 + 4][0] > 10.0);
}

#[test]
fn timings_have_every_frame_and_only_the_passes_that_ran() {
    let sandbox = Sandbox::with_model();
    let options = "--frames 3 --set ao.enabled=false --timings t.json";
    let table = sandbox.run(&format!("render {STUDIO} {options} -o a.png"));
    assert!(table.contains("gbuffer"));
    let timings = sandbox.json("t.json");
    assert_eq!(timings["size"], serde_json::json!([48, 27]));
    assert!(sandbox.run("devices").contains(timings["device"]["name"].as_str().unwrap()));
    let frames = timings["frames"].as_array().unwrap();
    assert_eq!(frames.len(), 3);
    for frame in frames {
        let passes = frame["passes"].as_object().unwrap();
        assert!(passes.contains_key("gbuffer") && !passes.contains_key("ao"));
        let sum: f64 = passes.values().map(|time| time.as_f64().unwrap()).sum();
        assert!(sum > 0.0 && sum <= frame["gpu_ms"].as_f64().unwrap() * 1.001);
    }
}

#[test]
fn the_reference_takes_as_many_samples_as_asked() {
    let sandbox = Sandbox::with_model();
    let render = |samples: u32| {
        sandbox.run(&format!("render {STUDIO} --reference {samples} -o r.png"));
        sandbox.png("r.png").bytes
    };
    let converged = render(96);
    assert!(difference(&render(16), &converged) < 0.5 * difference(&render(1), &converged));
}

#[test]
fn denoising_brings_few_samples_nearer_and_is_recorded() {
    let sandbox = Sandbox::with_model();
    let render = |options: &str| {
        let camera = "--eye 9,5,8 --look-at 3,2,3 --fov 40 --set sun.irradiance=0";
        sandbox.run(&format!("render {STUDIO} {camera} --reference {options} -o r.png"));
        sandbox.png("r.png")
    };
    let [converged, raw, denoised] = ["256", "4", "4 --denoise"].map(render);
    let [raw, filtered] = [&raw, &denoised].map(|it| difference(&it.bytes, &converged.bytes));
    assert!(filtered < 0.8 * raw, "{filtered} {raw}");
    sandbox.run(denoised.command.strip_prefix("voxray ").unwrap());
    assert!(difference(&denoised.bytes, &sandbox.png("picture.png").bytes) < 0.1);
}

#[test]
fn a_lens_blurs_what_is_out_of_focus_and_its_command_is_recorded() {
    let sandbox = Sandbox::with_model();
    let render = |lens: &str| {
        let camera = "--eye 9,5,8 --look-at 3,2,3 --fov 40";
        sandbox.run(&format!("render {STUDIO} {camera} --reference 24 {lens} -o r.png"));
        sandbox.png("r.png")
    };
    let [pinhole, focused, blurred] =
        ["", "--aperture 0.4", "--aperture 0.4 --focus 2"].map(render);
    let blur = |picture: &[u8]| difference(picture, &pinhole.bytes);
    assert!(blur(&blurred.bytes) > 2.0 * blur(&focused.bytes));
    sandbox.run(blurred.command.strip_prefix("voxray ").unwrap());
    assert!(difference(&blurred.bytes, &sandbox.png("picture.png").bytes) < 0.1);
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_whole_frames_and_a_valid_capture() {
    use std::process::{Command, Stdio};

    let sandbox = Sandbox::with_model();
    let words = format!("render {STUDIO} --frames 100000 -o out/%06d.png --timings t.json");
    let mut render = sandbox.command(&words).stdout(Stdio::null()).spawn().unwrap();
    crate::sandbox::wait_for("a frame", || sandbox.path("out/000001.png").exists().then_some(()));
    crate::support::succeeds(
        Command::new("sh").args(["-c", &format!("kill -INT {}", render.id())]),
    );
    assert_eq!(render.wait().unwrap().code(), Some(1));
    let written = sandbox.list("out");
    assert_eq!(sandbox.json("t.json")["frames"].as_array().unwrap().len(), written.len());
    assert!(written.iter().all(|name| sandbox.png(&format!("out/{name}")).size == (48, 27)));
}

#[test]
fn no_output_names_a_folder() {
    let sandbox = Sandbox::with_model();
    std::fs::create_dir_all(sandbox.path("anna/pack/assets")).unwrap();
    std::fs::rename(sandbox.path("steps.vox"), sandbox.path("anna/steps.vox")).unwrap();
    sandbox.write("anna/tour.toml", "key = [{ time = 0, eye = [9, 9, 9], look_at = [0, 0, 0] }]");
    let inputs = "--pack anna/pack --set sky.image=anna/dusk.hdr --set sky.model=uniform";
    for (options, file) in [
        ("--tour anna/tour.toml --frames 1 -o anna/a.png", "a.png"),
        ("--sheet --frames 1 -o anna/b.png", "b.png"),
        ("--sheet --frames 1 -o anna/b.png", "b.json"),
        ("--reference 1 --part 1/2 -o anna/c.exr", "c.exr"),
    ] {
        let mut command = sandbox.command(&format!("render {inputs} --size 8x8 {options}"));
        crate::support::succeeds(command.arg(sandbox.path("anna/steps.vox")));
        let bytes = std::fs::read(sandbox.path(&format!("anna/{file}"))).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        assert!(!text.contains("anna") && text.contains("voxray"), "{file}");
    }
    assert!(sandbox.png("anna/a.png").command.contains("render steps.vox "));
}

#[test]
#[cfg(target_os = "linux")]
fn the_first_render_shows_the_progress_of_compiling_on_a_terminal() {
    let sandbox = Sandbox::with_model();
    let render = r#"stty cols 100 rows 24; "$VOXRAY" render steps.vox --size 8x8 -o a.png"#;
    let mut terminal = std::process::Command::new("script");
    terminal.args(["--quiet", "--return", "--command", render, "/dev/null"]);
    terminal.current_dir(sandbox.path("")).env("VOXRAY", env!("CARGO_BIN_EXE_voxray"));
    terminal
        .env("SHELL", "/bin/sh")
        .env("TERM", "xterm")
        .env("XDG_CACHE_HOME", sandbox.path("cache"));
    // Only voxray's cache starts empty. Without the driver's, this would take half a minute.
    terminal.env("MESA_SHADER_CACHE_DIR", dirs::cache_dir().unwrap());
    let output = terminal.output().unwrap();
    let shown = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && shown.contains("(compiling shader "), "{shown}");
    assert!(sandbox.list("cache/voxray").iter().any(|name| name.starts_with("pipelines-")));
}
