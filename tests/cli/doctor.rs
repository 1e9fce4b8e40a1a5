//! `voxray doctor`.

use std::fs;

use crate::sandbox::Sandbox;

fn report(sandbox: &Sandbox) -> String {
    fs::read_to_string(sandbox.path("voxray-report.txt")).unwrap()
}

#[test]
fn a_sound_device_passes_both_ways_of_tracing() {
    let sandbox = Sandbox::new();
    let printed = sandbox.run("doctor --quick --validate");
    assert_eq!(printed, report(&sandbox));
    assert_eq!(printed.matches("\nok  ").count(), 2 * 13 + 1, "{printed}");
    assert!(printed.contains("tracing=pipeline") && printed.contains("tracing=query"));
    assert_eq!(sandbox.list(""), ["voxray-report.txt"]);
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
