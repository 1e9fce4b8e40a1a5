//! The files that a scene was read from.

use std::path::Path;
use std::sync::Arc;

use super::Scene;
use crate::fingerprint::Fingerprint;
use crate::formats::saved::Player;
use crate::formats::source_file::SourceFile;

#[derive(Clone, Default)]
pub(super) struct Provenance {
    pub source: Option<Arc<SourceFile>>,
    /// Of the saved world that it has its edits from.
    pub saved: Option<Fingerprint>,
    pub player: Option<Player>,
}

impl Scene {
    /// Of all that it was read from, wherever that lies. Later edits and packs are not part of it.
    pub(crate) fn fingerprint(&self) -> Fingerprint {
        let Provenance { source, saved, .. } = &self.provenance;
        let of_source = source.iter().flat_map(|it| [it.fingerprint(), Fingerprint::of(&it.inner)]);
        Fingerprint::of(of_source.chain(*saved))
    }

    /// The model, the schematic or the Minecraft world that it has its cells from.
    pub(crate) fn source_path(&self) -> Option<&Path> {
        self.provenance.source.as_ref().map(|source| &*source.path)
    }

    /// Where the player of a saved world starts. A model starts framed instead.
    pub(crate) fn player(&self) -> Option<Player> {
        self.provenance.player.filter(|_| !self.offer().whole)
    }

    pub(super) fn with_source(mut self, source: SourceFile) -> Self {
        self.provenance.source = Some(Arc::new(source));
        self
    }
}
