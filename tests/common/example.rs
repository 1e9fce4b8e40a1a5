//! Building an example, for the tests that run one.

use std::process::Command;

/// The example's program. `cargo test` leaves the examples as they were when it is told which tests
/// to build, so this builds it.
pub fn example(name: &str) -> Command {
    let build = ["build", "--release", "--locked", "--message-format=json", "--example", name];
    let output = Command::new(env!("CARGO")).args(build).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let program = String::from_utf8(output.stdout).unwrap().lines().find_map(|line| {
        let message: serde_json::Value = line.parse().ok()?;
        let program = message["executable"].as_str();
        program.filter(|_| message["target"]["name"] == name).map(str::to_owned)
    });
    Command::new(program.unwrap())
}
