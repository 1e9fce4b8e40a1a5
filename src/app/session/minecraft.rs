//! What the window knows of an installed Minecraft, and tells about its scenes.

use std::path::PathBuf;

use super::Session;
use crate::studio::RenderCommand;
use crate::{Frame, Opener};

#[derive(Default)]
pub(crate) struct Installation {
    /// The user's packs, over the jar.
    pub packs: Opener,
    /// The game's own, if it was found.
    pub jar: Option<PathBuf>,
    pub worlds: Vec<PathBuf>,
}

impl Session {
    pub fn take_installation(&mut self, installation: Installation) {
        self.installation = installation;
        self.name_the_jar();
    }

    /// The command that draws `frame` again, with the packs and the dimension that the window has.
    pub fn command_for(&self, frame: &Frame) -> RenderCommand {
        let mut command = RenderCommand::new(self.world.path.as_deref(), frame);
        command.camera(&frame.camera);
        let packs = self.installation.packs.packs().filter(|_| self.world.document.uses_packs());
        // A saved world knows its own.
        command.minecraft(packs, self.world.document.dimension().filter(|_| !self.world.is_kept()));
        command
    }

    pub(super) fn name_the_jar(&mut self) {
        if let Some(jar) =
            self.installation.jar.as_ref().filter(|_| self.world.document.uses_packs())
        {
            self.notices
                .tell(format!("Blocks are drawn with the installed game's {}", jar.display()));
        }
    }
}
