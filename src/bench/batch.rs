//! Many models in one `voxray render`, against one command for each.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use glam::IVec3;

use super::{Bench, Row};
use crate::files::io_error;
use crate::formats::export::Export;
use crate::{Block, Error, ErrorKind, Region, Result, Scene, Settings};

const MODELS: usize = 50;
/// Single commands are timed for every so many models, and stand for all.
const STRIDE: usize = 10;
/// The larger the picture, the less start-up counts.
const SIZES: [&str; 2] = ["64x64", "128x128"];

pub(super) fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let failed = |cause| io_error("write models in", &std::env::temp_dir(), &cause);
    let folder = tempfile::tempdir().map_err(failed)?;
    let names: Vec<_> = (0..MODELS).map(|number| format!("{number}.vox")).collect();
    for (number, name) in (0..).zip(&names) {
        fs::write(folder.path().join(name), towers(number)?).map_err(failed)?;
    }
    let time = |names: &[String], size| seconds(bench, folder.path(), names, size);
    // This fills the driver's cache of shaders.
    time(&names[..1], SIZES[0])?;
    let mut rows = Vec::new();
    for size in SIZES {
        let apart = names.chunks(STRIDE).map(|names| time(&names[..1], size));
        let (apart, together) = (apart.sum::<Result<f64>>()? * STRIDE as f64, time(&names, size)?);
        rows.push(Row::new(format!("{MODELS} models at {size} in one command"), together, "s"));
        let measure = format!("{MODELS} commands at {size} / that one");
        rows.push(Row::new(measure, apart / together, "x").at_least(5.0));
    }
    Ok(rows)
}

/// A `.vox` file of nine towers within 16 voxels a side.
fn towers(number: i32) -> Result<Vec<u8>> {
    let scene = Scene::empty();
    for tower in 0..9 {
        let size = IVec3::new(4, 2 + (number + 7 * tower * tower) % 15, 4);
        let block = scene.add_block(Block::matte([0.1 * tower as f32, 0.4, 0.2]))?;
        scene.fill(Region::sized(6 * IVec3::new(tower % 3, 0, tower / 3), size), block)?;
    }
    Ok(Export::new(&scene, &Settings::default(), scene.bounds(), |_, _| Ok(()))?.bytes)
}

fn seconds(bench: &Bench, folder: &Path, names: &[String], size: &str) -> Result<f64> {
    let (start, device) = (Instant::now(), &bench.device.info().name);
    let options = ["--size", size, "--device", device, "-o", "{name}.png"];
    let run = |program| {
        Command::new(program).current_dir(folder).arg("render").args(names).args(options).output()
    };
    let output = std::env::current_exe().and_then(run);
    let output = output.map_err(|cause| io_error("start", "voxray".as_ref(), &cause))?;
    if !output.status.success() {
        let why =
            format!("a render has failed: {}", String::from_utf8_lossy(&output.stderr).trim());
        return Err(Error::new(ErrorKind::Internal, why));
    }
    Ok(start.elapsed().as_secs_f64())
}
