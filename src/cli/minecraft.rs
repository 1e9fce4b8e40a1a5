//! The options for scenes of Minecraft.

use std::path::PathBuf;

use crate::{Opener, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Minecraft")]
pub struct MinecraftOptions {
    /// Draw blocks with a resource pack, client jar or mod jar, zipped or not; later ones win
    #[arg(long, value_name = "PATH")]
    pack: Vec<PathBuf>,
    /// Of a world: overworld, nether, end, or a custom one
    #[arg(long, value_name = "NAME", requires = "scene")]
    dimension: Option<String>,
}

impl MinecraftOptions {
    /// `jar` lies under the packs.
    pub fn packs(&self, jar: Option<&PathBuf>) -> Result<Opener> {
        Opener::with_packs(jar.into_iter().chain(&self.pack))
    }

    /// For the scene that the command names.
    pub fn opener(&self, packs: &Opener) -> Opener {
        self.dimension.as_ref().map_or_else(|| packs.clone(), |name| packs.in_dimension(name))
    }
}
