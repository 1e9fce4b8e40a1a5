//! What tells an output from any other: its options, and the content of its inputs.

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::args::Args;
use super::output::Output;
use super::shoot::Shoot;
use crate::Fingerprint;
use crate::studio::{self, Sheet};

/// No sky's image is larger, and one that is gets refused without being read.
const MOST_SKY_BYTES: u64 = 2 << 30;

/// Those of the files that the scenes of a command share, which are read once.
pub struct SharedFiles {
    packs: Fingerprint,
    skies: HashMap<PathBuf, Fingerprint>,
}

/// Of all outputs of one scene.
#[derive(Clone, Copy)]
pub struct Fingerprints(Fingerprint);

impl SharedFiles {
    pub fn new(args: &Args) -> Self {
        Self { packs: args.options.minecraft.fingerprint(), skies: HashMap::new() }
    }

    fn sky(&mut self, path: &Path) -> Fingerprint {
        let read = || Fingerprint::of_file(path, MOST_SKY_BYTES);
        *self.skies.entry(path.to_owned()).or_insert_with(read)
    }
}

impl Fingerprints {
    pub fn new(shoot: &Shoot, shared: &mut SharedFiles) -> Self {
        let options = Fingerprint::of([env!("CARGO_PKG_VERSION"), &shoot.recipe()]);
        let all = [options, shoot.document.fingerprint(), shared.packs].into_iter();
        let skies = shoot.skies().map(|sky| shared.sky(sky));
        Self(Fingerprint::of(all.chain(shoot.tour().map(|tour| tour.fingerprint)).chain(skies)))
    }

    /// Of the file that holds these frames.
    pub fn of(self, frames: &Range<u64>) -> Fingerprint {
        let [start, end] = [frames.start, frames.end].map(u64::to_le_bytes);
        Fingerprint::of([self.0.as_ref(), &start, &end])
    }

    /// Whether the file for these frames is there, whole and as this command would make it.
    pub fn is_finished(self, args: &Args, output: &Output, frames: &Range<u64>) -> bool {
        let (path, fingerprint) = (output.path(frames.start), self.of(frames));
        studio::is_finished(&path, output.format, fingerprint, args.part)
            && (!args.sheet || Sheet::has_list(&path, fingerprint))
    }
}
