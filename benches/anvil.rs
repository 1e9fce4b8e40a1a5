//! Decodes one region to cells with voxray and with the `fastanvil` crate, on one thread each.
//!
//! `cargo bench --bench anvil [-- REGION]`. Without a file it takes the one that voxray writes.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Instant;

use fastanvil::{Chunk, JavaChunk, Region};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const ROUNDS: usize = 5;

/// Goes by palette indices, which is that crate's quickest way through a section.
fn count_with_fastanvil(path: &Path) -> Result<u64> {
    let mut voxels = 0;
    for stored in Region::from_stream(File::open(path)?)?.iter() {
        let JavaChunk::Post18(chunk) = JavaChunk::from_bytes(&stored?.data)? else {
            return Err("the region must be of version 1.18 or later".into());
        };
        let sections = chunk.sections.iter().filter(|_| chunk.status().ends_with("full"));
        for states in sections.flat_map(|tower| tower.sections()).map(|it| &it.block_states) {
            let is_block: Vec<_> =
                states.palette().iter().map(|it| !it.name().ends_with("air")).collect();
            voxels += match states.try_iter_indices() {
                Some(indices) => indices.filter(|index| is_block[*index]).count() as u64,
                None => 4096 * u64::from(is_block[0]),
            };
        }
    }
    Ok(voxels)
}

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = match std::env::args().skip(1).find(|argument| !argument.starts_with('-')) {
        Some(path) => PathBuf::from(path),
        None => {
            voxray::anvil::write_world(folder.path(), &voxray::anvil::region_file()?, 1)?;
            folder.path().join("r.0.0.mca")
        }
    };
    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        let start = Instant::now();
        let (ours, between) = (voxray::anvil::count_voxels(&path)?, start.elapsed());
        assert_eq!(ours, count_with_fastanvil(&path)?, "the two count other voxels");
        rounds.push([between, start.elapsed() - between].map(|time| 1e3 * time.as_secs_f64()));
    }
    rounds.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
    let [ours, theirs] = rounds[ROUNDS / 2];
    println!(
        "voxray {ours:.0} ms, fastanvil {theirs:.0} ms: {:.2} x (target: under 1)",
        ours / theirs
    );
    Ok(())
}
