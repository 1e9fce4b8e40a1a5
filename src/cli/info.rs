//! `voxray info`.

use std::fmt::Write;
use std::path::PathBuf;

use serde_json::Value;

use crate::Result;
use crate::world::{SavedWorld, Scene};

#[derive(clap::Args)]
pub struct Args {
    /// A .vox file or a saved .voxray world
    scene: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let facts = if SavedWorld::is_named(&args.scene) {
        SavedWorld::read(&args.scene)?.describe()
    } else {
        serde_json::json!(Scene::open(&args.scene)?.info())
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
