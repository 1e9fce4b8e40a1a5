//! `voxray completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::Result;

#[derive(clap::Args)]
pub struct Args {
    /// The shell to write the script for
    shell: Shell,
}

pub fn run(args: Args) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut super::Cli::command(), "voxray", &mut script);
    super::print(&String::from_utf8_lossy(&script))
}
