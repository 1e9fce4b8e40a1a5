//! The commands that print: `settings`, `info`, `devices`, `completions` and `manual`.

use crate::sandbox::Sandbox;
use crate::support::{as_windows_saves, succeeds};

fn settings(sandbox: &Sandbox, options: &str) -> toml::Table {
    sandbox.run(&format!("settings {options}")).parse().unwrap()
}

#[test]
fn the_order_is_defaults_preset_file_set() {
    let sandbox = Sandbox::new();
    sandbox.write("my.toml", "[world]\nradius = 5\nseed = 6\n");
    let low = settings(&sandbox, "--preset low");
    assert_ne!(low, settings(&sandbox, ""));
    let mut expected = low;
    expected["world"]["radius"] = 5.into();
    expected["world"]["seed"] = 7.into();
    assert_eq!(settings(&sandbox, "--set world.seed=7 --config my.toml --preset low"), expected);
}

#[test]
fn printed_settings_read_back_however_they_are_saved() {
    let sandbox = Sandbox::new();
    let printed = sandbox.run("settings --preset high --set shadows.mode=hard --set time.of_day=6");
    assert!(printed.contains("of_day = 6.0\n"));
    sandbox.write("r\u{E9}glages 2.TOML", as_windows_saves(&printed.replace(".0\n", "\n")));
    assert_eq!(succeeds(sandbox.command("settings --config").arg("r\u{E9}glages 2.TOML")), printed);
}

#[cfg(target_os = "linux")]
#[test]
fn remembered_settings_yield_to_a_preset_except_for_the_keys() {
    let sandbox = Sandbox::new();
    std::fs::write(sandbox.remembered(), "world.seed = 77\nkeys.up = \"E\"").unwrap();
    let seed_and_key = |options| {
        let settings = settings(&sandbox, options);
        (settings["world"]["seed"] == 77.into(), settings["keys"]["up"] == "E".into())
    };
    assert_eq!(seed_and_key(""), (false, false));
    assert_eq!(seed_and_key("--remembered"), (true, true));
    assert_eq!(seed_and_key("--remembered --preset default"), (false, true));
}

#[test]
fn info_describes_a_model_under_any_name() {
    let sandbox = Sandbox::with_model();
    std::fs::rename(sandbox.path("steps.vox"), sandbox.path("\u{E9}tage 1.VOX")).unwrap();
    let info = |words| succeeds(sandbox.command(words).arg("\u{E9}tage 1.VOX"));
    let facts: serde_json::Value = info("info --json").parse().unwrap();
    assert_eq!((&facts["voxels"], &facts["size"]), (&40.into(), &vec![4, 4, 4].into()));
    assert!(info("info").contains("4, 4, 4"));
}

#[test]
fn devices_marks_one_as_chosen() {
    assert_eq!(Sandbox::new().run("devices").matches("   chosen\n").count(), 1);
}

#[test]
fn completions_know_options_and_their_values() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Sandbox::new().run(&format!("completions {shell}"));
        assert!(script.contains("frame-range") && script.contains("seabed"), "{shell}");
    }
}

#[test]
fn the_manual_page_has_every_command_and_its_options() {
    let page = Sandbox::new().run("manual");
    assert_eq!(page.matches("\n.TH voxray 1").count(), 1);
    for part in ["\"VOXRAY RENDER\"", "\"VOXRAY DOCTOR\"", r"\-\-frame\-range", "EXIT STATUS"] {
        assert!(page.contains(part), "{part}");
    }
}
