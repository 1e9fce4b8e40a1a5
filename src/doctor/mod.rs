//! A self-test of the device, for a report from a machine that we cannot see.

mod checks;
mod report;

use std::collections::HashSet;
use std::env::consts::{ARCH, OS};
use std::time::Instant;

use self::checks::Reading;
pub use self::report::Report;
use crate::settings::Tracing;
use crate::studio::Capture;
use crate::{
    Camera, DeviceKind, DeviceOptions, Frame, Picture, Renderer, Result, Scene, Settings, Spot,
    list_devices,
};

/// The two ways trace the same rays, so their pictures differ by rounding alone: on average by no
/// more than this, out of 255.
const AGREEMENT: f64 = 1.0;
const COMPARED_FRAMES: u32 = 12;

/// Fails only if the report cannot be written. What goes wrong on the device is part of it.
pub fn examine(options: &DeviceOptions, with_world: bool, report: &mut Report) -> Result<()> {
    let started = Instant::now();
    report.line(&format!("voxray {} on {OS}, {ARCH}", env!("CARGO_PKG_VERSION")))?;
    let examined = open(options, report).and_then(|renderer| {
        let ways = renderer.device().ways_to_trace();
        let mut patient = Patient { renderer, ways, report };
        patient.hold_to_theory(&checks::settings())?;
        patient.repeat_pictures()?;
        patient.compare_in_room()?;
        if with_world { patient.compare_in_world() } else { Ok(()) }
    });
    if let Err(error) = examined {
        report.verdict(false, &error.to_string())?;
    }
    let (failures, seconds) = (report.failures(), started.elapsed().as_secs());
    report.line(&format!("\n{failures} failed, in {seconds} s"))
}

fn open(options: &DeviceOptions, report: &mut Report) -> Result<Renderer> {
    report.start("listing the devices")?;
    for (index, listed) in list_devices()?.iter().enumerate() {
        let (name, kind, driver) = (&listed.info.name, listed.info.kind, &listed.info.driver);
        let lacks: String = listed.missing.iter().map(|it| format!("; lacks {it}")).collect();
        report.line(&format!("device {index}: {name} ({kind}), driver {driver}{lacks}"))?;
    }
    report.start("opening the device")?;
    let renderer = Renderer::new(checks::scene()?, options)?;
    let device = renderer.device();
    let [vendor, model, driver] = device.driver_id;
    let answer = |has| if has { "yes" } else { "no" };
    let budget = renderer.memory_budget().map(|budget| format!("{} MiB", budget.granted >> 20));
    report.line(&format!(
        "testing {}: vendor {vendor:#06x}, device {model:#06x}, driver {driver:#x}\n\
         ray queries: {}; timestamps: {}; memory budget: {}; validation: {}",
        device.name,
        answer(device.has_ray_queries),
        answer(device.has_timestamps),
        budget.as_deref().unwrap_or("unknown"),
        answer(options.validate),
    ))?;
    Ok(renderer)
}

struct Patient<'a> {
    renderer: Renderer,
    ways: &'static [Tracing],
    report: &'a mut Report,
}

impl Patient<'_> {
    fn hold_to_theory(&mut self, settings: &Settings) -> Result<()> {
        let mut settings = settings.clone();
        for &way in self.ways {
            settings.render.tracing = way;
            self.report.line(&format!("\nAgainst theory, with render.tracing={way}"))?;
            for check in checks::all() {
                for &(reading, leeway) in check.readings {
                    let (name, expected) =
                        (format!("{}, {}", check.name, reading.name()), check.expected);
                    self.report.start(&name)?;
                    let value = check.measure(&mut self.renderer, &settings, reading)?;
                    let line = format!("{name:<45}{value:.4}, for {expected:.4} within {leeway}");
                    self.report.verdict((value - expected).abs() <= leeway, &line)?;
                }
            }
        }
        Ok(())
    }

    /// A device may build its structures, and meet what a ray passes through, in any order.
    fn repeat_pictures(&mut self) -> Result<()> {
        let mut frame = checks::garden_view()?;
        for &way in self.ways {
            frame.settings.render.tracing = way;
            self.report.line(&format!("\nThe same picture twice, with render.tracing={way}"))?;
            for reading in [Reading::Reference, Reading::RealTime] {
                let name = format!("leaves and glass, {}", reading.name());
                self.report.start(&name)?;
                let mut draw = || {
                    self.renderer.set_scene(checks::scene()?);
                    reading.picture(&mut self.renderer, &frame)
                };
                let (repeats, line) = repetition(&draw()?, &draw()?);
                self.report.verdict(repeats, &format!("{name:<45}{line}"))?;
            }
        }
        Ok(())
    }

    fn compare_in_room(&mut self) -> Result<()> {
        self.report.line("\nPipelines against ray queries")?;
        let camera = Camera::look_at([47.0, -16.0, -3.5], [49.0, -17.0, 2.0])?;
        self.compare("glass and a mirror ball", Frame::new(camera, [96, 54], checks::settings()))
            .map(drop)
    }

    /// Everything at once, at the size of a first window, with the time of each pass.
    fn compare_in_world(&mut self) -> Result<()> {
        let (scene, settings) = (Scene::procedural(), Settings::default());
        let camera = scene.spot_camera(Spot::Village, &settings)?;
        let size =
            if self.renderer.device().kind == DeviceKind::Cpu { [320, 180] } else { [1280, 720] };
        self.renderer.set_scene(scene);
        let captures = self.compare("a village", Frame::new(camera, size, settings))?;
        self.ways.iter().zip(captures).try_for_each(|(way, capture)| {
            let ([width, height], table) = (size, capture.summary());
            let title = format!("The village at {width}x{height}, with render.tracing={way}");
            self.report.line(&format!("\n{title}\n{}", table.trim_end()))
        })
    }

    fn compare(&mut self, name: &str, mut frame: Frame) -> Result<Vec<Capture>> {
        let (mut pictures, mut captures) = (Vec::new(), Vec::new());
        for &way in self.ways {
            self.report.start(&format!("{name}, with render.tracing={way}"))?;
            frame.settings.render.tracing = way;
            self.renderer.take_timings();
            checks::settle(&mut self.renderer, &frame, COMPARED_FRAMES)?;
            pictures.push(self.renderer.read_display()?);
            let mut capture = Capture::new(self.renderer.device(), frame.size);
            capture.frames.extend(self.renderer.take_timings());
            captures.push(capture);
        }
        match &pictures[..] {
            [pipelines, queries] => {
                let (agree, line) = agreement(pipelines, queries);
                self.report.verdict(agree, &format!("{name:<45}{line}"))?;
            }
            _ => self.report.line(&format!(
                "        {name:<45}not compared: this device has pipelines alone"
            ))?,
        }
        Ok(captures)
    }
}

/// Two pictures of one colour would agree, and prove nothing.
fn agreement(one: &Picture<u8>, other: &Picture<u8>) -> (bool, String) {
    let (one, other) = (one.pixels.as_flattened(), other.pixels.as_flattened());
    let sum: f64 = one.iter().zip(other).map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
    let difference = sum / one.len() as f64;
    let range = one.iter().max().zip(one.iter().min()).map_or(0, |(most, least)| most - least);
    let line = format!("{difference:.3} apart, at most {AGREEMENT}; they span {range} of 255");
    (difference <= AGREEMENT && range > 64, line)
}

/// A picture of a few colours would repeat, and prove nothing.
fn repetition(first: &Picture<f32>, second: &Picture<f32>) -> (bool, String) {
    let [first, second] = [first, second].map(|it| it.pixels.iter().map(|it| it.map(f32::to_bits)));
    let (count, colours) = (first.len(), HashSet::<_>::from_iter(first.clone()).len());
    let changed = first.zip(second).filter(|(one, other)| one != other).count();
    let line = format!("{changed} of {count} pixels differ; they have {colours} colours");
    (changed == 0 && 4 * colours > count, line)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_renderer_that_loses_light_fails_those_checks_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("report.txt");
        let mut report = Report::new(&path, |_| Ok(()));
        let renderer = Renderer::new(checks::scene().unwrap(), &DeviceOptions::default()).unwrap();
        let mut settings = checks::settings();
        settings.sun.irradiance *= 0.98;
        let mut patient = Patient { renderer, ways: &[Tracing::Pipeline], report: &mut report };
        patient.hold_to_theory(&settings).unwrap();
        let text = std::fs::read_to_string(path).unwrap();
        assert_eq!(
            (report.failures(), text.matches("FAILED  a sunlit floor").count()),
            (2, 2),
            "{text}"
        );
    }

    #[test]
    fn a_picture_repeats_only_if_every_bit_does_and_it_shows_something() {
        let picture = |values: [f32; 8]| Picture {
            size: [8, 1].into(),
            pixels: values.map(|it| [it; 3]).into(),
        };
        let ramp = std::array::from_fn(|at| at as f32);
        let mut nudged = ramp;
        nudged[5] = nudged[5].next_up();
        assert!(repetition(&picture(ramp), &picture(ramp)).0);
        assert!(!repetition(&picture(ramp), &picture(nudged)).0);
        assert!(!repetition(&picture([0.5; 8]), &picture([0.5; 8])).0);
    }

    #[test]
    fn leaves_and_glass_each_fill_a_fifth_of_the_picture_that_must_repeat() {
        let (scene, frame) = (checks::scene().unwrap(), checks::garden_view().unwrap());
        let (camera, mut seen) = (frame.camera, [0, 0]);
        for [x, y] in (0..100).map(|at| [at % 10, at / 10].map(|it| f64::from(it) / 10.0 - 0.45)) {
            let aside = 1.6 * x * camera.right() + y * camera.right().cross(camera.forward());
            let hit = scene.cast_ray(camera.eye, camera.forward() + aside, 50.0, &frame.settings);
            if let Some(crate::Target::Cell(_, block)) = hit.unwrap().map(|hit| hit.target) {
                let block = scene.block(block).unwrap();
                seen[0] += u32::from(block.cutout);
                seen[1] += u32::from(block.surface == crate::Surface::Glass);
            }
        }
        assert!(seen.iter().all(|count| *count >= 20), "{seen:?}");
    }

    #[test]
    fn pictures_agree_only_if_they_are_alike_and_show_something() {
        let picture =
            |dark, bright| Picture { size: [2, 1].into(), pixels: vec![[dark; 3], [bright; 3]] };
        assert!(agreement(&picture(9, 200), &picture(9, 201)).0);
        assert!(!agreement(&picture(9, 200), &picture(9, 203)).0);
        assert!(!agreement(&picture(0, 0), &picture(0, 0)).0);
    }
}
