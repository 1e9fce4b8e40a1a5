//! Tells what a file is when it is not what was wanted, and what to do about it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::{Error, ErrorKind};

/// As much of a file as tells what it is.
pub const START_BYTES: usize = 256;

/// What is left where a file of any format should be, when fetching it went wrong.
pub fn stand_in(start: &[u8]) -> Option<&'static str> {
    let start = &start[..start.len().min(START_BYTES)];
    let text = String::from_utf8_lossy(start).to_lowercase();
    let text = text.trim_start_matches('\u{feff}').trim_start();
    if text.starts_with("version https://git-lfs") {
        Some("this is only a Git LFS pointer to the file; run `git lfs pull`")
    } else if text.starts_with("/annex/objects/") {
        Some("this is only a git-annex pointer to the file; run `git annex get`")
    } else if text.starts_with('<')
        && ["<!doctype html", "<html", "<head"].iter().any(|tag| text.contains(tag))
    {
        Some("this is a web page, saved in place of the file; use the page's download link")
    } else {
        None
    }
}

/// The same, or else another format that people take for a scene or a pack.
pub fn format(start: &[u8], name: &str) -> Option<&'static str> {
    const PICTURE: &str = "this is a picture; name a model, a build or a world, or light one by a .hdr or .exr with --sky";
    if let Some(what) = stand_in(start) {
        return Some(what);
    }
    let name = name.to_lowercase().replace(".tar.", ".tar-");
    let ending = name.rsplit_once('.').unwrap_or_default().1;
    Some(match (start, ending) {
        ([b'Q', b'B', b' ', b'2', ..], _) => {
            "this is a Qubicle Binary Tree (.qbt); export it from Qubicle as .qb or .vox"
        }
        ([b'Q', b'B', b'C', b'L', ..], _) => "this is a Qubicle project; export it as .qb or .vox",
        ([b'G', b'O', b'X', b' ', ..], _) => "this is a Goxel project; export it as .vox",
        ([b'V', b'X', b'M' | b'R', ..], _) => "this is a VoxEdit file; export it as .vox",
        (
            [b'R', b'a', b'r', b'!', ..]
            | [b'7', b'z', 0xBC, 0xAF, ..]
            | [0xFD, b'7', b'z', b'X', b'Z', ..],
            _,
        )
        | (_, "tar" | "tar-gz" | "tgz") => {
            "this is an archive of another kind than zip; unpack it first"
        }
        (
            [0x89, b'P', b'N', b'G', ..] | [0xFF, 0xD8, 0xFF, ..] | [b'G', b'I', b'F', b'8', ..],
            _,
        )
        | ([b'#', b'?', ..] | [0x76, 0x2F, 0x31, 0x01, ..], _) => PICTURE,
        ([b'g', b'l', b'T', b'F', ..], _) | (_, "gltf" | "obj" | "fbx" | "stl" | "ply") => {
            "this is a mesh of polygons; turn it into voxels, and save those as .vox"
        }
        (_, "mcstructure") => {
            "this is a structure of the Bedrock Edition; convert it to .schem or .litematic"
        }
        (_, "toml") => "this is a text file; give a tour with --tour, and settings with --config",
        _ => return None,
    })
}

/// `error` came of reading `path`. If that is only a [stand-in](stand_in), this says so instead.
pub fn explained(path: &Path, error: Error) -> Error {
    let mut start = Vec::new();
    // Opening a pipe again would wait for another writer.
    if path.is_file() {
        let _ = File::open(path).map(|file| file.take(START_BYTES as u64).read_to_end(&mut start));
    }
    stand_in(&start)
        .map_or(error, |what| Error::new(ErrorKind::Input, format!("{}: {what}", path.display())))
}
