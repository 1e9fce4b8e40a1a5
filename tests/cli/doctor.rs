//! `voxray doctor`.

use std::fs;

use crate::sandbox::Sandbox;
use crate::support::is_refused;

fn report(sandbox: &Sandbox) -> String {
    fs::read_to_string(sandbox.path("voxray-report.txt")).unwrap()
}

/// Against theory, and of pictures that repeat.
const CHECKS_OF_EACH_WAY: usize = 13 + 2;

#[test]
fn a_sound_device_passes_each_way_of_tracing_that_it_has() {
    let sandbox = Sandbox::new();
    let (printed, has_both) = (sandbox.run("doctor --quick --validate"), sandbox.has_ray_queries());
    assert_eq!(printed, report(&sandbox));
    let checks = if has_both { 2 * CHECKS_OF_EACH_WAY + 1 } else { CHECKS_OF_EACH_WAY };
    assert_eq!(printed.matches("\nok  ").count(), checks, "{printed}");
    assert!(printed.contains("tracing=pipeline") && printed.contains("tracing=query") == has_both);
    assert_eq!(sandbox.list(""), ["voxray-report.txt"]);
}

#[test]
fn without_ray_queries_the_doctor_claims_nothing_of_them_and_asking_for_them_is_refused() {
    let sandbox = Sandbox::with_model();
    let without = |words: &str| {
        let mut command = sandbox.command(words);
        command.env("VOXRAY_FAULT", "queries=0");
        command
    };
    for options in ["", "--reference 1"] {
        let render = format!("render steps.vox -o a.png --set render.tracing=query {options}");
        is_refused(&mut without(&render), 1, &["has no ray queries", "auto or pipeline"]);
    }
    assert!(without("doctor --quick --validate").output().unwrap().status.success());
    let text = report(&sandbox);
    assert_eq!(text.matches("\nok  ").count(), CHECKS_OF_EACH_WAY, "{text}");
    assert!(text.contains("ray queries: no") && !text.contains("tracing=query"), "{text}");
    assert_eq!(sandbox.list(""), ["steps.vox", "voxray-report.txt"]);
}

#[test]
fn a_lost_device_and_a_missing_driver_still_leave_a_report_without_paths() {
    for (variable, value, cause) in [
        ("VOXRAY_FAULT", "lost=1", "lost"),
        ("VK_DRIVER_FILES", "/home/nobody/none.json", "driver"),
    ] {
        let sandbox = Sandbox::new();
        let output = sandbox.command("doctor --quick").env(variable, value).output().unwrap();
        let text = report(&sandbox);
        let failure = text.lines().find(|line| line.starts_with("FAILED"));
        assert!(failure.is_some_and(|line| line.contains(cause)), "{text}");
        assert!(output.status.code() == Some(1) && !text.contains("/home"), "{text}");
    }
}
