//! `voxray doctor`.

use std::path::PathBuf;

use crate::doctor::{self, Report};
use crate::{DeviceOptions, Error, ErrorKind, Result};

#[derive(clap::Args)]
pub struct Args {
    /// The report
    #[arg(short, long, value_name = "FILE", default_value = "voxray-report.txt")]
    output: PathBuf,
    /// Leave out the procedural world, whose shaders take longest to compile
    #[arg(long)]
    quick: bool,
    /// Use this device of `voxray devices`, by number or part of its name
    #[arg(long, value_name = "N_OR_NAME")]
    device: Option<String>,
    /// Turn on Vulkan validation, whose errors then count as failures
    #[arg(long)]
    validate: bool,
}

pub fn run(Args { output, quick, device, validate }: Args) -> Result<()> {
    if !crate::files::ends_with(&output, ".txt") {
        return Err(Error::usage(format!("{}: the name must end in .txt", output.display())));
    }
    crate::files::check_writable(&output)?;
    let mut report = Report::new(&output, super::print);
    doctor::examine(&DeviceOptions { device, validate }, !quick, &mut report)?;
    super::tell(&format!("The report is in {}.", output.display()));
    match report.failures() {
        0 => Ok(()),
        _ => Err(Error::new(
            ErrorKind::Unsupported,
            "not every check has passed; see FAILED in the report",
        )),
    }
}
