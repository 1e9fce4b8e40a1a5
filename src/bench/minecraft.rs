//! What a Minecraft world costs as it grows, and beside the procedural one.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::race::{median, race};
use super::scenes::{self, Shot};
use super::{Bench, Row, anvil};
use crate::{Camera, Error, ErrorKind, Preset, Result, Scene, Spot};

pub const EYE: [f64; 3] = [0.5 * anvil::SIDE as f64, 100.0, 0.5 * anvil::SIDE as f64];
pub const TARGET: [f64; 3] = [EYE[0] + 40.0, 85.0, EYE[2] - 60.0];
const RUNS: usize = 3;

/// One `voxray render` of a single frame, as [`timed_render`] tells of it.
fn first_view(bench: &Bench, world: &Path, cache: Option<&Path>) -> Result<(f64, Option<f64>)> {
    let [eye, target] = [EYE, TARGET].map(|at| format!("{},{},{}", at[0], at[1], at[2]));
    let has_far_view = cache.is_some();
    let options = format!(
        "--size 160x90 --frames 1 --eye {eye} --look-at {target} --set horizon.enabled={has_far_view}"
    );
    timed_render(bench, world, &options, cache)
}

/// One `voxray render` of a world: its seconds, and the most memory that it held in MB. Only Linux
/// tells the latter.
pub fn timed_render(
    bench: &Bench,
    world: &Path,
    options: &str,
    cache: Option<&Path>,
) -> Result<(f64, Option<f64>)> {
    let run = || {
        let mut command = Command::new(std::env::current_exe()?);
        command.arg("render").arg(world).arg("-o").arg(world.with_extension("png"));
        command.args(options.split(' ')).args(["--device", &bench.device.info().name]);
        for change in &bench.changes {
            command.arg("--set").arg(format!("{}={}", change.field.key, change.value()));
        }
        command.envs(cache.map(|folder| ("VOXRAY_FAR_VIEW_CACHE", folder)));
        let (start, mut peak) = (Instant::now(), None);
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
        loop {
            if let Some(status) = child.try_wait()? {
                let said = child.stderr.take().map(std::io::read_to_string).transpose()?;
                let failure = || std::io::Error::other(said.unwrap_or_default().trim());
                return status
                    .success()
                    .then(|| (start.elapsed().as_secs_f64(), peak))
                    .ok_or_else(failure);
            }
            let status =
                std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let line = status
                .lines()
                .find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB"));
            peak =
                line.and_then(|number| number.parse::<f64>().ok()).map(|kb| kb * 1.024e-3).or(peak);
            std::thread::sleep(Duration::from_millis(20));
        }
    };
    run().map_err(|cause| {
        Error::new(ErrorKind::Io, format!("cannot render the benchmark's world: {cause}"))
    })
}

pub fn folder_for_worlds() -> Result<tempfile::TempDir> {
    tempfile::tempdir()
        .map_err(|cause| Error::new(ErrorKind::Io, format!("no folder for a world: {cause}")))
}

pub fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let folder = folder_for_worlds()?;
    let (region, cache) = (anvil::region_file()?, folder.path().join("cache"));
    let worlds = [1, 10, 100].map(|count| (count, folder.path().join(format!("world-{count}"))));
    worlds.iter().try_for_each(|(count, path)| anvil::write_world(path, &region, *count))?;

    // The first runs compile the shaders and fill the cache.
    first_view(bench, &worlds[0].1, None)?;
    first_view(bench, &worlds[0].1, Some(&cache))?;
    first_view(bench, &worlds[1].1, Some(&cache))?;
    let cold = first_view(bench, &worlds[2].1, Some(&cache))?.0;
    let mut rows =
        vec![Row::new("first view of 100 regions, waiting for all of a new far view", cold, "s")];
    for (name, cache) in [("without the far view", None), ("with it from the cache", Some(&*cache))]
    {
        let turn = |_| worlds.iter().map(|(_, world)| first_view(bench, world, cache)).collect();
        let runs = (0..bench.rounds.min(RUNS)).map(turn).collect::<Result<Vec<Vec<_>>>>()?;
        rows.push(Row::new(
            format!("first view of 1 region, {name}"),
            median(runs.iter().map(|it| it[0].0)),
            "s",
        ));
        rows.push(
            Row::new(
                format!("first view of 100 regions / 1, {name}"),
                median(runs.iter().map(|it| it[2].0 / it[0].0)),
                "x",
            )
            .at_most(1.3),
        );
        let memory = runs[0][2].1.zip(runs[0][1].1).map(|(hundred, ten)| hundred / ten);
        rows.extend(memory.map(|ratio| {
            Row::new(format!("peak memory, 100 regions / 10, {name}"), ratio, "x").at_most(1.2)
        }));
    }

    let forest = scenes::terrain("forest", Spot::Forest, |_| {})?;
    let scene = crate::Opener::default().with_cache(cache).open(&worlds[2].1)?;
    let world = Shot { scene, camera: Camera::look_at(EYE, TARGET)?, ..forest.clone() };
    let frame = |shot: &Shot, has_far_view| {
        let mut frame = shot.frame(bench.size, bench.settings(Preset::Default));
        Scene::suggest(&shot.scene, &mut frame.settings);
        frame.settings.horizon.enabled = has_far_view;
        frame
    };
    let rivals = [(&forest, true), (&world, true), (&world, false)];
    let [forest, far, near] = race(bench, rivals.map(|(shot, far)| (shot, frame(shot, far))))?;
    rows.push(
        Row::new("frame / that of the procedural forest", far.over(&forest), "x").at_most(1.5),
    );
    rows.push(
        Row::new("added by the far view", 100.0 * (far.over(&near) - 1.0), "%").at_most(25.0),
    );
    Ok(rows)
}
