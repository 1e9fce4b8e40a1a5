//! Captures of per-pass times, as JSON, CSV or a Chrome trace.

use std::io::{self, Write};
use std::path::Path;

use glam::UVec2;
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::files::{ends_with, write_atomically};
use crate::settings::CaptureFormat;
use crate::{DeviceInfo, Error, FrameTimings, Result};

/// The format that a capture's file name asks for.
pub fn capture_format(path: &Path) -> Result<CaptureFormat> {
    let formats = [CaptureFormat::Trace, CaptureFormat::Json, CaptureFormat::Csv];
    formats.into_iter().find(|format| ends_with(path, format.ending())).ok_or_else(|| {
        let name = path.display();
        Error::usage(format!("{name}: a timing file's name must end in .json, .csv or .trace.json"))
    })
}

/// The time of each pass that ran, in order; a pass that ran twice is summed.
pub fn pass_totals(frame: &FrameTimings) -> Vec<(&str, f64)> {
    let mut totals: Vec<(&str, f64)> = Vec::new();
    for pass in &frame.passes {
        match totals.iter_mut().find(|(name, _)| *name == pass.name) {
            Some((_, total)) => *total += pass.ms,
            None => totals.push((&pass.name, pass.ms)),
        }
    }
    totals
}

/// The timings of a run of frames.
pub struct Capture {
    device: CaptureDevice,
    /// Of the frames, in pixels.
    pub size: UVec2,
    /// In order.
    pub frames: Vec<FrameTimings>,
}

/// A device as JSON names it.
#[derive(Serialize)]
pub struct CaptureDevice {
    /// As the driver gives it.
    pub name: String,
    /// As `voxray devices` lists it.
    #[serde(rename = "type")]
    pub kind: String,
}

impl From<&DeviceInfo> for CaptureDevice {
    fn from(device: &DeviceInfo) -> Self {
        Self { name: device.name.clone(), kind: device.kind.to_string() }
    }
}

#[derive(Serialize)]
struct JsonCapture<'a> {
    device: &'a CaptureDevice,
    size: UVec2,
    frames: Vec<JsonFrame<'a>>,
}

#[derive(Serialize)]
struct JsonFrame<'a> {
    gpu_ms: f64,
    cpu_ms: f64,
    streaming_ms: f64,
    #[serde(serialize_with = "in_order")]
    passes: Vec<(&'a str, f64)>,
}

fn in_order<S: Serializer>(passes: &[(&str, f64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(passes.iter().copied())
}

impl Capture {
    /// Without frames yet.
    pub fn new(device: &DeviceInfo, size: UVec2) -> Self {
        Self { device: device.into(), size, frames: Vec::new() }
    }

    /// As JSON, CSV or a Chrome trace, by the ending of `path`.
    pub fn save(&self, path: &Path) -> Result<()> {
        let format = capture_format(path)?;
        write_atomically(path, |file| match format {
            CaptureFormat::Json => self.write_json(file),
            CaptureFormat::Csv => self.write_csv(file),
            CaptureFormat::Trace => self.write_trace(file),
        })
    }

    /// A table of median times over all frames, where a pass that did not run counts as 0.
    pub fn summary(&self) -> String {
        let row = |name: &str, time: &dyn Fn(&FrameTimings) -> f64| {
            let mut times: Vec<_> = self.frames.iter().map(time).collect();
            times.sort_by(f64::total_cmp);
            format!("{name:<24}{:>10.3}\n", times.get(times.len() / 2).unwrap_or(&0.0))
        };
        let mut table = format!("{:<24}{:>10}\n", "pass", "median ms");
        for name in self.pass_names() {
            table += &row(name, &|frame| time_of(frame, name).unwrap_or(0.0));
        }
        table + &row("GPU frame", &|frame| frame.gpu_ms) + &row("CPU frame", &|frame| frame.cpu_ms)
    }

    fn pass_names(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for pass in self.frames.iter().flat_map(|frame| &frame.passes) {
            if !names.contains(&pass.name.as_str()) {
                names.push(&pass.name);
            }
        }
        names
    }

    fn write_json(&self, file: &mut impl Write) -> io::Result<()> {
        let frames = self.frames.iter().map(|frame| JsonFrame {
            gpu_ms: frame.gpu_ms,
            cpu_ms: frame.cpu_ms,
            streaming_ms: frame.streaming_ms,
            passes: pass_totals(frame),
        });
        let capture =
            JsonCapture { device: &self.device, size: self.size, frames: frames.collect() };
        serde_json::to_writer_pretty(&mut *file, &capture)?;
        writeln!(file)
    }

    fn write_csv(&self, file: &mut impl Write) -> io::Result<()> {
        let names = self.pass_names();
        let columns = [&["frame", "gpu_ms", "cpu_ms", "streaming_ms"], names.as_slice()].concat();
        writeln!(file, "{}", columns.join(","))?;
        for (index, frame) in self.frames.iter().enumerate() {
            write!(file, "{index}")?;
            let totals = [frame.gpu_ms, frame.cpu_ms, frame.streaming_ms].map(Some);
            for time in totals.into_iter().chain(names.iter().map(|name| time_of(frame, name))) {
                write!(file, ",{}", time.map_or_else(String::new, |ms| format!("{ms:.6}")))?;
            }
            writeln!(file)?;
        }
        Ok(())
    }

    /// The CPU and the GPU have separate clocks, so frames are laid end to end on two tracks.
    fn write_trace(&self, file: &mut impl Write) -> io::Result<()> {
        const CPU: u32 = 1;
        const GPU: u32 = 2;
        let track = |track: u32, name: &str| {
            let args = json!({ "name": name });
            json!({ "ph": "M", "pid": 1, "tid": track, "name": "thread_name", "args": args })
        };
        write!(file, "{{\"displayTimeUnit\":\"ms\",\"traceEvents\":[\n{}", track(CPU, "CPU"))?;
        write!(file, ",\n{}", track(GPU, &self.device.name))?;
        let mut clock = 0.0;
        for frame in &self.frames {
            let totals = [(CPU, "frame", 0.0, frame.cpu_ms), (GPU, "frame", 0.0, frame.gpu_ms)];
            let passes = frame.passes.iter().map(|pass| (GPU, &*pass.name, pass.start_ms, pass.ms));
            for (tid, name, start, ms) in totals.into_iter().chain(passes) {
                // Rounding both ends, not the length, keeps neighbours from overlapping.
                let [ts, end] = [start, start + ms].map(|ms| ((clock + ms) * 1e3_f64).round());
                let event = json!({"ph": "X", "pid": 1, "tid": tid, "name": name, "ts": ts, "dur": end - ts});
                write!(file, ",\n{event}")?;
            }
            clock += frame.gpu_ms.max(frame.cpu_ms);
        }
        writeln!(file, "\n]}}")
    }
}

fn time_of(frame: &FrameTimings, name: &str) -> Option<f64> {
    frame.passes.iter().filter(|pass| pass.name == name).map(|pass| pass.ms).reduce(|a, b| a + b)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::PassTiming;

    fn saved_as(name: &str) -> String {
        let frame = |passes: &[(&str, f64, f64)]| FrameTimings {
            gpu_ms: 8.0,
            cpu_ms: 1.0,
            streaming_ms: 0.5,
            passes: (passes.iter())
                .map(|&(name, start_ms, ms)| PassTiming { name: name.to_owned(), start_ms, ms })
                .collect(),
        };
        let capture = Capture {
            device: CaptureDevice {
                name: "A \"quoted\" device".to_owned(),
                kind: "cpu".to_owned(),
            },
            size: UVec2::new(4, 3),
            frames: vec![
                frame(&[("blas", 0.0, 1.0), ("ao", 1.0, 4.0), ("blas", 5.0, 2.0)]),
                frame(&[("ao", 2.0, 5.0)]),
            ],
        };
        let folder = tempfile::tempdir().unwrap();
        capture.save(&folder.path().join(name)).unwrap();
        std::fs::read_to_string(folder.path().join(name)).unwrap()
    }

    #[test]
    fn json_sums_repeated_passes_and_leaves_out_those_that_did_not_run() {
        let capture: serde_json::Value = saved_as("t.JSON").parse().unwrap();
        assert_eq!(capture["device"], json!({"name": "A \"quoted\" device", "type": "cpu"}));
        assert_eq!(capture["size"], json!([4, 3]));
        assert_eq!(capture["frames"][0]["passes"], json!({"blas": 3.0, "ao": 4.0}));
        assert_eq!(capture["frames"][1]["passes"], json!({"ao": 5.0}));
    }

    #[test]
    fn csv_has_a_column_for_each_pass() {
        assert_eq!(
            saved_as("t.csv").replace(".000000", ""),
            "frame,gpu_ms,cpu_ms,streaming_ms,blas,ao\n0,8,1,0.500000,3,4\n1,8,1,0.500000,,5\n"
        );
    }

    #[test]
    fn a_trace_places_passes_in_microseconds() {
        let trace: serde_json::Value = saved_as("t.trace.json").parse().unwrap();
        assert_eq!(
            trace["traceEvents"].as_array().unwrap().last().unwrap(),
            &json!({"ph": "X", "pid": 1, "tid": 2, "name": "ao", "ts": 10_000.0, "dur": 5000.0})
        );
    }
}
