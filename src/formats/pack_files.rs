//! The files that resource packs consist of, without reading them as packs.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::entry::split_at_zip;
use super::opener::Opener;
use crate::files::fingerprint::Fingerprint;

impl Opener {
    /// The zip that holds a pack, or the files of one that is a folder.
    pub fn files_of_pack(pack: &Path) -> Vec<PathBuf> {
        files_of(split_at_zip(pack).0)
    }

    /// Of what these packs hold, wherever they lie.
    pub fn fingerprint_of_packs(packs: &[PathBuf]) -> Fingerprint {
        let of_pack = |pack: &PathBuf| {
            let (outer, inner) = split_at_zip(pack);
            [Fingerprint::of_files(outer, &files_of(outer), u64::MAX), Fingerprint::of(inner)]
        };
        Fingerprint::of(packs.iter().flat_map(of_pack))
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
fn a_pack_within_a_zip_has_a_fingerprint_of_its_own_that_follows_the_zip() {
    use crate::formats::minecraft::testing::{write, zipped};
    let of = |content: &[u8], inner: &str| {
        let folder = tempfile::tempdir().unwrap();
        let zip = zipped(&[("a/pack/assets/x", content), ("b/pack/assets/x", b"other")]);
        let pack = [write(folder.path(), "all.zip", &zip).join(inner)];
        Opener::fingerprint_of_packs(&pack)
    };
    let first = of(b"old", "a/pack");
    assert_eq!(first, of(b"old", "a/pack"));
    assert!(first != of(b"new", "a/pack") && first != of(b"old", "b/pack"));
}
