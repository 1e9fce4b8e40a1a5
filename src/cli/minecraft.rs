//! The options for scenes of Minecraft.

use std::path::PathBuf;

use crate::studio::RenderCommand;
use crate::{Fingerprint, Opener};

#[derive(clap::Args)]
#[command(next_help_heading = "Minecraft")]
pub struct MinecraftOptions {
    /// Draw blocks with a resource pack, client jar or mod jar, zipped or not; later ones win
    #[arg(long, value_name = "PATH")]
    pub pack: Vec<PathBuf>,
    /// Of a world: overworld, nether, end, or a custom one
    #[arg(long, value_name = "NAME", requires = "scene")]
    dimension: Option<String>,
}

impl MinecraftOptions {
    /// Adds them to the command that a picture records.
    pub fn record(&self, command: &mut RenderCommand) {
        command.minecraft(self.pack.iter().map(AsRef::as_ref), self.dimension.as_deref());
    }

    /// The zips, and the files of the packs that are folders.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.pack.iter().flat_map(|pack| Opener::files_of_pack(pack))
    }

    /// Of what the packs hold.
    pub fn fingerprint(&self) -> Fingerprint {
        Opener::fingerprint_of_packs(&self.pack)
    }

    /// For the scene that the command names.
    pub fn opener(&self, packs: &Opener) -> Opener {
        self.dimension.as_ref().map_or_else(|| packs.clone(), |name| packs.in_dimension(name))
    }
}

#[cfg(test)]
#[test]
fn a_recorded_command_names_the_packs_in_order_and_the_dimension() {
    let pack = vec!["client.jar".into(), "my pack".into()];
    let camera = crate::Camera::look_at([0.0; 3], [1.0; 3]).unwrap();
    let frame = crate::Frame::new(camera, [4, 4], crate::Settings::default());
    let mut command = RenderCommand::new(None, &frame);
    MinecraftOptions { pack, dimension: Some("nether".to_owned()) }.record(&mut command);
    assert!(command.finish().contains("--pack client.jar --pack 'my pack' --dimension nether"));
}
