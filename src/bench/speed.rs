//! Frame times, as ratios between configurations.

use glam::IVec3;

use super::race::{Laps, race, race_on};
use super::scenes::{self, Shot};
use super::{Bench, Row, moving};
use crate::settings::{ReliefMode, Subsample, Tracing};
use crate::{Frame, Preset, Result, Settings, Spot};

fn landscape(name: &'static str, spot: Spot) -> Result<Shot> {
    scenes::terrain(name, spot, |_| {})
}

/// The default preset, with one edit.
fn variant<'a>(
    bench: &Bench,
    shot: &'a Shot,
    edit: impl FnOnce(&mut Settings),
) -> (&'a Shot, Frame) {
    let mut frame = shot.frame(bench.size, bench.settings(Preset::Default));
    edit(&mut frame.settings);
    (shot, frame)
}

fn frame_row(measure: String, laps: &Laps) -> Row {
    Row::new(measure, laps.frame_ms(), "ms").with_passes(laps.passes())
}

/// Worlds that nothing was tuned on.
const SEEDS: [(&str, u64); 3] = [("seed 101", 101), ("seed 202", 202), ("seed 303", 303)];

pub fn against_baseline(bench: &Bench) -> Result<Vec<Row>> {
    let mut heats = Vec::new();
    for (name, seed) in SEEDS {
        let shot = scenes::terrain_of_seed(name, Spot::Forest, seed, |_| {})?;
        heats.push((format!("{name} by pipelines"), shot.clone(), Some(Tracing::Pipeline)));
        heats.extend(
            bench
                .device
                .info()
                .has_ray_queries
                .then(|| (format!("{name} by ray queries"), shot, Some(Tracing::Query))),
        );
    }
    let usual = [
        landscape("forest", Spot::Forest)?,
        landscape("mountains", Spot::Mountains)?,
        scenes::courtyard(IVec3::ZERO),
    ];
    heats.extend(usual.map(|shot| (shot.name.to_owned(), shot, None)));

    let mut rows = Vec::new();
    for (name, shot, tracing) in heats.into_iter().filter(|(name, ..)| bench.wants_name(name)) {
        let rival = |preset| {
            let mut frame = shot.frame(bench.large_size, bench.settings(preset));
            frame.settings.render.tracing = tracing.unwrap_or(frame.settings.render.tracing);
            (&shot, frame)
        };
        let [baseline, default] = race(bench, [Preset::Baseline, Preset::Default].map(rival))?;
        rows.push(frame_row(format!("{name}: baseline"), &baseline));
        rows.push(frame_row(format!("{name}: default"), &default));
        rows.push(
            Row::new(format!("{name}: baseline / default"), baseline.over(&default), "x")
                .at_least(bench.least_speed_up()),
        );
        if default.pass_ms("horizon") > 0.0 && tracing.is_none() {
            let added =
                default.pass_ms("horizon") / (default.frame_ms() - default.pass_ms("horizon"));
            rows.push(
                Row::new(format!("{name}: added by the horizon"), 100.0 * added, "%").at_most(25.0),
            );
        }
    }
    Ok(rows)
}

pub fn ray_passes(bench: &Bench) -> Result<Vec<Row>> {
    let forest = landscape("forest", Spot::Forest)?;
    // The yardstick traces every ray, so the passes must too.
    let (shot, frame) = variant(bench, &forest, |settings| {
        (settings.render.adaptive_rays, settings.ao.share_ray) = (false, false);
        settings.render.subsample = Subsample::Off;
    });
    let mut renderer = [bench.renderer(&shot.scene)?];
    let [laps] = race_on(bench, &mut renderer, [(shot, Frame { bare: true, ..frame })])?;
    let mut rows = Vec::new();
    for (pass, rays) in renderer[0].bare_rays()? {
        let bare = format!("bare_{pass}");
        rows.push(
            Row::new(format!("{pass} / its bare rays"), laps.pass_over_pass(pass, &bare), "x")
                .at_most(1.5),
        );
        rows.push(Row::new(
            format!("{pass}: bare rays a second"),
            rays / laps.pass_ms(&bare) / 1e3,
            "M",
        ));
    }

    if bench.device.info().has_ray_queries {
        let traced =
            |tracing| variant(bench, &forest, |settings| settings.render.tracing = tracing);
        let [pipeline, query] = race(bench, [Tracing::Pipeline, Tracing::Query].map(traced))?;
        rows.push(Row::new("frame with pipelines / with ray queries", pipeline.over(&query), "x"));
    }
    Ok(rows)
}

/// What depends on how large things are in pixels, and so is timed at the large size.
pub fn shortcuts(bench: &Bench) -> Result<Vec<Row>> {
    fn large<'a>(
        bench: &Bench,
        shot: &'a Shot,
        edit: impl FnOnce(&mut Settings),
    ) -> (&'a Shot, Frame) {
        let (shot, frame) = variant(bench, shot, edit);
        (shot, Frame { size: bench.large_size.into(), ..frame })
    }
    let (forest, crowded) = (landscape("forest", Spot::Forest)?, moving::crowded_forest()?);
    let edited = moving::edited_forest()?;
    let full = |settings: &mut Settings| settings.render.subsample = Subsample::Off;
    let rivals = [
        large(bench, &forest, |_| {}),
        large(bench, &forest, full),
        large(bench, &crowded, |_| {}),
        large(bench, &edited, |_| {}),
        large(bench, &forest, |settings| settings.fog.shafts = false),
    ];
    let [usual, traced, crowd, edited, plain_air] = race(bench, rivals)?;
    let mut rows = vec![
        Row::new(
            "G-buffer with every pixel traced / subsampled",
            traced.pass_over(&usual, "gbuffer"),
            "x",
        ),
        Row::new(
            "G-buffer while a chunk in view changes in every frame / none does",
            edited.pass_over(&usual, "gbuffer"),
            "x",
        ),
        Row::new("added by 1,000 moving instances", 100.0 * (crowd.over(&usual) - 1.0), "%")
            .at_most(20.0)
            .with_passes(crowd.passes()),
        Row::new("added by tracing the air", 100.0 * (usual.over(&plain_air) - 1.0), "%")
            .at_most(10.0),
    ];

    for shot in [forest, landscape("seabed", Spot::Seabed)?] {
        let shot = Shot { leeway: 0.0, ..shot };
        let pinned = large(bench, &shot, |settings| settings.render.skybox = true);
        let [usual, traced, pinned] =
            race(bench, [large(bench, &shot, |_| {}), large(bench, &shot, full), pinned])?;
        let row = |what, laps: &Laps| {
            Row::new(
                format!("{}: G-buffer {what} / from the skybox", shot.name),
                laps.pass_over(&pinned, "gbuffer"),
                "x",
            )
        };
        rows.extend([
            row("subsampled", &usual).at_least(3.0),
            row("traced", &traced).with_passes(pinned.passes()),
        ]);
    }
    Ok(rows)
}

pub fn features(bench: &Bench) -> Result<Vec<Row>> {
    let forest = landscape("forest", Spot::Forest)?;
    let [near, far] =
        race(bench, [13, 40].map(|radius| variant(bench, &forest, |it| it.world.radius = radius)))?;
    let mut rows = vec![Row::new("radius 40 / radius 13", far.over(&near), "x").at_most(1.5)];

    let [solid, cut] =
        race(bench, [false, true].map(|on| variant(bench, &forest, |it| it.leaves.cutout = on)))?;
    rows.push(Row::new("forest with cut-out leaves / solid ones", cut.over(&solid), "x"));

    // No ruin is in view here, so this is the price of being ready for one.
    let mountains = landscape("mountains", Spot::Mountains)?;
    let without = |it: &mut Settings| {
        (it.lamps.enabled, it.leaves.cutout, it.relief.mode) = (false, false, ReliefMode::Flat);
    };
    let ready = variant(bench, &mountains, |_| {});
    let [plain, ready, twin] =
        race(bench, [variant(bench, &mountains, without), ready.clone(), ready])?;
    let measure = "mountains with lamps, cut-outs and relief on / off";
    rows.push(Row::new(measure, ready.over(&plain), "x").at_most(1.1));
    rows.push(Row::new("noise of the machine: one frame / itself", twin.over(&ready), "x"));

    let rooms = [scenes::lamp_room(8), scenes::partly_lit_room(1000, 8), scenes::lamp_room(1000)];
    let [few, mostly_unlit, many] =
        race(bench, rooms.each_ref().map(|room| variant(bench, room, |_| {})))?;
    rows.push(Row::new("1,000 lamps / 8 lamps", many.over(&few), "x").at_most(1.5));

    // A thousand blocks slow every ray, glowing or not. This is the cost of their light alone.
    let ratio = many.over(&mostly_unlit);
    rows.push(Row::new("1,000 lamps / the same blocks, 8 lit", ratio, "x").at_most(1.5));

    let wall = scenes::brick_wall();
    let modes: [_; 5] = std::array::from_fn(|index| ReliefMode::ALL[index]);
    let laps = race(bench, modes.map(|mode| variant(bench, &wall, |it| it.relief.mode = mode)))?;
    for (mode, with_relief) in modes.iter().zip(&laps).skip(1) {
        let ratio = with_relief.over(&laps[0]);
        rows.push(Row::new(format!("brick wall with relief {mode} / flat"), ratio, "x"));
    }
    Ok(rows)
}
