//! The command line: one file for each command.

#[cfg(feature = "bench")]
mod bench;
mod completions;
mod devices;
mod doctor;
mod export;
mod info;
mod inputs;
mod interrupt;
mod join;
mod manual;
mod minecraft;
mod options;
mod render;
mod settings;
#[cfg(feature = "window")]
mod window;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::{Error, ErrorKind, Result};

/// A real-time voxel renderer on Vulkan ray tracing. Without a command it opens the window.
#[derive(Parser)]
#[command(name = "voxray", version, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[cfg(feature = "window")]
    #[command(flatten)]
    window: window::Args,
}

#[derive(Subcommand)]
enum Command {
    /// Render pictures without a display
    Render(Box<render::Args>),
    /// Put a photograph together from the files of `render --part`
    Join(join::Args),
    /// Run the standard benchmark
    #[cfg(feature = "bench")]
    Bench(bench::Args),
    /// Describe a scene file
    Info(info::Args),
    /// Write a region of a scene as a MagicaVoxel file
    Export(export::Args),
    /// List Vulkan devices, which one is chosen, and what the others lack
    Devices,
    /// Test the device, and write a report to attach to a bug
    Doctor(doctor::Args),
    /// Print the effective settings as TOML that --config reads back
    Settings(settings::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
    /// Print the manual page, for `man -l -`
    Manual,
}

/// Runs the command that the process was given. The status is 0 when done, 1 after a failure and
/// 2 for bad usage.
pub fn main() -> ExitCode {
    let cli = Cli::parse_from(wild::args_os());
    let outcome = match cli.command {
        #[cfg(feature = "window")]
        None => window::run(cli.window),
        #[cfg(not(feature = "window"))]
        None => Err(Error::usage("this voxray was built without its window; try `voxray render`")),
        Some(Command::Render(args)) => render::run(*args),
        Some(Command::Join(args)) => join::run(args),
        #[cfg(feature = "bench")]
        Some(Command::Bench(args)) => bench::run(args),
        Some(Command::Info(args)) => info::run(args),
        Some(Command::Export(args)) => export::run(args),
        Some(Command::Devices) => devices::run(),
        Some(Command::Doctor(args)) => doctor::run(args),
        Some(Command::Settings(args)) => settings::run(args),
        Some(Command::Completions(args)) => completions::run(args),
        Some(Command::Manual) => manual::run(),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    tell(&format!("error: {error}"));
    ExitCode::from(if error.kind() == ErrorKind::Usage { 2 } else { 1 })
}

/// Writes a result to stdout. A reader that has stopped early, as `head` does, is no failure.
fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Io, format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to stderr. `eprintln!` would panic, and so lose the work, once nobody reads that.
fn tell(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Whether both names lead to one file, which need not exist yet.
fn is_same_file(one: &Path, other: &Path) -> bool {
    let place = |path: &Path| {
        let folder = || std::path::absolute(path).ok()?.parent()?.canonicalize().ok();
        path.canonicalize().ok().or_else(|| Some(folder()?.join(path.file_name()?)))
    };
    place(one).is_some_and(|one| Some(one) == place(other))
}
