//! `voxray export`.

use std::io::Write;
use std::path::PathBuf;

use glam::IVec3;
use indicatif::{ProgressBar, ProgressFinish};

use super::interrupt;
use super::minecraft::MinecraftOptions;
use super::options::{SettingsOptions, cell, open_scene, warn};
use crate::files::{check_writable, ends_with, write_atomically};
use crate::{Error, ErrorKind, Region, Result};

#[derive(clap::Args)]
pub struct Args {
    /// A model, a schematic, a Minecraft world or a saved .voxray world; leave it out for the procedural world
    scene: Option<PathBuf>,
    /// The .vox file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The cell in one corner [default: all of a model, or the box of a world's edits]
    #[arg(long, value_name = "X,Y,Z", value_parser = cell, requires = "to")]
    #[arg(allow_hyphen_values = true)]
    from: Option<IVec3>,
    /// The cell in the opposite corner, which is included
    #[arg(long, value_name = "X,Y,Z", value_parser = cell, requires = "from")]
    #[arg(allow_hyphen_values = true)]
    to: Option<IVec3>,
    #[command(flatten)]
    minecraft: MinecraftOptions,
    #[command(flatten)]
    settings: SettingsOptions,
}

pub fn run(Args { scene, output, from, to, minecraft, settings: options }: Args) -> Result<()> {
    if !ends_with(&output, ".vox") {
        return Err(Error::usage(format!("{}: the name must end in .vox", output.display())));
    }
    let mut inputs = options.inputs(scene.as_deref(), &minecraft);
    check_writable(&output)?;
    let settings = options.resolve(&[])?;
    let document = open_scene(scene.as_deref(), &minecraft)?;
    let document = document.in_pose(document.scene.pose_at(&settings, 0.0));
    inputs.add("the source of the saved world", document.source_path());
    inputs.spare(&output)?;
    let settings = options.fit(&settings, &document.scene)?;
    let region =
        from.zip(to).map(|(from, to)| Region::between(from, to)).or_else(|| document.bounds());
    let region = region.ok_or_else(|| {
        Error::usage("the landscape has no end; choose a region with --from X,Y,Z --to X,Y,Z")
    })?;

    interrupt::catch();
    let bar = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
    let export = document.export(&settings, region, move |done, total| {
        bar.set_length(total);
        bar.set_position(done);
        if interrupt::requested() {
            return Err(Error::new(ErrorKind::Io, "interrupted; nothing was written"));
        }
        Ok(())
    })?;
    document.scene.take_warnings().iter().chain(&export.losses).for_each(|warning| warn(warning));
    write_atomically(&output, |file| file.write_all(&export.bytes))?;
    super::print(&format!("{}: {}\n", output.display(), export.summary()))
}
