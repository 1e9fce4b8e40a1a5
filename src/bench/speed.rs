//! Frame times, as ratios between configurations.

use glam::IVec3;

use super::race::{Laps, race};
use super::scenes::{self, Shot};
use super::{Bench, Row};
use crate::settings::{ReliefMode, Tracing};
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

pub fn against_baseline(bench: &Bench) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    let forest = landscape("forest", Spot::Forest)?;
    let shots = [forest, landscape("mountains", Spot::Mountains)?, scenes::courtyard(IVec3::ZERO)];
    for shot in shots.into_iter().filter(|shot| bench.wants(shot)) {
        let rival = |preset| (&shot, shot.frame(bench.size, bench.settings(preset)));
        let [baseline, default] = race(bench, [Preset::Baseline, Preset::Default].map(rival))?;
        let (name, ratio) = (shot.name, baseline.over(&default));
        rows.push(frame_row(format!("{name}: baseline"), &baseline));
        rows.push(frame_row(format!("{name}: default"), &default));
        rows.push(Row::new(format!("{name}: baseline / default"), ratio, "x").at_least(4.0));
        if default.pass_ms("horizon") > 0.0 {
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
    let traced = |tracing| variant(bench, &forest, |settings| settings.render.tracing = tracing);
    // Bare rays find no light to adapt to, so both rivals trace every ray.
    let (shot, frame) = variant(bench, &forest, |settings| {
        (settings.render.adaptive_rays, settings.ao.share_ray) = (false, false);
    });
    let bare = Frame { bare: true, ..frame.clone() };
    let rivals = [(shot, frame), (shot, bare), traced(Tracing::Pipeline), traced(Tracing::Query)];
    let [full, bare, pipeline, query] = race(bench, rivals)?;

    let overhead =
        |pass| Row::new(format!("{pass} / its bare rays"), full.pass_over(&bare, pass), "x");
    let mut rows =
        Vec::from(["gbuffer", "direct", "indirect", "ao"].map(|pass| overhead(pass).at_most(1.5)));
    if bench.device.has_ray_query() {
        rows.push(Row::new("frame with pipelines / with ray queries", pipeline.over(&query), "x"));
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
