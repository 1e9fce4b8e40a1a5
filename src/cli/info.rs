//! `voxray info`.

use std::fmt::Write;
use std::path::PathBuf;

use serde_json::Value;

use super::minecraft::MinecraftOptions;
use super::options::{SettingsOptions, open_scene, warn};
use crate::Result;

#[derive(clap::Args)]
pub struct Args {
    /// A model, a schematic, a Minecraft world or a saved .voxray world
    scene: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    minecraft: MinecraftOptions,
    #[command(flatten)]
    settings: SettingsOptions,
}

pub fn run(args: Args) -> Result<()> {
    let document = open_scene(Some(&args.scene), &args.minecraft)?;
    let (scene, settings) = (&document.scene, args.settings.resolve(&[])?);
    let mut facts = document.in_pose(scene.pose_at(&settings, 0.0)).describe()?;
    let later = scene.take_warnings();
    later.iter().for_each(|warning| warn(warning));
    if args.json {
        facts["warnings"] = [scene.warnings(), &later].concat().into();
        return super::print(&format!("{facts:#}\n"));
    }
    let mut text = format!("{}\n", args.scene.display());
    for (name, value) in facts.as_object().into_iter().flatten() {
        let _ = writeln!(text, "  {:<16}{}", name.replace('_', " "), plain(value));
    }
    super::print(&text)
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
        Value::Object(entries) => {
            let entries = entries.iter().map(|(name, value)| format!("{name} {}", plain(value)));
            entries.collect::<Vec<_>>().join(", ")
        }
        other => other.to_string(),
    }
}
