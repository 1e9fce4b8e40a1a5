//! What the window knows of an installed Minecraft, and tells about its scenes.

use std::path::{Path, PathBuf};

use super::Session;
use crate::studio::RenderCommand;
use crate::{Frame, Installed, Opener, Result};

#[derive(Clone, Default)]
pub(crate) struct Installation {
    /// The user's packs, over the jar.
    pub packs: Opener,
    pub worlds: Vec<PathBuf>,
    /// The game's own that suits the scene, if one was found.
    jar: Option<PathBuf>,
    own_packs: Vec<PathBuf>,
    /// Where to look for jars, unless the user wants none.
    jars: Option<Installed>,
}

impl Installation {
    /// No pack is read until [`Self::for_scene`].
    pub fn new(own_packs: Vec<PathBuf>, jars: Option<Installed>, worlds: Vec<PathBuf>) -> Self {
        Self { worlds, own_packs, jars, ..Self::default() }
    }

    /// With the jar of the version that made the scene.
    pub fn for_scene(mut self, scene: Option<&Path>) -> Result<Self> {
        let suiting = |jars: &Installed| scene.map_or_else(|| jars.jar(), |it| jars.jar_for(it));
        self.jar = self.jars.as_ref().and_then(suiting);
        let wanted = || self.jar.iter().chain(&self.own_packs);
        if !self.packs.packs().eq(wanted()) {
            self.packs = Opener::with_packs(wanted())?;
        }
        Ok(self)
    }
}

impl Session {
    /// The command that draws `frame` again, with the packs and the dimension that the window has.
    pub fn command_for(&self, frame: &Frame) -> RenderCommand {
        let mut command = RenderCommand::new(self.world.path.as_deref(), frame);
        command.camera(&frame.camera);
        self.world.document.cut().into_iter().for_each(|region| command.region(region));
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
