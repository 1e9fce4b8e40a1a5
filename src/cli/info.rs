//! `voxray info`.

use std::fmt::Write;
use std::path::PathBuf;

use serde_json::Value;

use super::minecraft::MinecraftOptions;
use super::options::{SettingsOptions, open_saved, open_scene, warn};
use crate::Result;
use crate::formats::saved::SavedWorld;
use crate::scene::Scene;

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
    let facts = if SavedWorld::is_named(&args.scene) {
        let (scene, world) = open_saved(&args.scene, &args.minecraft)?;
        let mut facts = world.describe();
        if args.json {
            facts["warnings"] = scene.warnings().into();
        }
        facts
    } else {
        describe(&open_scene(Some(&args.scene), &args.minecraft)?, &args)?
    };
    if args.json {
        return super::print(&format!("{facts:#}\n"));
    }
    let mut text = format!("{}\n", args.scene.display());
    for (name, value) in facts.as_object().into_iter().flatten() {
        let _ = writeln!(text, "  {:<16}{}", name.replace('_', " "), plain(value));
    }
    super::print(&text)
}

fn describe(scene: &Scene, args: &Args) -> Result<Value> {
    let settings = args.settings.resolve(&[])?;
    let mut facts = match scene.minecraft_world() {
        Some(world) => world.describe()?,
        None => {
            let mut facts = serde_json::json!(scene.info());
            if let Some(posed) = scene.baked(scene.pose_at(&settings, 0.0)).info() {
                (facts["voxels"], facts["size"]) = (posed.voxels.into(), posed.size.into());
            }
            facts["poses"] = scene.poses().into();
            facts
        }
    };
    if let Some(names) = scene.unknown_blocks() {
        facts["unknown_blocks"] = names.into();
    }
    let later = scene.take_warnings();
    later.iter().for_each(|warning| warn(warning));
    if args.json {
        facts["warnings"] = [scene.warnings(), &later].concat().into();
    }
    Ok(facts)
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
