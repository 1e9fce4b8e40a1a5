//! `voxray settings`.

use super::options::SettingsOptions;
use crate::{Remembered, Result};

#[derive(clap::Args)]
pub struct Args {
    /// Include what the window has remembered
    #[arg(long)]
    remembered: bool,
    #[command(flatten)]
    settings: SettingsOptions,
}

pub fn run(args: Args) -> Result<()> {
    let file = Remembered::locate().filter(|_| args.remembered);
    let remembered = file.map_or(Ok(Vec::new()), |file| file.load())?;
    super::print(&args.settings.resolve(&remembered)?.to_toml())
}
