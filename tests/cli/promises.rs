//! What scripts and files of the first release rely on. These lists only ever grow.
//!
//! `tests/examples.rs` compiles that release's library example, and the terrain's pins hold its ground.

use serde_json::Value;

use crate::sandbox::Sandbox;

const SETTINGS: &str = include_str!("../fixtures/settings-0.1.toml");
const TOUR: &str = include_str!("../fixtures/tour-0.1.toml");
const WORLD: &[u8] = include_bytes!("../fixtures/version-1.voxray");

const OF_SETTINGS: &str = "--preset --config --set baseline low high";
const OF_SCENES: &str = "--size --view --timings --device --validate --eye --look-at --fov --spot \
    --tour --projection perspective orthographic panorama cubemap grassland forest desert mountains \
    coast seabed ruins final albedo normal position depth material instance motion direct indirect \
    ao variance history";

#[test]
fn every_flag_and_named_value_is_still_taken() {
    let sandbox = Sandbox::new();
    let render = "-o --output --frames --reference --fps --frame-range --aperture --focus --clock";
    let bench = "--json --only --scenes --size --rounds --reference --pictures --set --device speed \
        rays features world streaming quality";
    for (command, lists) in [
        ("", &[OF_SETTINGS, OF_SCENES, "--stamp --version"][..]),
        ("render", &[OF_SETTINGS, OF_SCENES, render]),
        ("bench", &[bench]),
        ("info", &["--json"]),
        ("export", &[OF_SETTINGS, "-o --output --from --to"]),
        ("settings", &[OF_SETTINGS, "--remembered"]),
        ("completions", &["bash zsh fish powershell elvish"]),
        ("devices", &[]),
    ] {
        let help = sandbox.run(&format!("{command} --help"));
        let words: Vec<_> = help.split([' ', ',', ':', ']', '\n']).collect();
        for word in lists.iter().flat_map(|list| list.split(' ')) {
            assert!(words.contains(&word), "voxray {command} has lost {word}");
        }
    }
}

#[test]
fn every_setting_key_takes_its_value_on_the_command_line() {
    let sandbox = Sandbox::new();
    let (stored, mut command) =
        (SETTINGS.parse::<toml::Table>().unwrap(), sandbox.command("settings"));
    let entries = || {
        stored.iter().flat_map(|(group, values)| {
            values.as_table().unwrap().iter().map(move |(key, value)| (group, key, value))
        })
    };
    for (group, key, value) in entries() {
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        command.arg("--set").arg(format!("{group}.{key}={text}"));
    }
    let now: toml::Table = crate::support::succeeds(&mut command).parse().unwrap();
    assert!(entries().count() > 100);
    entries().for_each(|(group, key, value)| assert_eq!(&now[group][key], value, "{group}.{key}"));
}

#[track_caller]
fn assert_has(value: &Value, fields: &str) {
    for field in fields.split(' ') {
        assert!(value.pointer(&format!("/{field}")).is_some(), "{field} is not in {value}");
    }
}

#[test]
fn info_and_the_benchmark_keep_their_fields() {
    let sandbox = Sandbox::with_model();
    sandbox.write("my.voxray", WORLD);
    let json = |words| sandbox.run(words).parse::<Value>().unwrap();
    assert_has(&json("info steps.vox --json"), "voxels size/2 instances models materials");
    assert_has(
        &json("info my.voxray --json"),
        "voxels size/2 corner/2 removed format generator player",
    );
    assert_has(
        &json("bench --json --only quality --scenes sphere --reference 1"),
        "version device/name device/type size/1 parts/0/name parts/0/rows/0/measure \
         parts/0/rows/0/value parts/0/rows/0/unit parts/0/rows/0/at_most",
    );
}

#[test]
fn timings_keep_their_fields() {
    let sandbox = Sandbox::with_model();
    sandbox.run("render steps.vox --frames 1 --size 32x18 --timings t.json -o x.png");
    let capture = sandbox.json("t.json");
    assert_has(&capture, "device/name device/type size/1");
    assert_has(&capture["frames"][0], "gpu_ms cpu_ms streaming_ms passes/gbuffer passes/atrous.0");
}

#[test]
fn its_tour_plays_to_the_last_key_and_is_left_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("tour.toml", TOUR);
    let keys = TOUR.parse::<toml::Table>().unwrap()["key"].as_array().unwrap().clone();
    let last = keys.last().unwrap()["time"].as_float().unwrap().ceil() as u32;
    let render = "render --tour tour.toml --fps 1 --frames 1 --size 16x9 --set terrain.version=1";
    sandbox.run(&format!("{render} --set world.radius=2 --frame-range {last}.. -o %d.png"));
    assert_eq!(sandbox.list(""), [format!("{last}.png"), "tour.toml".to_owned()]);
    assert_eq!(std::fs::read_to_string(sandbox.path("tour.toml")).unwrap(), TOUR);
}
