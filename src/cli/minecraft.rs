//! The options for scenes of Minecraft.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::files::RenderCommand;
use crate::fingerprint::Fingerprint;
use crate::formats::split_at_zip;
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

    /// Adds them to the command that a picture records.
    pub fn record(&self, command: &mut RenderCommand) {
        command.minecraft(self.pack.iter().map(AsRef::as_ref), self.dimension.as_deref());
    }

    /// The zips, and the files of the packs that are folders.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.pack.iter().flat_map(|pack| files_of(split_at_zip(pack).0))
    }

    /// Of what the packs hold.
    pub fn fingerprint(&self) -> Fingerprint {
        let of_pack = |pack: &PathBuf| {
            let (outer, inner) = split_at_zip(pack);
            [Fingerprint::of_files(outer, &files_of(outer), u64::MAX), Fingerprint::of(inner)]
        };
        Fingerprint::of(self.pack.iter().flat_map(of_pack))
    }

    /// For the scene that the command names.
    pub fn opener(&self, packs: &Opener) -> Opener {
        self.dimension.as_ref().map_or_else(|| packs.clone(), |name| packs.in_dimension(name))
    }
}

/// Whatever else lies in a pack's folder, such as new pictures, is no part of it.
fn files_of(pack: &Path) -> Vec<PathBuf> {
    /// A pack may lie four folders deep, and has its overlays in a fifth.
    const DEEPEST_ASSETS: usize = 6;
    let has_name = |path: &Path, wanted: &[&str]| {
        let mut names = path.strip_prefix(pack).unwrap_or(path).iter();
        names.any(|name| wanted.iter().any(|wanted| name.eq_ignore_ascii_case(wanted)))
    };
    let entries = WalkDir::new(pack).follow_links(true).into_iter();
    let entries =
        entries.filter_entry(|it| it.depth() <= DEEPEST_ASSETS || has_name(it.path(), &["assets"]));
    let files = entries.flatten().filter(|it| it.file_type().is_file()).map(|it| it.into_path());
    files
        .filter(|it| it == pack || has_name(it, &["assets", "pack.mcmeta", "version.json"]))
        .collect()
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

#[cfg(test)]
#[test]
fn a_pack_within_a_zip_has_a_fingerprint_of_its_own_that_follows_the_zip() {
    use crate::formats::minecraft::testing::{write, zipped};
    let of = |content: &[u8], inner: &str| {
        let folder = tempfile::tempdir().unwrap();
        let zip = zipped(&[("a/pack/assets/x", content), ("b/pack/assets/x", b"other")]);
        let pack = vec![write(folder.path(), "all.zip", &zip).join(inner)];
        MinecraftOptions { pack, dimension: None }.fingerprint()
    };
    let first = of(b"old", "a/pack");
    assert_eq!(first, of(b"old", "a/pack"));
    assert!(first != of(b"new", "a/pack") && first != of(b"old", "b/pack"));
}
