//! The picture that people see, under the real sky and with all effects: its error as shown, and
//! the time of the same frames.

use std::path::Path;

use super::error::{detail, difference, flip_as_shown};
use super::quality::{FPS, SIZE, STILL_FRAMES, after, flown};
use super::race::median;
use super::scenes::{self, Shot};
use super::{Bench, Row};
use crate::{Camera, Frame, Picture, Preset, Renderer, Result, Scene, Settings, Spot};

/// A place at an hour, on a seed that nothing was tuned for.
pub struct View {
    pub shot: Shot,
    /// Blocks a second.
    pub speed: f64,
    /// The most FLIP still and in flight, and the least detail in flight.
    targets: [f64; 3],
}

pub fn all() -> Result<Vec<View>> {
    let views: [(_, _, _, fn(&mut Settings), _, _); 4] = [
        (
            "forest at noon",
            Spot::Forest,
            101,
            |it| it.time.of_day = 12.0,
            16.0,
            [0.05, 0.055, 93.0],
        ),
        ("coast at dusk", Spot::Coast, 202, |it| it.time.of_day = 17.8, 16.0, [0.05, 0.055, 93.0]),
        ("ruins at night", Spot::Ruins, 303, |it| it.time.of_day = 22.0, 5.0, [0.065, 0.075, 90.0]),
        ("seabed", Spot::Seabed, 404, |it| it.time.of_day = 13.0, 4.0, [0.05, 0.065, 88.0]),
    ];
    let view = |(name, spot, seed, light, speed, targets)| {
        Ok(View { shot: scenes::terrain_of_seed(name, spot, seed, light)?, speed, targets })
    };
    views.into_iter().map(view).collect()
}

/// The last frame of a second of sideways flight that ends at `frame`, with the clock running, and
/// the median milliseconds of its second half.
pub fn in_flight(renderer: &mut Renderer, frame: &Frame, speed: f64) -> Result<(Picture<u8>, f64)> {
    renderer.restart();
    for frames_left in (0..=FPS as u32).rev() {
        let ago = f64::from(frames_left) / FPS;
        let frame = Frame { seconds: frame.seconds - ago, ..flown(frame, speed, -ago) };
        renderer.load(&frame, |_, _| {})?;
        renderer.render(&frame)?;
    }
    let picture = renderer.read_display()?;
    let timings = renderer.take_timings();
    Ok((picture, median(timings.iter().rev().take(FPS as usize / 2).map(|frame| frame.gpu_ms))))
}

pub fn still(renderer: &mut Renderer, frame: &Frame) -> Result<Picture<u8>> {
    renderer.restart();
    after(renderer, frame, STILL_FRAMES)?;
    renderer.read_display()
}

pub(super) fn measure(bench: &Bench) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for View { shot, speed, targets } in all()?.into_iter().filter(|view| bench.wants(&view.shot)) {
        let (name, mut renderer) = (shot.name, bench.renderer(&shot.scene)?);
        let [default, baseline] = [Preset::Default, Preset::Baseline]
            .map(|preset| Frame { seconds: 10.0, ..shot.frame(SIZE, bench.settings(preset)) });
        let reference = reference(bench, name, &mut renderer, &default)?;
        let settled = still(&mut renderer, &default)?;
        let (flying, ms) = in_flight(&mut renderer, &default, speed)?;
        let error = |picture| flip_as_shown(picture, &reference);
        let kept = |picture| 100.0 * detail(picture) / detail(&reference);
        rows.extend([
            Row::new(format!("{name}: FLIP, still"), error(&settled), "").at_most(targets[0]),
            Row::new(format!("{name}: FLIP at {speed} blocks/s"), error(&flying), "")
                .at_most(targets[1]),
            Row::new(format!("{name}: detail kept in flight"), kept(&flying), "%")
                .at_least(targets[2]),
            Row::new(format!("{name}: time of those frames"), ms, "ms"),
        ]);
        let (slow, ms) = in_flight(&mut renderer, &baseline, speed)?;
        rows.extend([
            Row::new(format!("{name}: the baseline's FLIP in that flight"), error(&slow), ""),
            Row::new(format!("{name}: the baseline's time"), ms, "ms"),
        ]);
        bench
            .keep_pictures(name, [("still", &settled), ("flight", &flying), ("baseline", &slow)])?;
    }
    if bench.wants_name("start") {
        rows.extend(measure_ao(bench)?);
    }
    Ok(rows)
}

/// What AO does to the view that the window opens with.
fn measure_ao(bench: &Bench) -> Result<Vec<Row>> {
    let (scene, settings) = (Scene::procedural(), bench.settings(Preset::Default));
    let camera = scene.default_camera(&settings, 16.0 / 9.0, Camera::DEFAULT_FOV);
    let (mut renderer, mut frame) = (bench.renderer(&scene)?, Frame::new(camera, SIZE, settings));
    let reference = reference(bench, "start", &mut renderer, &frame)?;
    let with = still(&mut renderer, &frame)?;
    frame.settings.ao.enabled = false;
    let without = still(&mut renderer, &frame)?;
    bench.keep_pictures("start", [("still", &with), ("without-ao", &without)])?;
    let error = |picture| flip_as_shown(picture, &reference);
    Ok(vec![
        Row::new("start: changed by AO", difference(&with, &without), "/255"),
        Row::new("start: FLIP; at most that without AO", error(&with), "").at_most(error(&without)),
    ])
}

fn reference(
    bench: &Bench,
    name: &str,
    renderer: &mut Renderer,
    frame: &Frame,
) -> Result<Picture<u8>> {
    let samples = bench.reference_samples.div_ceil(2);
    let kind = format!("reference-{samples}");
    if let Some(kept) = bench
        .picture_path(name, &kind)
        .as_deref()
        .and_then(read_png)
        .filter(|kept| kept.size == frame.size)
    {
        return Ok(kept);
    }
    let picture = renderer.photograph(frame, samples, |_, _| Ok(()))?.display;
    bench.keep_pictures(name, [(&kind, &picture)])?;
    Ok(picture)
}

/// `None` if there is no such picture, which is then rendered again.
fn read_png(path: &Path) -> Option<Picture<u8>> {
    let mut reader = png::Decoder::new(std::io::BufReader::new(std::fs::File::open(path).ok()?))
        .read_info()
        .ok()?;
    let mut bytes = vec![0; reader.output_buffer_size()?];
    let info = reader.next_frame(&mut bytes).ok()?;
    let is_rgb = (info.color_type, info.bit_depth) == (png::ColorType::Rgb, png::BitDepth::Eight);
    is_rgb.then(|| Picture {
        size: [info.width, info.height].into(),
        pixels: bytes.as_chunks().0.to_vec(),
    })
}
