//! `voxray manual`.

use std::io;

use clap::{Command, CommandFactory};
use clap_mangen::Man;

use crate::Result;

const ENDING: &str = "\
.SH \"EXIT STATUS\"
0 when done, 1 after a failure, and 2 for bad usage.
.SH FILES
.TP
$XDG_CONFIG_HOME/voxray/settings.toml
What the window remembers. \\fBvoxray settings\\fR prints every key.
.TP
$XDG_CACHE_HOME/voxray
Compiled pipelines and far views. It is safe to delete.
";

pub fn run() -> Result<()> {
    let mut command = super::Cli::command().disable_help_subcommand(true);
    command.build();
    super::print(&page(&command).expect("memory can be written to"))
}

/// One page, with a section for each command.
fn page(command: &Command) -> io::Result<String> {
    let (man, mut page) = (Man::new(command.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    let mut page = String::from_utf8_lossy(&page).into_owned();
    for command in command.get_subcommands() {
        let (man, mut section) = (Man::new(command.clone()), Vec::new());
        man.render_description_section(&mut section)?;
        man.render_synopsis_section(&mut section)?;
        man.render_options_section(&mut section)?;
        page += &format!(".SH \"VOXRAY {}\"\n", command.get_name().to_uppercase());
        let section = String::from_utf8_lossy(&section).replace(".SH DESCRIPTION\n", "");
        page += &section.replace(".SH ", ".SS ");
    }
    Ok(page + ENDING)
}
