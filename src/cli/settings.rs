//! `voxray settings`.

use super::options::SettingsOptions;
use crate::Result;
use crate::files::{Remembered, settings_toml};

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
    super::print(&settings_toml(&args.settings.resolve(&remembered)?))
}
