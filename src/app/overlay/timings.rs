//! The panel of per-pass times, the frame graph and counts.

use std::collections::VecDeque;
use std::time::Instant;

use egui::ecolor::Hsva;
use egui::{Color32, Context, Rect, vec2};

use super::columns::{Columns, Sheet};
use super::{Status, theme};
use crate::FrameTimings;
use crate::studio::pass_totals;

/// The rows of the title, the device, the totals and the graph, which stay together.
const HEAD_ROWS: usize = 11;
const COUNTS: usize = 9;
const GRAPH_FRAMES: usize = 64;
/// The figures are means over this many frames, so that they can be read.
const MEAN_FRAMES: usize = 16;

#[derive(Default)]
pub struct Timings {
    /// Oldest first, each with when it was seen to finish.
    frames: VecDeque<(FrameTimings, Instant)>,
    /// Every pass seen so far, so that each keeps its colour when others come and go.
    passes: Vec<String>,
}

impl Timings {
    pub fn add(&mut self, timings: FrameTimings) {
        if self.frames.len() == GRAPH_FRAMES {
            self.frames.pop_front();
        }
        for name in timings.passes.iter().map(|pass| whole(&pass.name)) {
            if !self.passes.iter().any(|known| known == name) {
                self.passes.push(name.to_owned());
            }
        }
        self.frames.push_back((timings, Instant::now()));
    }

    /// The panel as it would lie in the top right corner of `room`, all of it inside.
    pub fn columns(&self, room: Rect) -> Columns {
        Columns::fit(HEAD_ROWS + self.mean_passes().len() + 1 + COUNTS, HEAD_ROWS, room)
    }

    pub fn show(&self, context: &Context, columns: Columns, status: &Status) {
        let mut sheet = Sheet::new(context, "timings", columns);
        self.totals(&mut sheet, status);
        self.graph(&mut sheet, 1000.0 / status.target_fps);
        for (name, milliseconds) in self.mean_passes() {
            sheet.line(Some(self.colour(name)), name, &format!("{milliseconds:.2} ms"));
        }
        sheet.take(1);
        counts(status).iter().for_each(|(name, value)| sheet.line(None, name, value));
    }

    /// Steps of the golden ratio keep neighbouring hues far apart.
    fn colour(&self, pass: &str) -> Color32 {
        let index = self.passes.iter().position(|known| known == pass).unwrap_or(0);
        Hsva::new((index as f32 * 0.618).fract(), 0.78, 0.75, 1.0).into()
    }

    fn recent(&self) -> impl ExactSizeIterator<Item = &(FrameTimings, Instant)> + Clone {
        self.frames.iter().rev().take(MEAN_FRAMES)
    }

    fn totals(&self, sheet: &mut Sheet, status: &Status) {
        let count = self.recent().len().max(1) as f64;
        let mean = |of: fn(&FrameTimings) -> f64| {
            format!("{:.2} ms", self.recent().map(|(frame, _)| of(frame)).sum::<f64>() / count)
        };
        let ends = self.recent().next().zip(self.recent().last());
        let span = ends.map_or(0.0, |(new, old)| (new.1 - old.1).as_secs_f64());
        sheet.text(2, 22.0, theme::TEXT, &format!("{:.1} fps", (count - 1.0) / span.max(1e-6)));
        sheet.text(1, 12.0, theme::MUTED, &status.device.name);
        sheet.line(None, "GPU", &mean(|frame| frame.gpu_ms));
        sheet.line(None, "CPU", &mean(|frame| frame.cpu_ms));
        sheet.line(None, "Streaming", &mean(|frame| frame.streaming_ms));
    }

    /// Each pass with its parts, such as `atrous.0`, summed.
    fn mean_passes(&self) -> Vec<(&str, f64)> {
        let mut means: Vec<(&str, f64)> = Vec::new();
        for (name, milliseconds) in self.recent().flat_map(|(frame, _)| pass_totals(frame)) {
            let share = milliseconds / self.recent().len() as f64;
            match means.iter_mut().find(|(known, _)| *known == whole(name)) {
                Some((_, mean)) => *mean += share,
                None => means.push((whole(name), share)),
            }
        }
        means
    }

    /// A bar for each frame, stacked by pass, and a line at the frame budget.
    fn graph(&self, sheet: &mut Sheet, budget: f64) {
        let area = sheet.take(5).shrink2(vec2(0.0, 4.0));
        let painter = sheet.painter.with_clip_rect(area);
        painter.rect_filled(area, 3, theme::WELL);
        // Scaled to the median, so that one hitch does not flatten the rest.
        let mut times: Vec<f64> = self.frames.iter().map(|(frame, _)| frame.gpu_ms).collect();
        times.sort_by(f64::total_cmp);
        let top = (1.6 * times.get(times.len() / 2).unwrap_or(&budget)).max(0.01);
        let height =
            |milliseconds: f64| area.bottom() - area.height() * (milliseconds / top) as f32;
        let bar_width = area.width() / GRAPH_FRAMES as f32;
        let mut bars = egui::Mesh::default();
        for (age, (frame, _)) in self.frames.iter().rev().enumerate() {
            let right = area.right() - age as f32 * bar_width;
            for pass in &frame.passes {
                let (low, high) = (height(pass.start_ms), height(pass.start_ms + pass.ms));
                let bar = Rect::from_x_y_ranges(right - 0.75 * bar_width..=right, high..=low);
                bars.add_colored_rect(bar, self.colour(whole(&pass.name)));
            }
        }
        painter.add(bars);
        painter.hline(area.x_range(), height(budget), (1.0, theme::TEXT));
        let scale =
            painter.layout_no_wrap(format!("{top:.1} ms"), sheet.figures(10.0), theme::MUTED);
        let corner = area.left_top() + vec2(4.0, 2.0);
        painter.rect_filled(Rect::from_min_size(corner, scale.size()).expand(2.0), 2, theme::WELL);
        painter.galley(corner, scale, theme::MUTED);
    }
}

fn counts(Status { stats, frame, .. }: &Status) -> [(&'static str, String); COUNTS] {
    let mebibytes = |bytes: f64| format!("{:.1} MiB", bytes / f64::from(1 << 20));
    let traced = frame.traced_size();
    let eye = frame.camera.eye;
    [
        ("Traced", format!("{}x{}", traced.x, traced.y)),
        ("Output", format!("{}x{}", frame.size.x, frame.size.y)),
        ("Chunks", format!("{} + {} to come", stats.chunks, stats.pending_chunks)),
        ("Triangles", stats.triangles.to_string()),
        ("Lamps", stats.lamps.to_string()),
        ("Geometry", mebibytes(stats.geometry_bytes as f64)),
        ("Render targets", mebibytes(stats.target_bytes as f64)),
        ("All device memory", mebibytes(stats.device_bytes as f64)),
        ("Eye", format!("{:.0}, {:.0}, {:.0}", eye.x, eye.y, eye.z)),
    ]
}

fn whole(pass: &str) -> &str {
    pass.split('.').next().unwrap_or(pass)
}
